//! Declaring coercions. The graph is kept closed: a new edge is composed with those into its source
//! and those out of its target, so that inserting one never searches for a path.

use std::sync::Arc;

use plumbago_kernel::{Constant, Kind, MetaId, Name, Rule, Term};

use crate::engine::Engine;
use crate::index::Key;
use crate::signature::{Addition, Coercion};
use crate::terms::{self, Occurrence};
use crate::typing::leading_products;
use crate::{Context, Error, Fault, Relation, Result, Signature, State, Unfold};

/// Something odd about the graph of coercions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CoercionWarning {
    /// These coercions, in order, lead from a type back to itself. Their composite is left out.
    Cycle(Vec<Name>),
    /// Two coercions between the same types differ. The older one is tried first.
    Ambiguous {
        /// The one that was there.
        older: Name,
        /// The one that was just added or composed.
        newer: Name,
    },
}

/// What declaring a coercion led to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Composites {
    /// The composites, each a definition that the kernel has checked, with its own name.
    pub constants: Vec<(Name, Constant)>,
    /// What the user should be told.
    pub oddities: Vec<CoercionWarning>,
}

impl Coercion {
    /// A coercion between the types that its own type says.
    ///
    /// # Errors
    /// [`Fault::Coercion`] if its type is not written with so many binders.
    pub fn new(
        signature: &Signature,
        name: impl Into<Name>,
        function: Term,
        argument: usize,
        arity: usize,
    ) -> Result<Coercion> {
        let mut state = State::new(signature.clone());
        let whole = state.type_of(&Context::default(), &function)?;
        let (mut ty, mut domains) = (&whole, Vec::new());
        let count = leading_products(&whole).saturating_sub(arity);
        while let (Kind::Product(_, domain, codomain), true) = (ty.kind(), domains.len() < count) {
            domains.push(domain);
            ty = codomain;
        }
        let source = domains.get(argument).ok_or_else(|| {
            Error::from(Fault::Coercion)
                .because("it does not take that argument")
                .with("its type", &whole)
        })?;
        Ok(Coercion {
            name: name.into(),
            function,
            argument,
            arity,
            source: Key::of(&state, source),
            target: Key::of(&state, ty),
        })
    }

    fn is_parallel_to(&self, other: &Coercion) -> bool {
        self.source.agreement(&other.source).and(self.target.agreement(&other.target)).is_some()
    }

    fn is_loop(&self) -> bool {
        !self.source.is_any() && self.source.head_only() == self.target.head_only()
    }
}

/// A coercion applied to metavariables.
pub(super) struct Applied {
    pub term: Term,
    pub ty: Term,
    pub argument: Term,
}

impl Engine {
    pub(super) fn apply_to_holes(
        &mut self,
        context: &Context,
        coercion: &Coercion,
    ) -> Result<Applied> {
        let ty = self.type_of(context, &coercion.function)?;
        let (metas, ty) = self.saturate(context, &ty, Unfold::Nothing, coercion.arity)?;
        let argument = metas.get(coercion.argument).ok_or(Fault::Coercion)?.clone();
        Ok(Applied { term: coercion.function.apply(metas), ty, argument })
    }

    /// The function that applies `path` in order, and the place of its coerced argument.
    fn compose(&mut self, path: &[&Coercion]) -> Result<Option<(Term, usize)>> {
        let top = Context::default();
        let applied: Vec<Applied> =
            path.iter().map(|path| self.apply_to_holes(&top, path)).collect::<Result<_>>()?;
        for pair in applied.windows(2) {
            if !self.unify(&top, &pair[1].argument, &pair[0].term, Relation::Equal)? {
                return Ok(None);
            }
        }
        // The metavariables that are left become its binders, each after those in its type.
        let (mut left, mut bound, mut context) =
            (self.state.all_goals(), Vec::<MetaId>::new(), top.clone());
        let close = |term: &Term, bound: &[MetaId]| {
            let place = |meta: Occurrence| bound.iter().position(|id| *id == meta.id);
            terms::rewrite(
                term,
                &mut |part, _| Occurrence::of(part).and_then(place).map(|at| Term::free(at as u32)),
                &|same| same,
            )
        };
        while !left.is_empty() {
            let goals = left.iter().filter_map(|id| self.state.goal(*id));
            let ready: Vec<_> = goals
                .map(|goal| (goal.id, close(&goal.ty, &bound)))
                .filter(|(_, ty)| !ty.has_metas())
                .collect();
            if ready.is_empty() {
                return Ok(None);
            }
            for (id, ty) in ready {
                context = context.assume(format!("x{}", bound.len()), ty).0;
                left.retain(|other| *other != id);
                bound.push(id);
            }
        }
        let [first, last] = [&applied[0].argument, &applied[applied.len() - 1].term]
            .map(|term| close(&self.state.instantiate(term), &bound));
        Ok(terms::position(&first).map(|at| (context.lambdas(0, &last), at.0 as usize)))
    }
}

impl Signature {
    /// The coercions that may lead from `source` to `target`, the most specific first. Types that
    /// a hint relates count as the same.
    pub(crate) fn coercions(&self, source: &Key, target: &Key) -> Vec<Arc<Coercion>> {
        let class = |key: &Key| {
            let partners = if key.is_any() { Vec::new() } else { self.tables().partners.find(key) };
            partners.into_iter().cloned().chain([key.clone()]).collect::<Vec<_>>()
        };
        let sources = class(source);
        let mut found: Vec<&Arc<Coercion>> = Vec::new();
        for coercion in sources.iter().rev().flat_map(|key| self.tables().coercions.find(key)) {
            found.extend(
                found.iter().all(|known| !Arc::ptr_eq(known, coercion)).then_some(coercion),
            );
        }
        let targets = if found.is_empty() { Vec::new() } else { class(target) };
        let weight =
            |keys: &[Key], wanted: &Key| keys.iter().filter_map(|key| key.agreement(wanted)).max();
        let weighed = found.into_iter().filter_map(|coercion| {
            Some((
                weight(&sources, &coercion.source)? + weight(&targets, &coercion.target)?,
                coercion,
            ))
        });
        let mut weighed: Vec<_> = weighed.collect();
        weighed.sort_by_key(|(weight, _)| std::cmp::Reverse(*weight));
        weighed.into_iter().map(|(_, coercion)| coercion.clone()).collect()
    }

    /// Adds a coercion, and no composite of it.
    pub fn add_coercion_alone(&mut self, coercion: Coercion) -> Result<Vec<CoercionWarning>> {
        let (state, mut oddities) = (State::new(self.clone()), Vec::new());
        // A composite is filed under the heads of its types, so those are looked at again in full.
        let in_full = |coercion: &Coercion| {
            Coercion::new(self, "", coercion.function.clone(), coercion.argument, coercion.arity)
                .ok()
        };
        for older in self.tables().coercions.find(&coercion.source) {
            let known =
                |coercion: &Coercion| !coercion.source.is_any() && !coercion.target.is_any();
            if known(older)
                && known(&coercion)
                && older.is_parallel_to(&coercion)
                && in_full(older).zip(in_full(&coercion)).is_none_or(|(a, b)| a.is_parallel_to(&b))
                && !state.convertible(&Context::default(), &older.function, &coercion.function)?
            {
                oddities.push(CoercionWarning::Ambiguous {
                    older: older.name.clone(),
                    newer: coercion.name.clone(),
                });
            }
        }
        self.add(Addition::Coercion(Arc::new(coercion)));
        Ok(oddities)
    }

    /// A coercion that has the type `ty` of `new`, and coerces the same argument.
    fn twin(&self, new: &Coercion, ty: &Term) -> Result<Option<Arc<Coercion>>> {
        let mut state = State::new(self.clone());
        for older in self.tables().coercions.find(&new.source) {
            if (older.argument, older.arity) == (new.argument, new.arity)
                && older.is_parallel_to(new)
                && state.type_of(&Context::default(), &older.function)? == *ty
            {
                return Ok(Some(older.clone()));
            }
        }
        Ok(None)
    }

    /// Adds a coercion with its composites. `naming` turns a name like `f__o__g` into the one to
    /// use and the one for the kernel.
    pub fn add_coercion(
        &mut self,
        coercion: Coercion,
        naming: &mut dyn FnMut(&str) -> (Name, Name),
    ) -> Result<Composites> {
        let (before, after) = (
            self.coercions(&Key::any(), &coercion.source),
            self.coercions(&coercion.target, &Key::any()),
        );
        let mut composites = Composites {
            oddities: self.add_coercion_alone(coercion.clone())?,
            ..Composites::default()
        };
        let into = before.iter().map(|first| vec![&**first, &coercion]);
        let out = after.iter().map(|last| vec![&coercion, &**last]);
        let through = before
            .iter()
            .flat_map(|first| after.iter().map(|last| vec![&**first, &coercion, &**last]));
        for path in into.chain(out).chain(through) {
            if self.checker().is_interrupted() {
                return Err(Fault::Kernel(Rule::Interrupted).into());
            }
            let mut engine = Engine::new(State::new(self.clone()), 0);
            let Some((function, argument)) = engine.compose(&path)? else { continue };
            let ty = engine.type_of(&Context::default(), &function)?;
            let names: Vec<Name> = path.iter().map(|path| path.name.clone()).collect();
            let stem = names.iter().map(Name::as_str).collect::<Vec<_>>().join("__o__");
            let mut signature = engine.state.signature;
            let composite = Coercion::new(
                &signature,
                stem.as_str(),
                function.clone(),
                argument,
                path[path.len() - 1].arity,
            )?;
            let closes = |(at, first): (usize, &&Coercion)| {
                path[at + 1..].iter().any(|last| {
                    !first.source.is_any() && first.source.head_only() == last.target.head_only()
                })
            };
            if path.iter().all(|path| !path.is_loop()) && path.iter().enumerate().any(closes) {
                let told = composites
                    .oddities
                    .iter()
                    .any(|oddity| matches!(oddity, CoercionWarning::Cycle(_)));
                composites.oddities.extend((!told).then_some(CoercionWarning::Cycle(names)));
                continue;
            }
            // One more way between the very same types could never be taken, and they multiply.
            if let Some(older) = signature.twin(&composite, &ty)? {
                let same = State::new(signature).convertible(
                    &Context::default(),
                    &older.function,
                    &function,
                )?;
                composites.oddities.extend((!same).then(|| CoercionWarning::Ambiguous {
                    older: older.name.clone(),
                    newer: composite.name,
                }));
                continue;
            }
            let ((name, full), ty) = (naming(&stem), signature.round_type(&ty, None)?);
            let constant = signature.define(full, ty, function)?;
            let (source, target) = (composite.source.head_only(), composite.target.head_only());
            *self = signature;
            self.add(Addition::Composite(constant.clone()));
            composites.oddities.extend(self.add_coercion_alone(Coercion {
                name: name.clone(),
                function: constant.term(),
                source,
                target,
                ..composite
            })?);
            composites.constants.push((name, constant));
        }
        Ok(composites)
    }
}
