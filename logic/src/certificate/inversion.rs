//! Inversion: from a proof of an atom to a case for each clause, with equations for its head.

use super::Certifier;
use super::expr::{Branch, Expr, UNUSED, exprs};
use super::family::Family;
use super::left::{Agenda, Hypothesis, Sequent, before};
use crate::Result;
use crate::search::program::{Field, Junction, PredicateId};
use crate::search::values::Value;

impl Certifier {
    /// Analyses a proof of an atom: a branch for each clause that the index leaves.
    pub(super) fn invert(
        &mut self,
        predicate: PredicateId,
        arguments: &[Value],
        proof: Expr,
        rest: &Agenda,
        sequent: &Sequent,
    ) -> Result<Expr> {
        let narrowed = self.narrow(predicate, arguments, proof)?;
        let (arguments, leaves) = (&narrowed.arguments, &narrowed.leaves);
        let mut clauses: Vec<_> = (leaves.iter().enumerate())
            .flat_map(|(leaf, (_, clauses))| clauses.iter().map(move |number| (*number, leaf)))
            .collect();
        clauses.sort_unstable();
        let mut branches = vec![Vec::new(); leaves.len()];
        for (number, leaf) in clauses {
            let leading = leaves[leaf].0.leading;
            branches[leaf].push(self.branch(predicate, number, arguments, leading, rest, sequent)?);
        }
        let (mut cases, goal) = (Vec::new(), &sequent.goal);
        for ((family, _), branches) in leaves.iter().zip(branches) {
            let binder = self.local('h');
            let proof = if leaves.len() == 1 { narrowed.proof.clone() } else { binder.into() };
            cases.push((
                vec![binder],
                self.inversion(predicate, family, arguments, proof, goal, branches)?,
            ));
        }
        if let [(_, only)] = &cases[..] {
            return Ok(only.clone());
        }
        let claims = leaves.iter().map(|(family, _)| family.data.ty(exprs(arguments))).collect();
        Ok(self.junction(Junction::Or, claims)?.case(
            narrowed.proof.clone(),
            &[],
            goal.clone(),
            cases,
        ))
    }

    //  h : p t̄      for each clause  c : ∀ x̄, B → p ū      x̄, B ⊢ b : ū = t̄ → G
    // ─────────────────────────────────────────────────────────────────────────
    //      match h in p ī return ī = t̄ → G with c x̄ _ => b end refl  :  G
    fn inversion(
        &mut self,
        predicate: PredicateId,
        family: &Family,
        arguments: &[Value],
        proof: Expr,
        goal: &Expr,
        branches: Vec<Branch>,
    ) -> Result<Expr> {
        let (parameters, arguments) = arguments.split_at(family.leading);
        let sorts = self.engine.program.sorts(predicate);
        let (mut indices, mut equations, mut proofs) = (Vec::new(), Vec::new(), Vec::new());
        for (argument, sort) in arguments.iter().zip(&sorts[family.leading..]) {
            let index = self.local('x');
            equations.push((UNUSED, self.equal(*sort, index, *argument)?));
            proofs.push(self.reflexivity(*sort, *argument)?);
            indices.push(index);
        }
        let motive = goal.clone().products(&equations);
        Ok(self.clause_cases(family, parameters, proof, (&indices, motive), branches).apply(proofs))
    }

    fn branch(
        &mut self,
        predicate: PredicateId,
        number: u32,
        arguments: &[Value],
        leading: usize,
        rest: &Agenda,
        sequent: &Sequent,
    ) -> Result<Branch> {
        let (clause, sorts) =
            (self.clause(predicate, number), self.engine.program.sorts(predicate));
        let (frame, binders) = self.open_clause(&clause, &arguments[..leading]);
        let (head, mut bindings, mut agenda) =
            (self.instantiate(&clause.head, &frame), Vec::new(), Vec::new());
        for at in leading..head.len() {
            let (binder, sides) = (self.local('h'), [head[at], arguments[at]]);
            bindings.push((binder, self.equal(sorts[at], head[at], arguments[at])?));
            let place = if self.clashes(sides) { 0 } else { agenda.len() };
            agenda.insert(place, Hypothesis::Equation(sorts[at], sides, binder.into()));
        }
        for (field, binder) in clause.fields[leading..].iter().zip(&binders) {
            if let Field::Premise(premise) = field {
                agenda.push(Hypothesis::Formula(*premise, frame.clone(), (*binder).into()));
            }
        }
        Ok((binders, self.left(&before(agenda, rest), sequent)?.lambdas(&bindings)))
    }
}
