//! Eliminators: for `I : ∀ parameters indices, s` and a sort `t`, the recursive function
//!
//! ```text
//! ∀ parameters (Q : ∀ indices (x : I parameters indices), t),
//!   (∀ fields, hypotheses → Q indices (c fields)) → … → ∀ indices x, Q indices x
//! ```
//!
//! with a hypothesis for each field that is, or gives, a value of `I`. A parameter that is not
//! the same in all of those counts as an index, and so do those after it.

use plumbago_elaborator::terms::{abstract_from, beta, instantiate, spine};
use plumbago_elaborator::{Context, Family, Result, Signature, State, Unfold};
use plumbago_kernel::{
    Constant, Entry, Fix, Function, Inductive, Kind, Match, Name, Position, Recursion, Scope, Sort,
    Term,
};

use super::inductive::{sort_term, with_other_parameters, with_parameters};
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

/// For each field from `first` on that gives values of `inductive`: `fields` with its arguments; and
/// the parameters and indices of what it gives, then that value.
fn recursive_fields(
    signature: &Signature,
    inductive: &Inductive,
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
        Family::of(&ty).filter(|(family, _)| family.inductive == *inductive)?;
        let value = fields.variable(at).apply(inner.variables_from(fields.len()));
        Some((inner, [spine(&ty).1, &[value]].concat()))
    };
    fields.entries_from(first).into_iter().filter_map(open).collect()
}

/// How many of its first parameters are the same in every recursive field, if it has one.
pub(super) fn uniform_parameters(signature: &Signature, inductive: &Inductive) -> Option<usize> {
    let (outer, family) = with_parameters(&Context::default(), inductive);
    let fields = |constructor| {
        recursive_fields(
            signature,
            inductive,
            &family.open_fields(&outer, &constructor, &[]).0,
            outer.len(),
        )
    };
    let same = |(_, given): (_, Vec<Term>)| {
        family.parameters.iter().zip(&given).take_while(|(a, b)| a == b).count()
    };
    family.constructors().flat_map(fields).map(same).min()
}

/// `context` with what an eliminator asks for each constructor, without the hypotheses unless
/// `inductive`; and those new variables. The parameters that `family` lacks vary, as indices do.
pub(super) fn with_premises(
    signature: &Signature,
    context: &Context,
    family: &Family,
    motive: &Term,
    inductive: bool,
) -> (Context, Vec<Term>) {
    let uniform = family.parameters.len();
    let whole = family.constructors().fold(context.clone(), |context, constructor| {
        let (outer, family) = with_other_parameters(&context, family.clone());
        let (fields, built) = family.open_fields(&outer, &constructor, &[]);
        let recursive = if inductive {
            recursive_fields(signature, &family.inductive, &fields, outer.len())
        } else {
            Vec::new()
        };
        let hypotheses = recursive
            .iter()
            .map(|(inner, value)| inner.products(fields.len(), &beta(motive, &value[uniform..])));
        let conclusion = beta(motive, &[&family.parameters[uniform..], &built].concat());
        let ty =
            hypotheses.rfold(conclusion, |rest, hypothesis| Term::product("", hypothesis, rest));
        context.assume("H", fields.products(context.len(), &ty)).0
    });
    let premises = whole.variables_from(context.len());
    (whole, premises)
}

fn eliminator(
    signature: &mut Signature,
    name: Name,
    inductive: &Inductive,
    uniform: usize,
    sort: Option<&Sort>,
) -> Result<Option<Constant>> {
    let (sort, (all, mut fixed)) =
        (sort_term(signature, sort)?, with_parameters(&itself(), inductive));
    fixed.parameters.truncate(uniform);
    let (outer, (varying, family)) = (
        all.prefix(1 + uniform as u32),
        with_other_parameters(all.prefix(1 + uniform as u32), fixed.clone()),
    );
    let (context, motive) =
        outer.assume("Q", family.open_motive(&varying, &[]).products(outer.len(), &sort));
    let (context, premises) = with_premises(signature, &context, &fixed, &motive, true);
    let (again, (varying, family)) =
        (Term::free(0).apply(context.variables_from(1)), with_other_parameters(&context, fixed));
    let (whole, given) = (family.open_motive(&varying, &[]), family.parameters[uniform..].to_vec());
    let branch = |rank: usize, fields: &Context| {
        let calls = recursive_fields(signature, inductive, fields, whole.len()).into_iter();
        let calls = calls.map(|(inner, value)| {
            inner.lambdas(fields.len(), &again.apply(value[uniform..].to_vec()))
        });
        premises[rank]
            .apply(given.iter().cloned().chain(fields.variables_from(whole.len())).chain(calls))
    };
    let at = |_: &Context, value: &[Term]| motive.apply([&given, value].concat());
    let body = case(&whole, &family, &Term::free(whole.len() - 1), at, branch);
    recursive(signature, name, &whole, &motive.apply(whole.variables_from(context.len())), &body)
}

impl Document<'_> {
    /// Only a type that is inductive and alone in its block has eliminators.
    pub(super) fn eliminators(&mut self, members: &[Inductive]) -> diagnostic::Result<()> {
        let ([inductive], Recursion::Inductive) = (members, members[0].block().recursion()) else {
            return Ok(());
        };
        let recursive = uniform_parameters(&self.scope.signature, inductive);
        let uniform = recursive.unwrap_or(inductive.block().parameters().len());
        for target in self
            .targets()
            .into_iter()
            .filter(|target| target.suits(inductive) && !(target.is_top && recursive.is_some()))
        {
            let name = format!("{}_{}", names::short(inductive.name()), target.suffix);
            self.generate(&name, Role::Eliminator, |signature, name| {
                eliminator(signature, name, inductive, uniform, target.sort.as_ref())
            })?;
        }
        Ok(())
    }
}
