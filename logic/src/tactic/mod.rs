//! Tabled search on the inductive and coinductive predicates of any development.

mod reflection;

use plumbago_elaborator::Context;
use plumbago_elaborator::terms::instantiate;
use plumbago_kernel::{Entry, Index, Kind, Match, Name, Scope, Term};

use self::reflection::{Reflection, as_inductive, head};
use crate::certificate::Certifier;
use crate::limits::with_stack;
use crate::search::Engine;
use crate::search::program::Goal;
use crate::search::values::Variable;
use crate::target::Output;
use crate::{Declaration, Error, Fault, Result, Target};

/// A proof of a goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// A term of the goal's type, in its context.
    pub term: Term,
    /// The checked lemmas that it uses, in order. They need not be in anybody's scope.
    pub declarations: Vec<Declaration>,
}

/// Proves `goal`, which is `p t`, or `p t -> E` for an empty inductive type `E`, under any
/// `forall`s. A negation may be wrapped in an inductive type of one field.
///
/// The constructors of `p`, and of all that they mention, must be first-order Horn clauses. A
/// subterm of the goal that does not reduce to a constructor stands for any value. Hypotheses are
/// not used. The goal may have no metavariable, and neither may the entries up to the last one
/// that it mentions. The sort of `target` plays no part.
///
/// # Errors
/// [`Fault::Refuted`] if the search ends without a proof.
pub fn prove(target: &Target, context: &Context, goal: &Term) -> Result<Proof> {
    let context = context.prefix(goal.positions_needed());
    let entries: Vec<Entry> =
        context.entries_from(0).into_iter().map(|(_, entry)| entry.clone()).collect();
    if goal.has_metas()
        || entries
            .iter()
            .any(|it| it.ty.has_metas() || it.value.as_ref().is_some_and(Term::has_metas))
    {
        return Err(Fault::Unsupported.because("the goal or its context has a metavariable"));
    }
    let mut query = target.checker.query().with_context(&entries);
    let sort = query.infer(goal).map_err(|error| Error::from_kernel("the goal", error))?;
    if !matches!(head(&target.checker, &entries, &sort)?.kind(), Kind::Sort(_)) {
        return Err(Fault::Unsupported.because("the goal is not a type"));
    }
    introduce(target, context, entries, goal)
}

fn introduce(
    target: &Target,
    context: &Context,
    mut entries: Vec<Entry>,
    goal: &Term,
) -> Result<Proof> {
    let goal = head(&target.checker, &entries, goal)?;
    if let Kind::Product(name, domain, codomain) = goal.kind() {
        let (inner, variable) = context.assume(name.clone(), domain.clone());
        entries.push(Entry::new(name.clone(), domain.clone()));
        let conclusion = head(
            &target.checker,
            &entries,
            &instantiate(codomain, std::slice::from_ref(&variable)),
        )?;
        let empty = as_inductive(&conclusion).is_some_and(|(it, _)| it.constructor(0).is_none());
        let proof = match empty && !codomain.mentions(Index(0)) {
            true => search(target, &inner, entries, domain, Some((variable, conclusion)))?,
            false => with_stack(|| introduce(target, &inner, entries, &conclusion))?,
        };
        return Ok(Proof { term: inner.lambdas(context.len(), &proof.term), ..proof });
    }
    if let Some((wrapper, parameters)) = as_inductive(&goal)
        && let (Some(only), None, []) =
            (wrapper.constructor(0), wrapper.constructor(1), wrapper.indices())
        && let [Entry { ty, value: None, .. }] = only.fields()
        && let Kind::Product(..) = ty.kind()
        && wrapper.block().inductive(1).is_none()
        && !ty.mentions(Index(parameters.len() as u32))
    {
        let inside = instantiate(ty, &[&[wrapper.term()], parameters].concat());
        let proof = with_stack(|| introduce(target, context, entries, &inside))?;
        return Ok(Proof {
            term: only.term().apply(parameters.iter().cloned().chain([proof.term])),
            ..proof
        });
    }
    search(target, context, entries, &goal, None)
}

/// Proves `atom`; or, given a proof of it and some type, refutes it and so gives a term of that type.
fn search(
    target: &Target,
    context: &Context,
    entries: Vec<Entry>,
    atom: &Term,
    absurd: Option<(Term, Term)>,
) -> Result<Proof> {
    let mut reflection = Reflection::new(
        &target.checker,
        Engine::new(target.checker.clone(), target.limits),
        entries,
    );
    let formula = reflection.atom(atom)?;
    reflection.close()?;
    let Reflection { mut engine, signature, unknowns, base, .. } = reflection;
    let bound: Vec<_> =
        unknowns.iter().zip(0..).map(|((_, sort), slot)| (Variable(slot), *sort)).collect();
    let mut goal = Goal { formula, slots: bound.len() as u32, variables: vec![] };
    if absurd.is_some() {
        goal.variables = bound.iter().map(|(slot, sort)| (*slot, *sort, "".into())).collect();
    } else if !bound.is_empty() {
        goal.formula = engine.program.forall(&engine.store.values, bound.into(), formula);
    }
    engine.begin();
    let solution = engine.first(&goal)?;
    if solution.is_some() == absurd.is_some() {
        return Err(Fault::Refuted.because(match (absurd.is_some(), unknowns.is_empty()) {
            (true, true) => "the search derives what is to be refuted",
            (true, false) => {
                "the search derives what is to be refuted, for some values of its variables"
            }
            (false, true) => "the search finds that the goal has no derivation",
            (false, false) => {
                "the search finds no derivation that suits all values of the goal's variables"
            }
        }));
    }
    let base = context
        .prefix(base)
        .telescope(0)
        .into_iter()
        .map(|it| Entry::new(it.name, it.ty))
        .collect();
    let mut certifier = Certifier::new(engine, Output::new(target), signature, base);
    let falsity = absurd.is_some().then(|| certifier.empty_type()).transpose()?;
    let certificate = certifier.certify("searched", &goal, solution.as_ref())?;
    let arguments = certifier.base_variables().chain(unknowns.into_iter().map(|(term, _)| term));
    let mut term = certificate.theorem.term().apply(arguments);
    if let (Some(inductive), Some((given, ty))) = (falsity, absurd) {
        let (parameters, motive) = (
            certifier.base_variables().collect(),
            Scope { names: [Name::default()].into(), body: ty },
        );
        let (instance, branches, scrutinee) =
            (Default::default(), Default::default(), term.apply([given]));
        term = Term::new(Kind::Match(Box::new(Match {
            inductive,
            instance,
            parameters,
            motive,
            scrutinee,
            branches,
        })));
    }
    Ok(Proof { term, declarations: certificate.declarations })
}
