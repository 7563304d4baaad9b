//! First-order terms. An application is the list of its head and arguments, a metavariable is a
//! variable, and anything else is a symbol that is not looked into.

use std::cmp::Ordering;
use std::sync::Arc;

use plumbago_elaborator::limits::with_stack;
use plumbago_elaborator::terms::{Occurrence, recursion};
use plumbago_kernel::{Kind, MetaId, Recursion, Term};

/// The size of a term, as a tree, beyond which equational reasoning leaves it alone.
pub(super) const LARGEST: u32 = 4096;

#[derive(Clone)]
pub(super) struct Tree(Arc<Node>);

struct Node {
    shape: Shape,
    hash: u64,
    /// One more than its greatest variable.
    variables: u32,
    size: u32,
}

pub(super) enum Shape {
    Variable(u32),
    Symbol(Term, Rank),
    App(Box<[Tree]>),
}

/// The precedence of a symbol: its class, and its place in the class.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(u8, i64, u64);

/// A place in a term: the part to take at each application.
pub(super) type Place = smallvec::SmallVec<[u16; 12]>;

fn mix(hash: u64, next: u64) -> u64 {
    (hash.rotate_left(23) ^ next).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Matita orders declarations of one height by OCaml's first hash of their reference and URI. Which
/// way an equation is used follows from that, and scripts depend on it, so ours are ordered alike.
fn tie_break(name: &str, extension: &str, tag: Option<u64>, numbers: &[usize]) -> u64 {
    let small = |hash: u64, byte: u64| hash.wrapping_mul(19).wrapping_add(byte);
    let reference = numbers.iter().rfold(tag.unwrap_or(0), |hash, number| {
        hash.wrapping_mul(65599).wrapping_add(*number as u64)
    });
    let (module, short) = name.rsplit_once('.').unwrap_or(("", name));
    let uri = ["cic:/matita/", module, "/", short, extension].into_iter().flat_map(str::bytes);
    uri.map(u64::from).fold(reference, small) & 0x3FFF_FFFF
}

impl Rank {
    /// Variables are least, the newer the greater. A declaration is the greater the lower it is,
    /// so that a defined function is rewritten to what it is defined from only if it must be.
    fn of(term: &Term) -> Rank {
        let member = |inductive: &plumbago_kernel::Inductive, tag, first, second| {
            let block = inductive.block();
            Rank(
                4,
                0,
                tie_break(
                    block.name().as_str(),
                    ".ind",
                    Some(tag),
                    &[first, second, block.parameters().len()],
                ),
            )
        };
        match term.kind() {
            Kind::Free(at) => Rank(0, at.0.into(), 0),
            Kind::Product(..) => Rank(1, 0, term.depth().into()),
            Kind::Lambda(..) => Rank(2, 0, term.depth().into()),
            Kind::Let(..) => Rank(3, 0, term.depth().into()),
            Kind::Constant(constant, _) => {
                let (name, height) = (constant.name().as_str(), constant.height() as usize);
                let hash = match recursion(term)
                    .map(|fix| (fix.selected, fix.functions[fix.selected].decreasing))
                {
                    Some((rank, Some(decreasing))) => {
                        tie_break(name, ".con", Some(1), &[rank, decreasing, height])
                    }
                    Some((rank, None)) => tie_break(name, ".con", Some(2), &[rank]),
                    None if height > 0 => tie_break(name, ".con", Some(0), &[height]),
                    None => tie_break(name, ".con", None, &[]),
                };
                Rank(4, -(height as i64), hash)
            }
            Kind::Inductive(inductive, _) => member(
                inductive,
                3,
                usize::from(inductive.block().recursion() != Recursion::Coinductive),
                inductive.rank(),
            ),
            Kind::Constructor(constructor, _) => member(
                &constructor.inductive(),
                4,
                constructor.inductive().rank(),
                constructor.rank() + 1,
            ),
            Kind::Sort(_) => Rank(5, 0, 0),
            _ => Rank(6, 0, term.depth().into()),
        }
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.hash == other.0.hash
                && match (self.shape(), other.shape()) {
                    (Shape::Variable(a), Shape::Variable(b)) => a == b,
                    (Shape::Symbol(a, _), Shape::Symbol(b, _)) => a == b,
                    (Shape::App(a), Shape::App(b)) => self.descend(|| a == b),
                    _ => false,
                }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > 64 {
            with_stack(|| self.shape = Shape::Variable(0));
        }
    }
}

impl Tree {
    pub fn variable(number: u32) -> Tree {
        Tree(Arc::new(Node {
            shape: Shape::Variable(number),
            hash: mix(1, number.into()),
            variables: number + 1,
            size: 1,
        }))
    }

    pub fn app(parts: Box<[Tree]>) -> Tree {
        let (hash, variables, size) =
            parts.iter().fold((2, 0, 1u32), |(hash, variables, size), part| {
                (
                    mix(hash, part.0.hash),
                    part.0.variables.max(variables),
                    size.saturating_add(part.0.size),
                )
            });
        Tree(Arc::new(Node { shape: Shape::App(parts), hash, variables, size }))
    }

    /// `term`, whose metavariables are numbered by their places in `holes`. There is none if it is
    /// too large, or has a metavariable under a binder.
    pub fn of(term: &Term, holes: &mut Vec<(MetaId, Term)>) -> Option<Tree> {
        fn embed(term: &Term, holes: &mut Vec<(MetaId, Term)>, room: &mut u32) -> Option<Tree> {
            *room = room.checked_sub(1)?;
            if let Some(Occurrence { id, .. }) = Occurrence::of(term) {
                let known = holes.iter().position(|(known, _)| *known == id).unwrap_or(holes.len());
                holes.extend((known == holes.len()).then(|| (id, term.clone())));
                return Some(Tree::variable(known as u32));
            }
            if let Kind::App(head, arguments) = term.kind() {
                let parts =
                    std::iter::once(head).chain(arguments).map(|part| embed(part, holes, room));
                return term.descend(|| parts.collect::<Option<_>>()).map(Tree::app);
            }
            let rank = Rank::of(term);
            let hash = mix(mix(mix(3, rank.0.into()), rank.1 as u64), rank.2);
            (!term.has_metas()).then(|| {
                Tree(Arc::new(Node {
                    shape: Shape::Symbol(term.clone(), rank),
                    hash,
                    variables: 0,
                    size: 1,
                }))
            })
        }
        embed(term, holes, &mut { LARGEST })
    }

    #[inline]
    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// Its head and arguments; nothing if it is no application.
    #[inline]
    pub fn parts(&self) -> &[Tree] {
        if let Shape::App(parts) = self.shape() { parts } else { &[] }
    }

    #[inline]
    pub fn variables(&self) -> u32 {
        self.0.variables
    }

    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn same(&self, other: &Tree) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    #[inline]
    pub fn descend<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.0.size > 64 { with_stack(work) } else { work() }
    }

    /// A number for its head and its count of arguments; nothing if a variable heads it.
    #[inline]
    pub fn label(&self) -> Option<u64> {
        let head = self.parts().first().unwrap_or(self);
        matches!(head.shape(), Shape::Symbol(..))
            .then(|| mix(head.0.hash, self.parts().len() as u64))
    }

    /// Whether the terms would unify if no variable occurred twice. It is a quick test before unifying.
    pub fn resembles(&self, other: &Tree) -> bool {
        match (self.shape(), other.shape()) {
            _ if self.variables() == 0 && other.variables() == 0 => self.0.hash == other.0.hash,
            (Shape::Variable(_), _) | (_, Shape::Variable(_)) => true,
            (Shape::App(a), Shape::App(b)) => {
                a.len() == b.len() && self.descend(|| a.iter().zip(b).all(|(a, b)| a.resembles(b)))
            }
            _ => false,
        }
    }

    /// The same term with another at `place`.
    pub fn with(&self, place: &[u16], new: &Tree) -> Tree {
        let Some((first, rest)) = place.split_first() else { return new.clone() };
        let part = |(at, old): (usize, &Tree)| {
            if at == usize::from(*first) { old.with(rest, new) } else { old.clone() }
        };
        self.descend(|| Tree::app(self.parts().iter().enumerate().map(part).collect()))
    }

    /// Calls `visit` on each subterm that is no variable.
    pub fn each_subterm(&self, place: &mut Place, visit: &mut impl FnMut(&Tree, &Place)) {
        for (at, part) in self.parts().iter().enumerate().rev() {
            place.push(at as u16);
            self.descend(|| part.each_subterm(place, visit));
            place.pop();
        }
        if !matches!(self.shape(), Shape::Variable(_)) {
            visit(self, place);
        }
    }

    fn has(&self, variable: u32) -> bool {
        self.variables() > variable
            && (matches!(self.shape(), Shape::Variable(number) if *number == variable)
                || self.descend(|| self.parts().iter().any(|part| part.has(variable))))
    }

    /// The order of two heads.
    fn precedence(&self, other: &Tree) -> Option<Ordering> {
        match (self.shape(), other.shape()) {
            _ if self == other => Some(Ordering::Equal),
            (Shape::Symbol(_, a), Shape::Symbol(_, b)) => {
                Some(a.cmp(b)).filter(|order| order.is_ne())
            }
            _ => None,
        }
    }

    /// The lexicographic path order, in which every symbol is below every application.
    /// It gives up, saying no, when `fuel` runs out.
    fn is_below(&self, other: &Tree, fuel: &mut u32) -> bool {
        *fuel = fuel.saturating_sub(1);
        match (self.shape(), other.shape()) {
            _ if *fuel == 0 => false,
            (_, Shape::Variable(_)) | (Shape::App(_), Shape::Symbol(..)) => false,
            (Shape::Variable(number), _) => other.has(*number),
            (Shape::Symbol(..), Shape::Symbol(..)) => {
                self.precedence(other) == Some(Ordering::Less)
            }
            (Shape::Symbol(..), Shape::App(_)) => true,
            (Shape::App(ours), Shape::App(theirs)) => other.descend(|| {
                self.descend(|| {
                    let all_below = |parts: &[Tree], fuel: &mut u32| {
                        parts.iter().all(|part| part.is_below(other, fuel))
                    };
                    let within = |parts: &[Tree], fuel: &mut u32| {
                        parts.iter().any(|part| self == part || self.is_below(part, fuel))
                    };
                    match ours[0].precedence(&theirs[0]) {
                        Some(Ordering::Less) => all_below(&ours[1..], fuel),
                        Some(Ordering::Equal) => {
                            match ours.iter().zip(theirs).position(|(a, b)| a != b) {
                                Some(at) if ours[at].is_below(&theirs[at], fuel) => {
                                    all_below(&ours[at + 1..], fuel)
                                }
                                Some(at) => within(&theirs[at + 1..], fuel),
                                None => false,
                            }
                        }
                        _ => within(&theirs[1..], fuel),
                    }
                })
            }),
        }
    }

    pub fn compare(&self, other: &Tree) -> Option<Ordering> {
        let fuel = &mut (1 << 18);
        if self == other {
            Some(Ordering::Equal)
        } else if self.is_below(other, fuel) {
            Some(Ordering::Less)
        } else {
            other.is_below(self, fuel).then_some(Ordering::Greater)
        }
    }
}
