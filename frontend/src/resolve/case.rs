//! Resolving `match`: which type it is for, and which branch is for which constructor.

use plumbago_elaborator::{Expr, Span};
use plumbago_kernel::{Inductive, Kind, Name, Term};
use rustc_hash::FxHashMap;

use crate::ast::{Binder, Branch, Case};
use crate::diagnostic::Result;
use crate::{Diagnostic, names};

use super::Resolver;

fn pattern_error(message: String, span: Span) -> Diagnostic {
    Diagnostic::new("match.pattern", message).at(span)
}

impl Resolver<'_> {
    /// The inductive types with no constructor, in the order of their names, if there is any.
    fn empty_types(&self) -> Option<Vec<Inductive>> {
        let empty = |term: &Term| match term.kind() {
            Kind::Inductive(inductive, _) if inductive.constructor(0).is_none() => {
                Some(inductive.clone())
            }
            _ => None,
        };
        let library = &self.scope.library;
        let mut all: Vec<Inductive> = library
            .names()
            .flat_map(|name| library.meanings(name.as_str()))
            .filter_map(empty)
            .collect();
        all.sort_by(|a, b| a.name().cmp(b.name()));
        Some(all).filter(|all| !all.is_empty())
    }

    /// The types that `case` may be for: those that its `in` or its first constructor names.
    fn matched(&self, case: &Case, span: Span) -> Result<Vec<Inductive>> {
        let first = case
            .branches
            .iter()
            .find_map(|branch| Some((branch.constructor.as_ref()?, branch.span)));
        let Some((name, span)) = case.inductive.as_ref().map(|name| (name, span)).or(first) else {
            let empty = if case.branches.is_empty() { self.empty_types() } else { None };
            return empty.ok_or_else(|| {
                pattern_error(
                    "a `match` that names no constructor must name its type, with `in`".into(),
                    span,
                )
            });
        };
        let inductive = |term: &Term| match (term.kind(), &case.inductive) {
            (Kind::Inductive(inductive, _), Some(_)) => Some(inductive.clone()),
            (Kind::Constructor(constructor, _), None) => Some(constructor.inductive()),
            _ => None,
        };
        let found: Vec<Inductive> =
            self.scope.library.meanings(name.as_str()).iter().filter_map(inductive).collect();
        if found.is_empty() {
            self.scope.global(name, span)?;
            let wanted =
                if case.inductive.is_some() { "an inductive type" } else { "a constructor" };
            return Err(pattern_error(format!("`{name}` is not {wanted}"), span));
        }
        Ok(found)
    }

    fn branch(&mut self, branch: &Branch) -> Result<Expr> {
        let mut body = branch.body.clone();
        body = body.under(Binder::Lambda, &branch.variables, branch.span);
        self.expr(&body)
    }

    pub(super) fn case(&mut self, case: &Case, span: Span) -> Result<Expr> {
        let types = self.matched(case, span)?;
        let (scrutinee, motive) = (
            self.expr(&case.scrutinee)?,
            case.motive.as_ref().map(|motive| self.expr(motive)).transpose()?,
        );
        let written: Vec<Expr> =
            case.branches.iter().map(|branch| self.branch(branch)).collect::<Result<_>>()?;
        let (mut readings, mut refusal) = (Vec::new(), None);
        for inductive in types {
            match arrange(&inductive, &case.branches, &written, span) {
                Ok(branches) => readings.push(Expr::case(
                    inductive,
                    scrutinee.clone(),
                    motive.clone(),
                    branches,
                )),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        match refusal {
            Some(refusal) if readings.is_empty() => Err(refusal),
            _ => Ok(Expr::overloaded("match", vec![scrutinee], readings)),
        }
    }
}

/// The branches in the order of the constructors. `_` stands for all that are left.
fn arrange(
    inductive: &Inductive,
    branches: &[Branch],
    written: &[Expr],
    span: Span,
) -> Result<Vec<Expr>> {
    let mut places = FxHashMap::default();
    for (at, branch) in branches.iter().enumerate() {
        if places.contains_key(&None)
            || places.insert(branch.constructor.as_ref().map(Name::as_str), at).is_some()
        {
            return Err(pattern_error("this branch can never be taken".into(), branch.span));
        }
    }
    let (wildcard, mut arranged) = (places.remove(&None), Vec::new());
    let mut missing = None;
    for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
        let (name, fields) = (names::short(constructor.name()), constructor.fields().len());
        let place =
            places.iter().find(|(known, _)| **known == Some(name)).map(|(known, at)| (*known, *at));
        match (place, wildcard) {
            (Some((_, at)), _) if branches[at].variables.len() != fields => {
                let message = format!(
                    "`{name}` has {fields} field{}, not {}",
                    if fields == 1 { "" } else { "s" },
                    branches[at].variables.len()
                );
                return Err(pattern_error(message, branches[at].span));
            }
            (Some((key, at)), _) => {
                places.remove(&key);
                arranged.push(written[at].clone());
            }
            (None, Some(at)) => arranged.push(
                (0..fields)
                    .fold(written[at].clone(), |body, _| Expr::lambda("", Expr::hole(), body)),
            ),
            (None, None) => missing = missing.or(Some(name.to_owned())),
        }
    }
    if let Some((name, at)) = places.into_iter().min_by_key(|(_, at)| *at) {
        let message = format!(
            "`{}` is not a constructor of `{}`",
            name.unwrap_or_default(),
            names::short(inductive.name())
        );
        return Err(pattern_error(message, branches[at].span));
    }
    missing.map_or(Ok(arranged), |name| {
        Err(pattern_error(format!("there is no branch for `{name}`"), span))
    })
}
