//! What elaboration knows beside the kernel's declarations: named universes, the names of
//! recursive functions, coercions and hints. It is a log of additions, so that one signature can
//! take in another.

use std::sync::Arc;

use imbl::shared_ptr::DefaultSharedPtr;
use plumbago_kernel::{
    Block, BlockSpec, Checker, Constant, Constraint, Entry, Environment, Fix, Function, Inductive,
    Kind, Level, Name, Order, Rule, Statement, Strategy, Term, Theory,
};
use rustc_hash::FxBuildHasher;

use crate::index::{DiscriminationTree, Key};
use crate::machine::StateHook;
use crate::{Context, Error, Fault, Result, Span, State};

/// A kernel [`Checker`], with what guides elaboration in its environment. Cloning shares it.
#[derive(Clone)]
pub struct Signature(Arc<Tables>);

#[derive(Clone)]
pub(crate) struct Tables {
    pub checker: Checker,
    /// The named universes, the last to be constrained first. Every other level floats.
    pub universes: Arc<Vec<(Name, Level)>>,
    /// By the address of the body of a function, which its constant keeps alive.
    names: imbl::GenericHashMap<usize, Term, FxBuildHasher, DefaultSharedPtr>,
    origins: rpds::HashTrieMapSync<Constraint, Span, FxBuildHasher>,
    pub coercions: DiscriminationTree<Arc<Coercion>>,
    /// Under the keys of both sides, in both orders; with whether the order is the hint's own.
    pub hints: DiscriminationTree<(Arc<Hint>, bool)>,
    /// Under the key of one side of a hint, that of the other.
    pub partners: DiscriminationTree<Key>,
    pub composites: imbl::GenericHashSet<Constant, FxBuildHasher, DefaultSharedPtr>,
    pub heterogeneous_equality: Option<Inductive>,
    log: rpds::ListSync<Arc<Addition>>,
    /// The addresses of what is in the log.
    logged: rpds::HashTrieSetSync<usize, FxBuildHasher>,
}

pub(crate) enum Addition {
    Order([(Name, Level); 2]),
    Recursive(Constant),
    Origin(Constraint, Span),
    Coercion(Arc<Coercion>),
    Composite(Constant),
    Hint(Arc<Hint>),
    HeterogeneousEquality(Inductive),
}

impl Signature {
    /// An empty signature, in a new environment of `theory`.
    pub fn new(theory: Theory) -> Signature {
        Signature::over(Checker::new(Environment::new(theory)).with_strategy(Strategy::by_height()))
    }

    /// An empty signature over the declarations that `checker` can use.
    pub fn over(checker: Checker) -> Signature {
        let (universes, names, origins, coercions, hints, partners, composites, log, logged) =
            Default::default();
        let heterogeneous_equality = None;
        Signature(Arc::new(Tables {
            checker,
            universes,
            names,
            origins,
            coercions,
            hints,
            partners,
            composites,
            heterogeneous_equality,
            log,
            logged,
        }))
    }

    pub(crate) fn tables(&self) -> &Tables {
        &self.0
    }

    /// The checker, in the environment with all the universe constraints so far.
    pub fn checker(&self) -> &Checker {
        &self.0.checker
    }

    pub(crate) fn environment(&self) -> &Environment {
        self.0.checker.environment()
    }

    pub(crate) fn set_environment(&mut self, environment: Environment) {
        let tables = Arc::make_mut(&mut self.0);
        tables.checker = tables.checker.clone().with_environment(environment);
    }

    /// Gives up on elaborating and checking soon after `interrupted` says so.
    pub fn interrupt_when(&mut self, interrupted: impl Fn() -> bool + Send + Sync + 'static) {
        let tables = Arc::make_mut(&mut self.0);
        tables.checker = tables.checker.clone().with_interrupt(interrupted);
    }

    pub(crate) fn add(&mut self, addition: impl Into<Arc<Addition>>) {
        let (tables, addition) = (Arc::make_mut(&mut self.0), addition.into());
        match &*addition {
            Addition::Order(pair) => {
                let universes = Arc::make_mut(&mut tables.universes);
                universes.retain(|known| !pair.contains(known));
                universes.splice(0..0, pair.iter().cloned());
            }
            Addition::Recursive(constant) => {
                if let Some(Kind::Fix(fix)) = constant.definition().map(Term::kind) {
                    tables
                        .names
                        .insert(fix.functions[fix.selected].body.address(), constant.term());
                }
            }
            Addition::Origin(edge, span) => tables.origins.insert_mut(*edge, *span),
            Addition::Coercion(coercion) => {
                tables.coercions.insert(&coercion.source, coercion.clone())
            }
            Addition::Composite(constant) => _ = tables.composites.insert(constant.clone()),
            Addition::Hint(hint) => {
                let [left, right] = &hint.keys;
                for (first, second, is_forwards) in [(left, right, true), (right, left, false)] {
                    tables.hints.insert(&first.followed_by(second), (hint.clone(), is_forwards));
                    if !hint.is_fallback() {
                        tables.partners.insert(first, second.clone());
                    }
                }
            }
            Addition::HeterogeneousEquality(equality) => {
                tables.heterogeneous_equality = Some(equality.clone())
            }
        }
        tables.logged.insert_mut(Arc::as_ptr(&addition) as usize);
        tables.log.push_front_mut(addition);
    }

    /// Takes in everything of `other`, which grew from the same [`Signature::new`].
    ///
    /// # Errors
    /// If their universe constraints cannot hold together.
    pub fn import(&mut self, other: &Signature) -> Result<()> {
        let (ours, theirs) = (self.environment(), other.environment());
        let environment = match (ours.has(&theirs.layer()), theirs.has(&ours.layer())) {
            (true, _) => ours.clone(),
            (_, true) => theirs.clone(),
            _ => ours
                .extend(&[theirs.layer()], &[], &[])
                .map_err(|error| other.explain(self.explain(error.into())))?,
        };
        if self.0.log.is_empty() {
            self.0 = Arc::new(Tables { checker: self.checker().clone(), ..(*other.0).clone() });
        } else {
            let new = other
                .0
                .log
                .iter()
                .filter(|addition| !self.0.logged.contains(&(Arc::as_ptr(addition) as usize)));
            new.collect::<Vec<_>>()
                .into_iter()
                .rev()
                .for_each(|addition| self.add(addition.clone()));
        }
        self.set_environment(environment);
        Ok(())
    }

    /// `error` with the origins of the edges of its cycle.
    pub(crate) fn explain(&self, mut error: Error) -> Error {
        error
            .0
            .cycle
            .iter_mut()
            .for_each(|(edge, span)| *span = span.or(self.0.origins.get(edge).copied()));
        error
    }

    /// The named universes, the last to be constrained first.
    pub fn universes(&self) -> &[(Name, Level)] {
        &self.0.universes
    }

    /// Declares `lower < upper`, and so names both universes. Nothing else orders named universes.
    ///
    /// # Errors
    /// [`Rule::UniverseCycle`] if that is inconsistent.
    pub fn order_universes(
        &mut self,
        pair: [(Name, Level); 2],
        origin: Option<Span>,
    ) -> Result<()> {
        let edge = Constraint(pair[0].1, Order::Less, pair[1].1);
        let environment = self.environment().extend(&[], &[edge.0, edge.2], &[edge]);
        self.set_environment(environment.map_err(|error| self.refusal(error, edge, origin))?);
        origin.into_iter().for_each(|span| self.add(Addition::Origin(edge, span)));
        self.add(Addition::Order(pair));
        Ok(())
    }

    /// The error for a new `edge` that closes a cycle.
    pub(crate) fn refusal(
        &self,
        error: plumbago_kernel::Error,
        edge: Constraint,
        origin: Option<Span>,
    ) -> Error {
        let mut error = Error::from(error).within(origin);
        error
            .0
            .cycle
            .iter_mut()
            .filter(|(known, _)| *known == edge)
            .for_each(|(_, span)| *span = origin);
        self.explain(error)
    }

    /// Has coercions that go under a `match` record what was matched, with this equality:
    /// `equality A (x : A) : forall B, B -> Prop`, whose one constructor is reflexivity.
    pub fn set_heterogeneous_equality(&mut self, equality: Inductive) {
        self.add(Addition::HeterogeneousEquality(equality));
    }

    /// The equality of [`Signature::set_heterogeneous_equality`].
    pub fn heterogeneous_equality(&self) -> Option<&Inductive> {
        self.0.heterogeneous_equality.as_ref()
    }

    /// The constant that [`Signature::define_recursive`] made of `function`.
    pub fn name_of(&self, function: &Function) -> Option<&Term> {
        self.0.names.get(&function.body.address())
    }

    /// Has the kernel check and declare a constant for each function of a closed fixpoint.
    /// Reduction then shows these functions by name, and unfolds one only when it can take a step.
    pub fn define_recursive(&mut self, names: &[Name], fixpoint: &Term) -> Result<Vec<Constant>> {
        let Kind::Fix(fix) = fixpoint.kind() else {
            return Err(Fault::Kernel(Rule::FixShape).into());
        };
        let define = |(selected, (function, name)): (usize, (&Function, &Name))| {
            let body =
                Term::new(Kind::Fix(Box::new(Fix { functions: fix.functions.clone(), selected })));
            self.define(name.clone(), function.ty.clone(), body)
        };
        let constants: Vec<Constant> =
            fix.functions.iter().zip(names).enumerate().map(define).collect::<Result<_>>()?;
        constants.iter().for_each(|constant| self.add(Addition::Recursive(constant.clone())));
        Ok(constants)
    }

    /// Has the kernel check and declare a definition.
    pub fn define(&self, name: impl Into<Name>, ty: Term, body: Term) -> Result<Constant> {
        let least_height =
            [&ty, &body].map(crate::terms::height_of_branches).into_iter().fold(0, u32::max) + 1;
        Ok(self.checker().define(Statement { least_height, ..Statement::new(name, ty) }, body)?)
    }

    /// The same for terms that were not elaborated, once the constraints that they need between
    /// floating universes are added.
    pub fn define_inferring(
        &mut self,
        name: impl Into<Name>,
        ty: Term,
        body: Term,
    ) -> Result<Constant> {
        let name = name.into();
        self.define(name.clone(), ty.clone(), body.clone()).or_else(|_| {
            self.infer_constraints(&ty, None)?;
            self.infer_constraints(&body, Some(&ty))?;
            self.define(name, ty, body)
        })
    }

    fn infer_constraints(&mut self, term: &Term, ty: Option<&Term>) -> Result<()> {
        let (state, context) = (State::new(self.clone()), Context::default());
        let hook = StateHook::new(&state, &context, None);
        hook.check(term, ty)?;
        hook.constrained.into_inner().into_iter().for_each(|constrained| *self = constrained);
        Ok(())
    }

    /// Has the kernel check and declare an axiom.
    pub fn assume(&self, name: impl Into<Name>, ty: Term) -> Result<Constant> {
        Ok(self.checker().assume(Statement::new(name, ty))?)
    }

    /// Has the kernel check and declare a block of inductive or coinductive types.
    pub fn inductive(&self, spec: &BlockSpec) -> Result<Block> {
        Ok(self.checker().inductive(spec)?)
    }
}

/// A function to be used as a coercion. Start from [`Coercion::new`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coercion {
    /// Its name, which the names of composites are made from.
    pub name: Name,
    /// The function, a closed term. Its other arguments are found by unification or become goals.
    pub function: Term,
    /// The place of the argument that is coerced, counted from 0.
    pub argument: usize,
    /// How many of the last binders of its type belong to its result, which is then a function.
    pub arity: usize,
    /// The types that it applies to.
    pub source: Key,
    /// The types that it is tried for.
    pub target: Key,
}

#[derive(Clone)]
pub(crate) struct Hint {
    pub priority: u32,
    pub variables: Vec<Entry>,
    /// Under the variables.
    pub sides: [Term; 2],
    pub keys: [Key; 2],
    /// The defined variables, by position, that stand for their definitions and get no metavariable.
    pub inlined: Vec<usize>,
}
