//! The steps of automation that use equations.

use plumbago_elaborator::terms::{height, recursion, spine};
use plumbago_elaborator::{Context, Expr, Family, Goal, Result, State, Unfold};
use plumbago_kernel::{Kind, Term};

use super::knowledge::{Knowledge, with_equations};
use crate::equations::{Derived, Equations};
use crate::library::Candidate;
use crate::proof::{sequent, succeeds};

/// `state` once `proof` has solved `goal`, if it does.
pub(super) fn refined(state: &State, goal: &Goal, proof: &Expr) -> Result<Option<State>> {
    let mut next = state.clone();
    Ok(succeeds(next.refine(goal.id, proof, None))?.then_some(next))
}

impl Knowledge<'_> {
    pub fn is_equation(&self, ty: &Term) -> bool {
        Family::of(ty).is_some_and(|(family, indices)| {
            Some(&family.inductive) == self.equality.as_ref() && indices.len() == 1
        })
    }

    /// Whether `ty` ends in an equation, once it is unfolded.
    pub fn ends_in_equation(&self, state: &State, context: &Context, ty: &Term) -> Result<bool> {
        Ok(self.is_equation(ty)
            || self.equality.is_some()
                && self.is_equation(&state.clone().saturate(context, ty, Unfold::All)?.1))
    }

    fn solved_by(
        &self,
        mut state: State,
        goal: &Goal,
        derived: Option<Derived>,
        proof: impl FnOnce(Expr) -> Expr,
    ) -> Result<Option<State>> {
        let Some(derived) = derived else { return Ok(None) };
        match derived.expr(&mut state, &goal.context, self.library) {
            Ok(equality) => refined(&state, goal, &proof(equality)),
            failure => succeeds(failure).map(|_| None),
        }
    }

    pub fn prove_equation(&mut self, state: &State, goal: &Goal) -> Result<Option<State>> {
        if !self.is_equation(&goal.ty) {
            return Ok(None);
        }
        let derived = self.hypotheses(state, &goal.context)?.equations.prove(&goal.ty);
        self.solved_by(state.clone(), goal, derived, |proof| proof)
    }

    pub fn rewrite(
        &mut self,
        state: &State,
        goal: &Goal,
        given: Option<Vec<Candidate>>,
        with_hypotheses: bool,
    ) -> Result<Option<State>> {
        let known = given.map_or_else(
            || self.tables.equations.clone(),
            |given| with_equations(&Equations::default(), &given),
        );
        let hypotheses = self.hypotheses(state, &goal.context)?;
        let equations = with_equations(
            &known,
            if with_hypotheses { &hypotheses.lemmas[..] } else { &[] }.iter(),
        );
        self.solved_by(
            state.clone(),
            goal,
            equations.normalise(&goal.ty, self.is_equation(&goal.ty)),
            |proof| proof,
        )
    }

    /// Applies `term` if its conclusion equals the goal by the equations; or the mirrored goal, if that is one.
    pub fn apply_up_to_equations(
        &mut self,
        state: &State,
        goal: &Goal,
        term: &Term,
    ) -> Result<Option<State>> {
        if let Some(next) = self.transport(state, goal, term)? {
            return Ok(Some(next));
        }
        let Some(symmetry) = self.library.expr("sym_eq") else { return Ok(None) };
        let ty = state.whnf(&goal.context, &goal.ty, Unfold::All)?;
        let (head, [ty, left, right], true) = (spine(&ty).0, spine(&ty).1, self.is_equation(&ty))
        else {
            return Ok(None);
        };
        let mut state = state.clone();
        let mirrored =
            state.new_meta(&goal.context, head.apply([ty, right, left].map(Term::clone)));
        let Some(id) = crate::proof::meta_id(&mirrored) else { return Ok(None) };
        let inner = sequent(&mut state, id)?;
        let Some(next) = self.transport(&state, &inner, term)? else { return Ok(None) };
        refined(&next, goal, &symmetry.apply([ty, right, left, &mirrored].map(Expr::from)))
    }

    fn transport(&mut self, state: &State, goal: &Goal, term: &Term) -> Result<Option<State>> {
        let (Some(equality), Some(Kind::Constant(transport, _))) =
            (&self.equality, self.library.meanings("eq_coerc").first().map(Term::kind))
        else {
            return Ok(None);
        };
        let Kind::Product(_, sort, _) = transport.ty().kind() else { return Ok(None) };
        let (mut state, context, target) = (state.clone(), &goal.context, spine(&goal.ty).0);
        // The conclusion is unfolded until it has the head of the goal.
        let (mut ty, mut arguments) = (state.type_of(context, term)?, Vec::new());
        loop {
            let (more, conclusion) = state.saturate(context, &ty, Unfold::Above(height(target)))?;
            arguments.extend(more);
            let head = spine(&conclusion).0;
            match height(head).checked_sub(1) {
                Some(lower) if head != target && recursion(head).is_none() => {
                    ty = state.whnf(context, &conclusion, Unfold::Above(lower))?
                }
                _ => {
                    ty = state.instantiate(&conclusion);
                    break;
                }
            }
        }
        let equation = equality.term().apply([sort.clone(), ty.clone(), goal.ty.clone()]);
        let derived = self.hypotheses(&state, context)?.equations.prove(&equation);
        let start = [ty, goal.ty.clone(), term.apply(arguments)].map(Expr::from);
        self.solved_by(state, goal, derived, |equality| {
            Expr::from(transport.term()).apply(start.into_iter().chain([equality]))
        })
    }
}
