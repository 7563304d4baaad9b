//! Inversion principles: elimination that remembers, as equations, what the indices were.
//!
//! ```text
//! ∀ parameters indices (x : I parameters indices) (P : ∀ indices, s),
//!   (∀ fields, hypotheses → indices = those of c → P those of c) → … → P indices
//! ```
//!
//! With heterogeneous equality, or with no index, `x` counts as one more index.

use plumbago_elaborator::terms::beta;
use plumbago_elaborator::{Context, Expected, Result, Signature, State};
use plumbago_kernel::{Constant, Inductive, Kind, Name, Sort, Term};

use super::eliminator::{case, uniform_parameters, with_premises};
use super::inductive::{Target, sort_term, with_parameters};
use crate::ast::{Ast, Form};
use crate::command::Named;
use crate::declaration::Role;
use crate::document::Document;
use crate::resolve::Resolver;
use crate::{Diagnostic, Scope, diagnostic, names};

/// Leibniz's equality, `eq A x : A → Prop`, or the heterogeneous one, `jmeq A x : ∀ B, B → Prop`.
#[derive(Clone)]
pub(super) struct Equality(pub Inductive);

impl Equality {
    pub fn of(scope: &Scope, heterogeneous: bool) -> Option<Equality> {
        let fits = |term: &Term| match term.kind() {
            Kind::Inductive(inductive, _)
                if (inductive.block().parameters().len(), inductive.indices().len()) == (2, 1) =>
            {
                Some(inductive.clone())
            }
            _ => None,
        };
        let found = if heterogeneous {
            scope.signature.heterogeneous_equality().cloned()
        } else {
            scope.library.meanings("eq").iter().find_map(fits)
        };
        found
            .filter(|equality| {
                equality.constructor(0).is_some() && equality.constructor(1).is_none()
            })
            .map(Equality)
    }

    pub fn is_heterogeneous(&self) -> bool {
        self.0.indices().len() == 2
    }

    /// Each side is a term and its type.
    pub fn between(&self, (left, ty): (&Term, &Term), (right, other): (&Term, &Term)) -> Term {
        let other = self.is_heterogeneous().then_some(other);
        self.0.term().apply([ty, left].into_iter().chain(other).chain([right]).cloned())
    }

    pub fn reflexivity(&self, term: &Term, ty: &Term) -> Term {
        self.0
            .constructor(0)
            .map_or_else(|| term.clone(), |refl| refl.term().apply([ty.clone(), term.clone()]))
    }
}

/// The variables of `context` from `first` on, with their types.
pub(super) fn typed(context: &Context, first: u32) -> Vec<(Term, Term)> {
    context
        .entries_from(first)
        .into_iter()
        .map(|(at, entry)| (context.variable(at), entry.ty.clone()))
        .collect()
}

struct Request<'r> {
    inductive: &'r Inductive,
    sort: Option<&'r Sort>,
    eliminator: Option<Term>,
    /// Which indices get an equation, if not all.
    selection: Option<&'r [bool]>,
}

fn principle(
    signature: &mut Signature,
    name: Name,
    request: &Request,
    equality: &Equality,
) -> Result<Constant> {
    let (sort, (outer, family)) = (
        sort_term(signature, request.sort)?,
        with_parameters(&Context::default(), request.inductive),
    );
    let indices = request.inductive.indices().len();
    let count = indices
        + usize::from(request.selection.is_none() && (equality.is_heterogeneous() || indices == 0));
    let given = family.open_motive(&outer, &[]);
    let abstracted = family
        .open_motive(&given, &[])
        .prefix(given.len() + count as u32)
        .products(given.len(), &sort);
    let (context, predicate) = given.assume("P", abstracted);
    let (old, over) = (typed(&given, outer.len()), family.open_motive(&context, &[]));
    let new = typed(&over, context.len());
    let selected = (0..count).filter(|at| request.selection.is_none_or(|selection| selection[*at]));
    let conclusion = |values: &[(Term, Term)]| {
        predicate.apply(values[..count].iter().map(|(value, _)| value.clone()))
    };
    let equation = |at: usize| equality.between((&old[at].0, &old[at].1), (&new[at].0, &new[at].1));
    let motive = over.lambdas(
        context.len(),
        &selected.clone().rfold(conclusion(&new), |rest, at| Term::product("", equation(at), rest)),
    );
    let (context, premises) =
        with_premises(signature, &context, &family, &motive, request.eliminator.is_some());
    let values = old.iter().map(|(value, _)| value.clone());
    let eliminated = match &request.eliminator {
        Some(eliminator) => eliminator
            .apply(family.parameters.iter().cloned().chain([motive]).chain(premises).chain(values)),
        None => {
            let branch = |rank: usize, fields: &Context| {
                premises[rank].apply(fields.variables_from(context.len()))
            };
            case(&context, &family, &old[indices].0, |_, value| beta(&motive, value), branch)
        }
    };
    let proof = eliminated.apply(selected.map(|at| equality.reflexivity(&old[at].0, &old[at].1)));
    signature.define_inferring(
        name,
        context.products(0, &conclusion(&old)),
        context.lambdas(0, &proof),
    )
}

impl Document<'_> {
    fn invert(
        &mut self,
        name: &str,
        inductive: &Inductive,
        target: &Target,
        selection: Option<&[bool]>,
    ) -> diagnostic::Result<bool> {
        let wanted = Name::from(format!("{}_{}", inductive.name(), target.suffix));
        let eliminator = self
            .scope
            .library
            .meanings(names::short(&wanted))
            .iter()
            .find(|meaning| names::full_name(meaning) == Some(&wanted))
            .cloned();
        let uniform = uniform_parameters(&self.scope.signature, inductive);
        let is_uniform = uniform.is_none_or(|count| count == inductive.block().parameters().len());
        let eliminator = if is_uniform { eliminator } else { None };
        let request = Request { inductive, sort: target.sort.as_ref(), eliminator, selection };
        for equality in [true, false]
            .map(|heterogeneous| Equality::of(&self.scope, heterogeneous))
            .iter()
            .flatten()
        {
            if self
                .generate(name, Role::Inversion, |signature, name| {
                    principle(signature, name, &request, equality).map(Some)
                })?
                .is_some()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn inversions(&mut self, inductive: &Inductive) -> diagnostic::Result<()> {
        for target in
            self.targets().into_iter().filter(|target| !target.is_top && target.suits(inductive))
        {
            self.invert(
                &format!("{}_inv_{}", names::short(inductive.name()), target.suffix),
                inductive,
                &target,
                None,
            )?;
        }
        Ok(())
    }

    /// `written`, which must be closed and have no hole.
    pub(super) fn closed(
        &self,
        written: &Ast,
        expected: &Expected,
    ) -> diagnostic::Result<(Term, State)> {
        let (mut state, expr) =
            (State::new(self.scope.signature.clone()), Resolver::new(&self.scope).expr(written)?);
        let found = state
            .elaborate(&Context::default(), &expr, expected)
            .and_then(|found| state.finish([&found.term]));
        found
            .map(|[term]| (term, state))
            .map_err(|error| self.scope.explain(&error).at(written.span()))
    }

    pub(super) fn inductive_named(&self, written: &Ast) -> diagnostic::Result<Inductive> {
        match self.closed(written, &Expected::Anything)?.0.kind() {
            Kind::Inductive(inductive, _) => Ok(inductive.clone()),
            _ => Err(Diagnostic::new("type.inductive", "this is not an inductive type")
                .at(written.span())),
        }
    }

    /// `inverter name for I (%?…) : sort.`
    pub(crate) fn inverter(
        &mut self,
        name: &Named,
        inductive: &Ast,
        selection: Option<&Ast>,
        sort: Option<&Ast>,
    ) -> diagnostic::Result<()> {
        let (inductive, refusal) = (self.inductive_named(inductive)?, |why: &str| {
            Diagnostic::new("principle.inversion", why).at(name.span)
        });
        let marks = selection.map(|pattern| {
            std::iter::once(pattern.spine().0)
                .chain(pattern.spine().1)
                .map(|mark| matches!(mark.form(), Form::Here))
                .collect::<Vec<_>>()
        });
        if marks.as_ref().is_some_and(|marks| marks.len() != inductive.indices().len()) {
            return Err(refusal("the selection must have one `%` or `?` for each index"));
        }
        let sort = sort
            .map(|sort| self.closed(sort, &Expected::Type))
            .transpose()?
            .map_or(Term::sort(Sort::Prop), |(term, _)| term);
        let fits = |target: &Target| matches!(sort.kind(), Kind::Sort(sort) if target.sort.as_ref().is_none_or(|wanted| wanted == sort));
        let target = self
            .targets()
            .into_iter()
            .find(fits)
            .ok_or_else(|| refusal("no principle can be made for this sort"))?;
        self.vacant([name])?;
        let made = self.invert(name.name.as_str(), &inductive, &target, marks.as_deref())?;
        if made {
            Ok(())
        } else {
            Err(refusal("this principle would be ill typed, or no equality is in scope"))
        }
    }
}
