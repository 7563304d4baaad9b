//! The occurs check as a proof: no term is a strict part of itself.
//!
//! If `t₀` has a child equal to `t₁`, and so on round to `t₀`, then "`y` is none of the `tᵢ`"
//! holds of a term whenever it holds of its children. By induction it holds of `t₀`.

use rustc_hash::FxHashMap;

use super::Certifier;
use super::expr::{Binder, Binding, Expr, Node, Recursive, UNUSED, variables};
use crate::search::program::{Junction, SortId};
use crate::search::values::{Symbol, Value};
use crate::{Fault, Result};

impl Certifier {
    /// Those of the `arguments` of `symbol` that are of `sort`.
    fn children<T: Copy>(&self, sort: SortId, symbol: Symbol, arguments: &[T]) -> Vec<T> {
        let sorted = arguments.iter().zip(self.engine.program[symbol].arguments.iter());
        sorted
            .filter(|(_, argument_sort)| **argument_sort == sort)
            .map(|(argument, _)| *argument)
            .collect()
    }

    /// `Children P t`, that `P` holds of the children of `t`, and the induction principle
    /// `forall P, (forall t, Children P t -> P t) -> forall t, P t`.
    fn structural_induction(&mut self, sort: SortId) -> Result<[Expr; 2]> {
        if let Some(known) = self.cache.inductions.get(&sort) {
            return Ok(known.clone());
        }
        let ty = self.signature.ty(sort);
        let [p, step, t, recurse] = ['P', 'h', 'x', 'f'].map(|letter| self.local(letter));
        let (property, term) = ((p, ty.clone().arrow(Expr::prop())), (t, ty));
        let holds = |x: Binder| Expr::from(p).apply([x.into()]);
        let all = |this: &mut Self, children: &[Binder]| {
            this.junction(Junction::And, children.iter().map(|child| holds(*child)).collect())
        };
        let body =
            self.analyse(sort, t.into(), (UNUSED, Expr::prop()), |this, symbol, fields| {
                Ok(all(this, &this.children(sort, symbol, fields))?.ty([]))
            })?;
        let bindings = [property.clone(), term.clone()];
        let below =
            self.define("Children", Expr::prop().products(&bindings), body.lambdas(&bindings))?;

        let claim = below.apply([p.into(), t.into()]);
        let hypothesis =
            (step, claim.clone().arrow(holds(t)).products(std::slice::from_ref(&term)));
        let proof = self.analyse(sort, t.into(), (t, claim), |this, symbol, fields| {
            let children = this.children(sort, symbol, fields);
            let calls =
                children.iter().map(|x| Expr::from(recurse).apply([p, step, *x].map(Expr::from)));
            Ok(all(this, &children)?.construct(0, calls))
        })?;
        let (bindings, name) =
            ([property, hypothesis, term], self.output.name("structural_induction"));
        let ty = holds(t).products(&bindings);
        let body = Expr::from(step).apply([t.into(), proof]).lambdas(&bindings);
        let function = Recursive {
            name: name.clone(),
            binding: (recurse, ty.clone()),
            body,
            decreasing: Some(2),
        };
        let fix = Expr::new(Node::Fix { functions: [function].into(), selected: 0 });
        let induction = self.declare_as(name, &ty, &fix, false)?;
        let known = [below, self.applied(&induction)];
        Ok(self.cache.inductions.entry(sort).or_insert(known).clone())
    }

    /// The terms from `whole` down to `variable`, each with the rank of the child to go to.
    fn path(&self, sort: SortId, whole: Value, variable: Value) -> Option<Vec<(Value, usize)>> {
        let store = &self.engine.store;
        let (mut parents, mut pending) = (FxHashMap::default(), vec![whole]);
        while let Some(term) = pending.pop() {
            if term.variable().is_none() && !term.is_ground() {
                let children =
                    self.children(sort, store.values.symbol(term), store.values.arguments(term));
                for (rank, child) in children.into_iter().map(|child| store.head(child)).enumerate()
                {
                    parents.entry(child).or_insert_with(|| {
                        pending.push(child);
                        (term, rank)
                    });
                }
            }
        }
        let upwards = std::iter::successors(parents.get(&variable), |(term, _)| parents.get(term));
        let mut path: Vec<_> = upwards.copied().collect();
        path.reverse();
        (!path.is_empty()).then_some(path)
    }

    /// Falsity, from a proof of `variable = whole` where the variable occurs in the whole.
    pub(super) fn cycle(
        &mut self,
        sort: SortId,
        variable: Value,
        whole: Value,
        proof: Expr,
    ) -> Result<Expr> {
        let reason = "an occurs check fails through terms of several types";
        let path =
            self.path(sort, whole, variable).ok_or_else(|| Fault::Uncertified.because(reason))?;
        let [below, induction] = self.structural_induction(sort)?;
        let (ty, falsity) = (self.signature.ty(sort), self.falsity()?);
        let none = |this: &mut Self, y: Expr| {
            let differs = path.iter().map(|(term, _)| {
                this.tick()?;
                Ok(this.equal(sort, y.clone(), *term)?.arrow(falsity.clone()))
            });
            let differs = differs.collect::<Result<_>>()?;
            this.junction(Junction::And, differs)
        };
        let [p, y, h, e] = ['P', 'x', 'h', 'h'].map(|letter| self.local(letter));
        let mut cases = Vec::new();
        for (at, &(term, rank)) in path.iter().enumerate() {
            let values = &self.engine.store.values;
            let children = self.children(sort, values.symbol(term), values.arguments(term));
            let (child, next) = (children[rank], (at + 1) % path.len());
            let mut link =
                self.equation(sort, child, if next == 0 { variable } else { path[next].0 })?;
            if next == 0 {
                link = self.transitivity(sort, [child, variable, whole], [link, proof.clone()])?;
            }
            let known = self.substitute(
                sort,
                below.apply([p.into()]),
                [y.into(), term.into()],
                [e.into(), h.into()],
            )?;
            let claims = children.iter().map(|child| Expr::from(p).apply([(*child).into()]));
            let all = self.junction(Junction::And, claims.collect())?;
            let of_child = self.project(&all, known, rank);
            let all = none(self, child.into())?;
            let given = (e, self.equal(sort, y, term)?);
            cases.push(self.project(&all, of_child, next).apply([link]).lambdas(&[given]));
        }
        let bindings: [Binding; 2] = [(y, ty.clone()), (h, below.apply([p.into(), y.into()]))];
        let at_y = none(self, y.into())?;
        let step = at_y.construct(0, cases).lambdas(&bindings);
        let known = induction.apply([p.into(), step, whole.into()]);
        let (all, same) = (none(self, whole.into())?, self.reflexivity(sort, whole)?);
        let body = self.project(&all, known, 0).apply([same]);
        let property = at_y.ty([]).lambdas(&bindings[..1]);
        Ok(Expr::new(Node::Let((p, ty.arrow(Expr::prop())), property, body)))
    }

    /// Part `rank` of a proof of a conjunction.
    pub(super) fn project(
        &self,
        conjunction: &super::expr::Data,
        proof: Expr,
        rank: usize,
    ) -> Expr {
        let parts = &conjunction.parameters[self.base.len()..];
        let fields: Vec<Binding> =
            parts.iter().map(|part| (self.local('h'), part.clone())).collect();
        let branch = (super::expr::binders(&fields), variables(&fields).swap_remove(rank));
        conjunction.case(proof, &[], parts[rank].clone(), vec![branch])
    }
}
