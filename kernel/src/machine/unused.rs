//! Absence analysis: the arguments that a definition ignores, which conversion need not compare.
//!
//! With `first := λ x y, x`, both `first a b` and `first a c` unfold to `a`. So they are equal
//! whatever `b` and `c` are, and comparing those could take any time.
//!
//! An argument is absent if reduction erases all its occurrences, in the body and in the types of
//! the arguments that are not absent. The types count because proof irrelevance takes it for granted
//! that two proofs are of one proposition. In `toss := λ b (p : absurd b), match p with end`, to
//! skip `b` would equate matches on proofs of different things (Rocq's issue 19041).

use super::heap::{Cell, Node};
use super::session::Session;
use crate::limits::with_stack;
use crate::syntax::derived::UnusedArguments;
use crate::{Constant, Kind, Term};

/// How many nodes of a definition are looked at. In the rest, every free variable counts as used.
const FUEL: u32 = 64;

impl UnusedArguments {
    #[inline]
    pub fn has(self, at: usize) -> bool {
        at < 64 && self.arguments >> at & 1 == 1
    }

    /// Those of `constant` when it is given `count` arguments.
    #[inline]
    fn of(constant: &Constant, count: usize) -> UnusedArguments {
        let Some(body) = constant.definition() else { return UnusedArguments::default() };
        let unused = *constant.0.unused.get_or_init(|| with_stack(|| UnusedArguments::find(body)));
        if count >= unused.arity as usize { unused } else { UnusedArguments::default() }
    }

    fn find(mut body: &Term) -> UnusedArguments {
        let mut domains = Vec::new();
        while let Kind::Lambda(_, domain, inner) = body.kind()
            && domains.len() < 63
        {
            domains.push(domain);
            body = inner;
        }
        let (mut used, mut arguments) = (needed(body, &mut { FUEL }), 0);
        for (at, domain) in domains.iter().enumerate().rev() {
            let is_used = used & 1 == 1;
            used = outside(used, 1) | if is_used { domain.summary().used } else { 0 };
            arguments |= u64::from(!is_used) << at;
        }
        UnusedArguments { arity: domains.len() as u32, arguments }
    }
}

/// A set of indices as it is seen from outside `binders`. The last bit stands for all greater ones.
fn outside(indices: u64, binders: u32) -> u64 {
    (indices as i64 >> binders.min(63)) as u64
}

/// The free indices that some term convertible with `term` has at most, as a set of bits.
fn needed(term: &Term, fuel: &mut u32) -> u64 {
    if term.depth() == 0 || term.binders_needed() == 0 || *fuel == 0 {
        return term.summary().used;
    }
    *fuel -= 1;
    let mut bind = |value: &Term, body: &Term| {
        let inside = needed(body, fuel);
        outside(inside, 1) | if inside & 1 == 1 { needed(value, fuel) } else { 0 }
    };
    match term.kind() {
        Kind::Let(_, _, value, body) => return bind(value, body),
        Kind::Cast(inner, ..) => return needed(inner, fuel),
        Kind::App(head, arguments) => match (head.kind(), &**arguments) {
            (Kind::Lambda(_, _, body), [value]) => return bind(value, body),
            (Kind::Constant(constant, _), _) => {
                let unused = UnusedArguments::of(constant, arguments.len());
                let present = arguments.iter().enumerate().filter(|(at, _)| !unused.has(*at));
                return present.fold(0, |all, (_, argument)| all | needed(argument, fuel));
            }
            _ => {}
        },
        _ => {}
    }
    let mut all = 0;
    term.kind().for_each_child(|child, binders| all |= outside(needed(child, fuel), binders));
    all
}

impl Session<'_> {
    /// The absent arguments of `head`, when it is given `count`.
    #[inline]
    pub(super) fn unused_arguments(&self, head: Cell, count: u32) -> UnusedArguments {
        match self.heap[head] {
            Node::Constant(constant, _) if !self.is_plain() => {
                UnusedArguments::of(constant, count as usize)
            }
            _ => UnusedArguments::default(),
        }
    }
}
