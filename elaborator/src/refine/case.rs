//! Refining `match`.
//!
//! A missing motive is a metavariable over the indices and the scrutinee. The branches solve it,
//! from the last, by abstracting their types over their constructors. If the term fails so, it is
//! tried again with the motive abstracted from the expected type.

use plumbago_kernel::{Kind, Match, Name, Rule, Scope, Term};

use super::{Expected, Typed};
use crate::engine::{Effort, Engine};
use crate::expr::{Case, Form};
use crate::family::Family;
use crate::state::MetaKind;
use crate::terms::{abstract_from, beta};
use crate::{Context, Fault, Relation, Result, Unfold};

/// `function` as a term under the entries that `inner` adds to `outer`.
pub(crate) fn scope(function: &Term, outer: &Context, inner: &Context) -> Scope {
    let mut written = function;
    let mut name = |(_, entry): (_, &plumbago_kernel::Entry)| match written.kind() {
        Kind::Lambda(name, _, body) if entry.value.is_none() => {
            written = body;
            name.clone()
        }
        _ => entry.name.clone(),
    };
    let names: Box<[Name]> = inner.entries_from(outer.len()).into_iter().map(&mut name).collect();
    let body = beta(function, &inner.variables_from(outer.len()));
    Scope { body: abstract_from(&body, outer.len(), names.len() as u32), names }
}

impl Engine {
    //  Γ ⊢ e ⇐ I ?ps ?is ⇝ t    Γ ⊢ e' ⇐ ∀ is, I ?ps is → ?s ⇝ P    I eliminates into ?s
    //        for each cₖ : ∀ xs, I ?ps jsₖ,  Γ ⊢ eₖ ⇐ ∀ xs, P jsₖ (cₖ ?ps xs) ⇝ bₖ
    // ───────────────────────────────────────────────────────────────────────────────────
    //          Γ ⊢ match e return e' with eₖ ⇒ match t return P with bₖ : P ?is t
    pub(super) fn case(
        &mut self,
        context: &Context,
        case: &Case,
        expected: &Expected,
    ) -> Result<Typed> {
        let instance =
            self.state.signature.fresh_instance(case.inductive.block().levels(), self.span)?;
        let former = Term::new(Kind::Inductive(case.inductive.clone(), instance));
        let arity = self.type_of(context, &former)?;
        let ty = former.apply(self.saturate(context, &arity, Unfold::All, 0)?.0);
        let scrutinee = self.check(context, &case.scrutinee, &ty)?;
        let ty = self.state.instantiate(&ty);
        let (family, indices) = Family::of(&ty).ok_or(Fault::Kernel(Rule::Scrutinee))?;
        if family.constructors().count() != case.branches.len() {
            return Err(self
                .error(Fault::Kernel(Rule::MatchShape), context)
                .because(format!("it is for {}", case.inductive.name())));
        }
        let (over, matched) = (
            family.open_motive(context, &[]),
            [indices, std::slice::from_ref(&scrutinee)].concat(),
        );
        let motive =
            match case.motive.as_ref().filter(|motive| !matches!(motive.form(), Form::Hole(_))) {
                Some(motive) => {
                    let sort = self.state.fresh_meta(context, None, MetaKind::Sort, self.span);
                    self.check(context, motive, &over.products(context.len(), &sort))?
                }
                None => over.lambdas(
                    context.len(),
                    &self.state.fresh_meta(&over, None, MetaKind::Type, self.span),
                ),
            };
        let result = beta(&motive, &matched);
        if let (None, Expected::Of(ty)) = (&case.motive, expected)
            && self.allows(Effort::Everything)
        {
            self.attempt(|engine| engine.unify(context, &result, ty, Relation::Equal))?;
        }
        let mut branches = Vec::new();
        for (constructor, branch) in
            family.constructors().collect::<Vec<_>>().iter().zip(&case.branches).rev()
        {
            let (fields, constructed) = family.open_fields(context, constructor, &[]);
            let ty = fields.products(context.len(), &beta(&motive, &constructed));
            branches.push(scope(&self.check(context, branch, &ty)?, context, &fields));
        }
        let Family { inductive, instance, parameters } = family;
        let (branches, parameters) = (branches.into_iter().rev().collect(), parameters.into());
        let whole = Match {
            inductive,
            instance,
            parameters,
            motive: scope(&motive, context, &over),
            scrutinee,
            branches,
        };
        let found = self.force(
            context,
            Typed { term: Term::new(Kind::Match(Box::new(whole))), ty: result },
            expected,
        )?;
        if !case.inductive.eliminates_anywhere() {
            let generic =
                self.state.instantiate_head(&beta(&motive, &over.variables_from(context.len())));
            let sort = self.type_of(&over, &generic)?;
            if let Kind::Sort(sort) = self.state.whnf(&over, &sort, Unfold::All)?.kind()
                && !case.inductive.eliminates_into(sort)
            {
                return Err(self
                    .error(Fault::Kernel(Rule::Elimination), context)
                    .with("type", &ty)
                    .with("into", &found.ty));
            }
        }
        Ok(found)
    }
}
