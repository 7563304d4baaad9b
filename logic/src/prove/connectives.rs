//! Truth, conjunction and equality of propositions, with their rules.
//!
//! All are defined by quantifying over `Prop`, so the embedding adds no axiom of its own and needs
//! no library. Each is declared when it is first used.

use plumbago_kernel::{Sort, Term};
use rustc_hash::FxHashMap;

use super::signature::Signature;
use super::{Body, Fault};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Connective {
    Empty,
    Both,
    Pair,
    First,
    Second,
    Equal,
    Forward,
    Backward,
}

#[derive(Default)]
pub(super) struct Connectives(FxHashMap<Connective, Term>);

pub(super) fn prop() -> Term {
    Term::sort(Sort::Prop)
}

/// `domain → codomain`, where `codomain` is under the new binder.
pub(super) fn arrow(domain: Term, codomain: Term) -> Term {
    Term::product("", domain, codomain)
}

impl Connectives {
    pub fn get(&mut self, which: Connective, signature: &mut Signature) -> Result<Term, Fault> {
        if let Some(term) = self.0.get(&which) {
            return Ok(term.clone());
        }
        let (name, ty, body) = self.definition(which, signature)?;
        let term = signature.declare(name.into(), ty, Body::Definition(body))?.term();
        self.0.insert(which, term.clone());
        Ok(term)
    }

    fn definition(
        &mut self,
        which: Connective,
        signature: &mut Signature,
    ) -> Result<(&'static str, Term, Term), Fault> {
        use Connective::*;
        let v = Term::var;
        let fun = |name: &str, domain, body| Term::lambda(name, domain, body);
        let all = |name: &str, domain, body| Term::product(name, domain, body);
        // Each but the first takes two propositions, `A` and `B`.
        let (name, ty, body) = match which {
            // ∀A. A → A
            Empty => return Ok(("empty", prop(), all("A", prop(), arrow(v(0), v(1))))),
            // ∀C. (A → B → C) → C
            Both => {
                let case = arrow(v(2), arrow(v(2), v(2)));
                ("both", prop(), all("C", prop(), arrow(case, v(1))))
            }
            // λa b C k. k a b : A → B → both A B
            Pair => {
                let both = self.get(Both, signature)?.apply([v(3), v(2)]);
                let case = arrow(v(4), arrow(v(4), v(2)));
                let pair = fun("C", prop(), fun("k", case, v(0).apply([v(3), v(2)])));
                ("pair", arrow(v(1), arrow(v(1), both)), fun("a", v(1), fun("b", v(1), pair)))
            }
            // λp. p A (λa b. a) : both A B → A, and likewise for B
            First | Second => {
                let both = self.get(Both, signature)?.apply([v(1), v(0)]);
                let (name, side) = if which == First { ("first", 1) } else { ("second", 0) };
                let choice = fun("a", v(2), fun("b", v(2), v(side)));
                let body = fun("p", both.clone(), v(0).apply([v(side + 1), choice]));
                (name, arrow(both, v(side + 1)), body)
            }
            // ∀P : Prop → Prop. P A → P B
            Equal => {
                let transport = arrow(v(0).apply([v(2)]), v(1).apply([v(2)]));
                ("equal", prop(), all("P", arrow(prop(), prop()), transport))
            }
            // λe. e (λX. X) : equal A B → A → B
            Forward => {
                let equal = self.get(Equal, signature)?.apply([v(1), v(0)]);
                let body = fun("e", equal.clone(), v(0).apply([fun("X", prop(), v(0))]));
                ("forward", arrow(equal, arrow(v(2), v(2))), body)
            }
            // λe. e (λX. X → A) (λa. a) : equal A B → B → A
            Backward => {
                let equal = self.get(Equal, signature)?.apply([v(1), v(0)]);
                let arguments = [fun("X", prop(), arrow(v(0), v(4))), fun("a", v(2), v(0))];
                let body = fun("e", equal.clone(), v(0).apply(arguments));
                ("backward", arrow(equal, arrow(v(1), v(3))), body)
            }
        };
        let ty = all("A", prop(), all("B", prop(), ty));
        Ok((name, ty, fun("A", prop(), fun("B", prop(), body))))
    }
}
