//! Refining functions, products, local definitions and fixpoints. A run of binders is opened and
//! closed at once, so its cost does not grow with the square of its length. Solved metavariables are
//! filled in first, or each would take one more variable into its substitution at every binder.

use plumbago_kernel::{Entry, Fix, Function, Kind, Rule, Term};

use super::{Expected, Typed};
use crate::engine::Engine;
use crate::expr::{Form, Recursive};
use crate::terms::{abstract_from, relocate};
use crate::typing::ResidualType;
use crate::{Context, Expr, Fault, Relation, Result, Unfold};

impl Engine {
    //  T reduces to ∀ x : A', B    Γ ⊢ e type ⇝ A : s    Γ ⊢ A ≡ A'    Γ, x : A ⊢ e' ⇐ B ⇝ t
    // ───────────────────────────────────────────────────────────────────────────────────────
    //                             Γ ⊢ λ x : e, e' ⇐ T ⇝ λ x : A, t
    //
    //  Γ ⊢ e type ⇝ A : s    Γ, x : A ⊢ e' ⇒ t : B
    // ─────────────────────────────────────────────
    //   Γ ⊢ λ x : e, e' ⇒ λ x : A, t : ∀ x : A, B
    pub(super) fn lambda(
        &mut self,
        context: &Context,
        expr: &Expr,
        expected: &Expected,
    ) -> Result<Typed> {
        let (mut inner, mut body) = (context.clone(), expr);
        if let Expected::Of(whole) = expected {
            let mut ty = ResidualType::as_written(whole.clone());
            while let Form::Lambda(name, domain, rest) = body.form()
                && let Some((_, expected)) = ty.binder(&self.state, &inner, Unfold::All)?
            {
                let variable;
                (inner, variable) =
                    inner.assume(name.clone(), self.domain(&inner, domain, expected)?);
                ty.push_argument(variable);
                body = rest;
            }
            if inner.len() > context.len() {
                let body = self.check(&inner, body, &ty.term())?;
                let body = self.state.instantiate(&body);
                return Ok(Typed { term: inner.lambdas(context.len(), &body), ty: whole.clone() });
            }
        }
        while let Form::Lambda(name, domain, rest) = body.form() {
            (inner, body) = (
                inner.assume(name.clone(), self.refine(&inner, domain, &Expected::Type)?.term).0,
                rest,
            );
        }
        let Typed { term, ty } = self.refine(&inner, body, &Expected::Anything)?;
        let found = Typed {
            term: inner.lambdas(context.len(), &self.state.instantiate(&term)),
            ty: inner.products(context.len(), &ty),
        };
        self.force(context, found, expected)
    }

    /// The type of a binder: as it is written, which must be what is `expected`.
    fn domain(&mut self, context: &Context, written: &Expr, expected: Term) -> Result<Term> {
        if matches!(written.form(), Form::Hole(_)) {
            return Ok(expected);
        }
        let domain = self.refine(context, written, &Expected::Type)?.term;
        self.cause = None;
        if self.attempt(|engine| engine.unify(context, &domain, &expected, Relation::Equal))? {
            return Ok(domain);
        }
        let mut error = self
            .mismatch(Fault::Domain, context)
            .with("found", &domain)
            .with("expected", &expected);
        error.0.span = written.span().or(error.0.span);
        Err(error)
    }

    //  Γ ⊢ e type ⇝ A : s    Γ, x : A ⊢ e' type ⇝ B : s'
    // ───────────────────────────────────────────────────
    //    Γ ⊢ ∀ x : e, e' ⇒ ∀ x : A, B : product(s, s')
    pub(super) fn product(&mut self, context: &Context, expr: &Expr) -> Result<Typed> {
        let (mut inner, mut body, mut sorts) = (context.clone(), expr, Vec::new());
        while let Form::Product(name, domain, rest) = body.form() {
            let domain = self.refine(&inner, domain, &Expected::Type)?;
            (inner, body) = (inner.assume(name.clone(), domain.term).0, rest);
            sorts.push(domain.ty);
        }
        let body = self.refine(&inner, body, &Expected::Type)?;
        let ty = sorts.iter().rfold(self.state.instantiate_head(&body.ty), |to, from| {
            self.product_sort(&self.state.instantiate_head(from), &to)
        });
        Ok(Typed { term: inner.products(context.len(), &body.term), ty })
    }

    //  Γ ⊢ e type ⇝ A : s    Γ ⊢ e₁ ⇐ A ⇝ v    Γ, x : A := v ⊢ e₂ ⇐ B[v := x] ⇝ t
    // ────────────────────────────────────────────────────────────────────────────
    //             Γ ⊢ let x : e := e₁ in e₂ ⇐ B ⇝ let x : A := v in t
    //
    //  Γ ⊢ e type ⇝ A : s    Γ ⊢ e₁ ⇐ A ⇝ v    Γ, x : A := v ⊢ e₂ ⇒ t : B
    // ────────────────────────────────────────────────────────────────────
    //     Γ ⊢ let x : e := e₁ in e₂ ⇒ let x : A := v in t : B[x := v]
    /// The body is expected to have the type of the whole, with the variables for their values.
    pub(super) fn local_definitions(
        &mut self,
        context: &Context,
        expr: &Expr,
        expected: &Expected,
    ) -> Result<Typed> {
        let (mut inner, mut body) = (context.clone(), expr);
        let (mut inside, mut selection) = match expected {
            Expected::Of(_) | Expected::Type => (expected.clone(), None),
            Expected::Abstraction(goal, selection) => (Expected::Of(goal.clone()), Some(selection)),
            _ => (Expected::Anything, None),
        };
        while let Form::Let(name, ty, value, rest) = body.form() {
            let ty = self.refine(&inner, ty, &Expected::Type)?.term;
            let value = self.check(&inner, value, &ty)?;
            if let Expected::Of(whole) = &mut inside {
                self.attempt(|engine| {
                    Ok(engine
                        .generalise(&inner, whole, &value, selection.take())?
                        .map(|found| *whole = found.term)
                        .is_some())
                })?;
            }
            let [ty, value] = [ty, value].map(|term| self.state.instantiate(&term));
            (inner, body) =
                (inner.with(Entry { name: name.clone(), ty, value: Some(value) }), rest);
        }
        let found = self.refine(&inner, body, &inside)?;
        let term = inner.lambdas(context.len(), &found.term);
        if let Expected::Of(ty) | Expected::Abstraction(ty, _) = expected {
            return Ok(Typed { term, ty: ty.clone() });
        }
        let mut values = Vec::new();
        if found.ty.positions_needed() > context.len() {
            for value in inner
                .entries_from(context.len())
                .into_iter()
                .filter_map(|(_, entry)| entry.value.as_ref())
            {
                values.push(relocate(value, context.len(), &values));
            }
        }
        self.force(
            context,
            Typed { term, ty: relocate(&found.ty, context.len(), &values) },
            expected,
        )
    }

    //  Γ ⊢ eᵢ type ⇝ Aᵢ : sᵢ    Γ, f₁ : A₁, …, fₙ : Aₙ ⊢ eᵢ' ⇐ Aᵢ ⇝ tᵢ
    // ─────────────────────────────────────────────────────────────────
    //       Γ ⊢ fixₖ (fᵢ : eᵢ := eᵢ') ⇒ fixₖ (fᵢ : Aᵢ := tᵢ) : Aₖ
    //
    // The guard condition is left to the kernel: it cannot be decided while the bodies are partial.
    pub(super) fn fixpoint(
        &mut self,
        context: &Context,
        functions: &[Recursive],
        selected: usize,
    ) -> Result<Typed> {
        let (mut inner, mut refined) = (context.clone(), Vec::new());
        for Recursive { name, ty, decreasing, .. } in functions {
            let ty = self.refine(context, ty, &Expected::Type)?.term;
            inner = inner.assume(name.clone(), ty.clone()).0;
            refined.push(Function {
                name: name.clone(),
                body: ty.clone(),
                ty,
                decreasing: *decreasing,
            });
        }
        for (function, written) in refined.iter_mut().zip(functions).rev() {
            let body = self.check(&inner, &written.body, &function.ty)?;
            function.body = abstract_from(&body, context.len(), functions.len() as u32);
        }
        let ty = refined.get(selected).ok_or(Fault::Kernel(Rule::FixShape))?.ty.clone();
        Ok(Typed {
            term: Term::new(Kind::Fix(Box::new(Fix { functions: refined.into(), selected }))),
            ty,
        })
    }
}
