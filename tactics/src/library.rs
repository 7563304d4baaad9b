//! What tactics know of the declarations so far: their names, and what automation may use.

use std::sync::{Arc, OnceLock};

use imbl::shared_ptr::DefaultSharedPtr;
use plumbago_elaborator::index::{DiscriminationTree, Key};
use plumbago_elaborator::terms::{height, recursion, spine};
use plumbago_elaborator::{Context, Error, Expr, Family, Result, Signature, State, Unfold};
use plumbago_kernel::{Inductive, Kind, Name, Term};
use rustc_hash::FxBuildHasher;

use crate::equations::{Axiom, Equations};
use crate::faults;
use crate::proof::meta_id;

/// Names, lemmas and equations. It is persistent: cloning shares it.
#[derive(Clone, Default)]
pub struct Library {
    /// The preferred meaning first.
    names: imbl::GenericHashMap<Name, Arc<[Term]>, FxBuildHasher, DefaultSharedPtr>,
    filed: Tables,
    /// The lemmas that are not in `filed`, the newest first; and the tables with those too.
    pending: rpds::ListSync<Lemma>,
    all: Arc<OnceLock<Tables>>,
}

#[derive(Clone, Default)]
pub(crate) struct Tables {
    pub lemmas: DiscriminationTree<Candidate>,
    pub equations: Equations,
}

/// A declaration that automation may use. Libraries that are given clones of one analyse it once.
#[derive(Clone)]
pub struct Lemma(Arc<Deferred>);

struct Deferred {
    term: Term,
    equality: Option<Inductive>,
    analysed: OnceLock<Candidate>,
}

/// A declaration or a hypothesis, as automation sees it.
#[derive(Clone)]
pub(crate) struct Candidate(pub Arc<Analysis>);

pub(crate) struct Analysis {
    pub term: Term,
    /// Its conclusion as it is written, and with a defined head unfolded.
    pub keys: Vec<Key>,
    /// How many of its binders its conclusion does not determine. A *fact* has none.
    pub premises: usize,
    pub equation: Option<Axiom>,
}

impl Candidate {
    pub fn new(
        state: &State,
        context: &Context,
        term: &Term,
        equality: Option<&Inductive>,
    ) -> Result<Candidate> {
        let mut state = state.clone();
        let ty = state.type_of(context, term)?;
        let (_, written) = state.saturate(context, &ty, Unfold::Nothing)?;
        let mut keys = vec![Key::of(&state, &written)];
        if let Some(lower) = height(spine(&written).0).checked_sub(1) {
            let (_, unfolded) = state.saturate(context, &ty, Unfold::Above(lower))?;
            keys.push(Key::of(&state, &unfolded));
        }
        let (holes, conclusion) = state.saturate(context, &ty, Unfold::All)?;
        let start = state.metas_in(context, &conclusion);
        let determined = crate::auto::clusters::closure(&mut state, start);
        let premises =
            holes.iter().filter_map(meta_id).filter(|id| !determined.contains(id)).count();
        let equates =
            Family::of(&conclusion).is_some_and(|(family, _)| Some(&family.inductive) == equality);
        let plain =
            matches!(term.kind(), Kind::Constant(..) | Kind::Free(_)) && recursion(term).is_none();
        let equation = (equates && plain && premises == 0)
            .then(|| Axiom::new(term, &holes, &state.instantiate(&conclusion)));
        Ok(Candidate(Arc::new(Analysis {
            term: term.clone(),
            keys,
            premises,
            equation: equation.flatten(),
        })))
    }
}

impl Library {
    /// Makes `term` the preferred meaning of `name`.
    pub fn name(&mut self, name: impl Into<Name>, term: &Term) {
        let meanings = self.names.entry(name.into()).or_insert_with(|| Arc::new([]));
        *meanings = std::iter::once(term)
            .chain(meanings.iter().filter(|old| *old != term))
            .cloned()
            .collect();
    }

    /// The meanings of `name`, the preferred one first.
    pub fn meanings(&self, name: &str) -> &[Term] {
        self.names.get(name).map_or(&[], |meanings| meanings)
    }

    /// Every name, in no order.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.names.keys()
    }

    /// `name` as an expression, overloaded if it has several meanings.
    pub fn expr(&self, name: &str) -> Option<Expr> {
        let meanings = Some(self.meanings(name)).filter(|all| !all.is_empty())?;
        Some(Expr::overloaded(name, Vec::new(), meanings.iter().map(Expr::from).collect()))
    }

    pub(crate) fn principle(&self, name: &str) -> Result<Expr> {
        self.expr(name).ok_or_else(|| {
            Error::from(faults::MISSING_PRINCIPLE)
                .because(format!("it is {name}"))
                .about(&name.into())
        })
    }

    /// The equality that automation reasons with: the one that `rewrite_l` takes.
    pub(crate) fn equality(&self) -> Option<Inductive> {
        let Kind::Constant(constant, _) = self.meanings("rewrite_l").first()?.kind() else {
            return None;
        };
        let (mut ty, mut last) = (constant.ty(), None);
        while let Kind::Product(_, domain, codomain) = ty.kind() {
            (ty, last) = (codomain, Some(domain));
        }
        let (family, [_]) = Family::of(last?)? else { return None };
        (family.parameters.len() == 2 && family.constructors().count() == 1)
            .then_some(family.inductive)
    }

    /// Prepares a declaration for [`Library::add`].
    pub fn lemma(&self, term: &Term) -> Lemma {
        Lemma(Arc::new(Deferred {
            term: term.clone(),
            equality: self.equality(),
            analysed: OnceLock::new(),
        }))
    }

    /// Lets automation use a lemma, unless its conclusion is one of its own variables.
    pub fn add(&mut self, lemma: &Lemma) {
        if let Some(all) = std::mem::take(&mut self.all).get() {
            (self.filed, self.pending) = (all.clone(), Default::default());
        }
        self.pending.push_front_mut(lemma.clone());
    }

    /// The lemmas, filed. That is put off until automation asks, so a file of definitions never pays for it.
    pub(crate) fn tables(&self, signature: &Signature) -> Result<&Tables> {
        if let Some(all) = self.all.get() {
            return Ok(all);
        }
        let (mut all, state) = (self.filed.clone(), State::new(signature.clone()));
        for Lemma(lemma) in &self.pending.reverse() {
            let analyse = || {
                Candidate::new(&state, &Context::default(), &lemma.term, lemma.equality.as_ref())
            };
            let found = lemma.analysed.get().cloned().map_or_else(analyse, Ok)?;
            let found = lemma.analysed.get_or_init(|| found);
            found
                .0
                .keys
                .iter()
                .filter(|key| !key.is_any())
                .for_each(|key| all.lemmas.insert(key, found.clone()));
            if let Some(axiom) = &found.0.equation {
                all.equations = all.equations.with(axiom.clone());
            }
        }
        Ok(self.all.get_or_init(|| all))
    }
}
