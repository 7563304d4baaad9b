//! Eliminators: for `I : ∀ parameters indices, s` and a sort `t`, the recursive function
//!
//! ```text
//! ∀ parameters (Q : ∀ indices (x : I parameters indices), t),
//!   (∀ fields, hypotheses → Q indices (c fields)) → … → ∀ indices x, Q indices x
//! ```
//!
//! with a hypothesis for each field that is, or gives, a value of `I`.

use plumbago_elaborator::terms::{abstract_from, beta, instantiate};
use plumbago_elaborator::{Context, Family, Result, Signature, State, Unfold};
use plumbago_kernel::{
    Constant, Entry, Fix, Function, Inductive, Kind, Match, Name, Position, Recursion, Scope, Sort,
    Term,
};

use super::inductive::{sort_term, with_parameters};
use crate::declaration::Role;
use crate::document::Document;
use crate::{diagnostic, names};

/// `body`, which is in `inner`, under the entries that `inner` adds to `outer`.
fn scope(outer: &Context, inner: &Context, body: &Term) -> Scope {
    let names: Box<[Name]> =
        inner.entries_from(outer.len()).into_iter().map(|(_, entry)| entry.name.clone()).collect();
    Scope { body: abstract_from(body, outer.len(), names.len() as u32), names }
}

/// A `match` in `context`. `motive` and `branch` are given the context that they are to build a term
/// in; the first also gets the indices and the value, and the second the rank of the constructor.
pub(super) fn case(
    context: &Context,
    family: &Family,
    scrutinee: &Term,
    motive: impl FnOnce(&Context, &[Term]) -> Term,
    mut branch: impl FnMut(usize, &Context) -> Term,
) -> Term {
    let over = family.open_motive(context, &[]);
    let motive = scope(context, &over, &motive(&over, &over.variables_from(context.len())));
    let branches = family.constructors().map(|constructor| {
        let (fields, _) = family.open_fields(context, &constructor, &[]);
        scope(context, &fields, &branch(constructor.rank(), &fields))
    });
    let Family { inductive, instance, parameters } = family.clone();
    Term::new(Kind::Match(Box::new(Match {
        inductive,
        instance,
        parameters: parameters.into(),
        motive,
        scrutinee: scrutinee.clone(),
        branches: branches.collect(),
    })))
}

/// Declares the function of the entries of `context` after the first, which stands for the function itself.
pub(super) fn recursive(
    signature: &mut Signature,
    name: Name,
    context: &Context,
    ty: &Term,
    body: &Term,
) -> Result<Option<Constant>> {
    let function = Function {
        name: name.clone(),
        ty: context.products(1, ty),
        body: abstract_from(&context.lambdas(1, body), 0, 1),
        decreasing: Some(context.len() as usize - 2),
    };
    let fix = Term::new(Kind::Fix(Box::new(Fix { functions: [function].into(), selected: 0 })));
    Ok(signature.define_recursive(&[name], &fix)?.pop())
}

/// A context whose one entry stands for the function that is being built.
pub(super) fn itself() -> Context {
    Context::default().assume("", Term::sort(Sort::Prop)).0
}

/// For each field from `first` on that gives values of `family`: `fields` with its arguments, and
/// the indices and value that it gives.
fn recursive_fields(
    signature: &Signature,
    family: &Family,
    fields: &Context,
    first: u32,
) -> Vec<(Context, Vec<Term>)> {
    let state = State::new(signature.clone());
    let open = |(at, entry): (Position, &Entry)| {
        let (mut inner, mut ty) =
            (fields.clone(), state.whnf(fields, &entry.ty, Unfold::All).ok()?);
        while let Kind::Product(name, domain, codomain) = ty.kind() {
            let variable;
            (inner, variable) = inner.assume(name.clone(), domain.clone());
            ty = state.whnf(&inner, &instantiate(codomain, &[variable]), Unfold::All).ok()?;
        }
        let (_, indices) = Family::of(&ty).filter(|(own, _)| own.inductive == family.inductive)?;
        let value = fields.variable(at).apply(inner.variables_from(fields.len()));
        Some((inner, [indices, &[value]].concat()))
    };
    fields.entries_from(first).into_iter().filter_map(open).collect()
}

/// `context` with what an eliminator asks for each constructor, without the hypotheses unless
/// `inductive`; and those new variables.
pub(super) fn with_premises(
    signature: &Signature,
    context: &Context,
    family: &Family,
    motive: &Term,
    inductive: bool,
) -> (Context, Vec<Term>) {
    let whole = family.constructors().fold(context.clone(), |context, constructor| {
        let (fields, built) = family.open_fields(&context, &constructor, &[]);
        let recursive = if inductive {
            recursive_fields(signature, family, &fields, context.len())
        } else {
            Vec::new()
        };
        let hypotheses = recursive
            .iter()
            .map(|(inner, value)| inner.products(fields.len(), &beta(motive, value)));
        let ty = hypotheses
            .rfold(beta(motive, &built), |rest, hypothesis| Term::product("", hypothesis, rest));
        context.assume("H", fields.products(context.len(), &ty)).0
    });
    let premises = whole.variables_from(context.len());
    (whole, premises)
}

fn eliminator(
    signature: &mut Signature,
    name: Name,
    inductive: &Inductive,
    sort: Option<&Sort>,
) -> Result<Option<Constant>> {
    let (sort, (outer, family)) =
        (sort_term(signature, sort)?, with_parameters(&itself(), inductive));
    let (context, motive) =
        outer.assume("Q", family.open_motive(&outer, &[]).products(outer.len(), &sort));
    let (context, premises) = with_premises(signature, &context, &family, &motive, true);
    let (again, whole) =
        (Term::free(0).apply(context.variables_from(1)), family.open_motive(&context, &[]));
    let matched = whole.variables_from(context.len());
    let branch = |rank: usize, fields: &Context| {
        let calls = recursive_fields(signature, &family, fields, whole.len()).into_iter();
        let calls = calls.map(|(inner, value)| inner.lambdas(fields.len(), &again.apply(value)));
        premises[rank].apply(fields.variables_from(whole.len()).into_iter().chain(calls))
    };
    let body = case(
        &whole,
        &family,
        &matched[matched.len() - 1],
        |_, value| motive.apply(value.to_vec()),
        branch,
    );
    recursive(signature, name, &whole, &motive.apply(matched), &body)
}

impl Document<'_> {
    /// Only a type that is inductive and alone in its block has eliminators.
    pub(super) fn eliminators(&mut self, members: &[Inductive]) -> diagnostic::Result<()> {
        let ([inductive], Recursion::Inductive) = (members, members[0].block().recursion()) else {
            return Ok(());
        };
        let (outer, family) = with_parameters(&Context::default(), inductive);
        let is_recursive = family.constructors().any(|own| {
            !recursive_fields(
                &self.scope.signature,
                &family,
                &family.open_fields(&outer, &own, &[]).0,
                outer.len(),
            )
            .is_empty()
        });
        for target in self
            .targets()
            .into_iter()
            .filter(|own| own.suits(inductive) && !(own.is_top && is_recursive))
        {
            let name = format!("{}_{}", names::short(inductive.name()), target.suffix);
            self.generate(&name, Role::Eliminator, |signature, name| {
                eliminator(signature, name, inductive, target.sort.as_ref())
            })?;
        }
        Ok(())
    }
}
