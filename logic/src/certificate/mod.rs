//! Turning what a search found into proofs, which the kernel checks.
//!
//! Nothing here is trusted. A success is replayed from its steps ([`right`]); a failure is a case
//! analysis that meets no solution ([`left`]). Each entry of the table becomes one lemma
//! ([`lemmas`]), or one case of an invariant if it is in a loop ([`invariant`]).
//!
//! The idea is from Heath, *Partially Justifying an Implementation of Tabling in an Extension of the
//! Propositional Horn Fragment of Bedwyr v1.4* (2014): a finished table holds a proof, once its loops
//! are read as an induction or a coinduction.
//!
//! Take the edges `a → b` and `b → a`, an inductive `reach`, and the goal `reach a c`. The search tries
//! `reach b c`, which comes back to `reach a c`: a loop, so both fail. The invariant is the set of those
//! two atoms. One lemma shows that a clause can derive a member of the set only from a member; by
//! induction on derivations none holds, and that is the proof of `reach a c → False`.

mod acyclicity;
mod counterexample;
mod declaration;
mod equality;
mod expr;
mod family;
mod invariant;
mod inversion;
mod left;
mod lemmas;
mod lowering;
mod narrowing;
mod principle;
mod proposition;
mod right;
pub(crate) mod signature;

use std::cell::Cell;
use std::rc::Rc;

use plumbago_kernel::{Constant, Entry, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use self::expr::{Binder, Binding};
pub(crate) use self::expr::{Data, Expr};
pub(crate) use self::family::{Family, Names};
use self::left::{Agenda, Hypothesis};
use self::proposition::View;
use self::signature::Signature;
use crate::limits::{CERTIFICATE_STEPS, LEMMA_DEPTH, with_stack};
use crate::search::program::{ComponentId, Goal, Junction, PredicateId, SortId};
use crate::search::store::Side;
use crate::search::table::{EntryId, GroupId, Step};
use crate::search::values::{Symbol, Value};
use crate::search::{Engine, Solution};
use crate::target::Output;
use crate::{Declaration, Error, Fault, Result};

/// A theorem that the kernel has checked, which rests on no axiom.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certificate {
    /// The goal if it holds, and `goal -> Falsity` if it fails.
    pub theorem: Constant,
    /// What was declared for it, in order, ending with the theorem. It may also use what was
    /// declared for the earlier certificates of its file.
    pub declarations: Vec<Declaration>,
    /// How many nodes the terms of those have.
    pub size: u64,
}

/// The values of the slots of a clause or a goal.
type Frame = Rc<[Value]>;

/// The error for a draft that cannot be made to follow the search.
fn replay_failed() -> Error {
    Fault::Uncertified.because("the search ended, but no proof could be made of its result")
}

/// Declarations, each under what it is about. None depends on the draft at hand.
#[derive(Default)]
struct Cache {
    binder_names: FxHashMap<(char, u32), Name>,
    junctions: FxHashMap<(Junction, usize), Data>,
    existentials: FxHashMap<SortId, Data>,
    equalities: FxHashMap<SortId, equality::Equality>,
    inductions: FxHashMap<SortId, [Expr; 2]>,
    recognisers: FxHashMap<Symbol, Expr>,
    injections: FxHashMap<(Symbol, usize), Expr>,
    /// By predicate, argument, and whether it is for the annotated predicate.
    indexes: FxHashMap<(PredicateId, usize, bool), narrowing::Index>,
    key_counts: FxHashMap<PredicateId, Vec<usize>>,
    annotations: FxHashMap<ComponentId, Vec<Data>>,
    hypotheses: FxHashMap<ComponentId, Data>,
    principles: FxHashMap<PredicateId, Expr>,
    lemmas: FxHashMap<EntryId, Expr>,
    loops: FxHashMap<GroupId, invariant::Loop>,
    done: FxHashSet<GroupId>,
}

/// The state of the lemma that is being drafted.
#[derive(Default)]
struct Draft {
    /// The entry that it is about.
    current: Option<(EntryId, GroupId)>,
    steps: std::vec::IntoIter<Step>,
    facts: equality::Facts,
    /// The sort of each logic variable of the store.
    sorts: Vec<SortId>,
    generics: counterexample::Generics,
    missing: Vec<GroupId>,
    locals: Cell<u32>,
    depth: u32,
}

/// An engine, with all that has been declared about its program.
pub(crate) struct Certifier {
    pub engine: Engine,
    pub output: Output,
    pub signature: Signature,
    /// The variables that the signature mentions, as a telescope.
    base: Vec<Entry>,
    /// Whether large ground terms get definitions. They do not in the file's own declarations.
    names_terms: bool,
    /// The size of the declarations that have not been taken.
    nodes: u64,
    cache: Cache,
    draft: Draft,
}

impl Certifier {
    pub fn new(
        engine: Engine,
        output: Output,
        signature: Signature,
        base: Vec<Entry>,
    ) -> Certifier {
        Certifier {
            engine,
            output,
            signature,
            base,
            cache: Cache::default(),
            draft: Draft::default(),
            names_terms: false,
            nodes: 0,
        }
    }

    /// Proves `goal` at a solution, for all values of the variables that this leaves open; or
    /// without one, that it holds for no values of its variables.
    pub fn certify(
        &mut self,
        name: &str,
        goal: &Goal,
        solution: Option<&Solution>,
    ) -> Result<Certificate> {
        self.engine.begin_with(CERTIFICATE_STEPS);
        self.draft.missing.clear();
        self.names_terms = true;
        let theorem = loop {
            match self.scratch(|this| this.attempt_goal(name, goal, solution))? {
                Some(theorem) => break theorem,
                None => self.supply()?,
            }
        };
        let size = self.nodes;
        Ok(Certificate { theorem, declarations: self.take_declarations(), size })
    }

    /// The empty type that failures are proved to imply.
    pub fn empty_type(&mut self) -> Result<plumbago_kernel::Inductive> {
        Ok(self.junction(Junction::Or, vec![])?.inductive)
    }

    /// The equality on the first sort, if it has been needed.
    pub fn declared_equality(&self) -> Option<plumbago_kernel::Inductive> {
        self.cache
            .equalities
            .get(&SortId::default())
            .map(|equality| equality.data.inductive.clone())
    }

    /// The declarations made since they were last taken.
    pub fn take_declarations(&mut self) -> Vec<Declaration> {
        self.nodes = 0;
        std::mem::take(&mut self.output.declarations)
    }

    fn attempt_goal(
        &mut self,
        name: &str,
        goal: &Goal,
        solution: Option<&Solution>,
    ) -> Result<Option<Constant>> {
        (self.draft.current, self.draft.generics) = Default::default();
        let bound: Vec<_> = goal.variables.iter().map(|(slot, sort, _)| (*slot, *sort)).collect();
        let empty = vec![Value::NONE; goal.slots as usize];
        let (locals, claim, proof) = match solution {
            Some(solution) => {
                // Goals with variables are over one sort.
                let (open, locals): (Vec<_>, Vec<_>) =
                    (0..solution.open).map(|_| self.eigenvariable(SortId::default())).unzip();
                let values = self.instantiate(&solution.values, &open);
                let frame = Self::extend(&empty, bound.iter().map(|(slot, _)| *slot).zip(values));
                let proof = self
                    .following(solution.steps.clone(), |this| this.right(goal.formula, &frame))?;
                (locals, self.proposition(goal.formula, &frame, None)?, proof)
            }
            None => {
                let ((frame, mut locals), given, sequent) =
                    (self.open(&empty, &bound), self.local('h'), self.refutation()?);
                locals.push((given, self.proposition(goal.formula, &frame, None)?));
                let agenda = Agenda::new().push_front(Hypothesis::Formula(
                    goal.formula,
                    frame,
                    given.into(),
                ));
                let proof = self.left(&agenda, &sequent)?;
                (locals, sequent.goal, proof)
            }
        };
        let complete = self.draft.missing.is_empty();
        complete
            .then(|| self.declare(name, &claim.products(&locals), &proof.lambdas(&locals), true))
            .transpose()
    }

    /// Runs `work`, and forgets the variables that it made.
    fn scratch<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.engine.store.mark();
        let result = work(self);
        self.engine.store.undo(mark);
        self.draft.locals.set(0);
        result
    }

    /// Counts a step.
    fn tick(&mut self) -> Result<()> {
        self.engine.store.values.work += 1;
        // A draft holds about this many bytes for each binder that it has made.
        let held = self.draft.locals.get() as usize * 256;
        if self.engine.store.values.work.is_multiple_of(16) {
            self.engine.check_limits(held)
        } else {
            Ok(())
        }
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.tick()?;
        if self.draft.depth >= LEMMA_DEPTH {
            let reason =
                format!("a lemma of the certificate is nested more than {LEMMA_DEPTH} deep");
            return Err(Fault::Limit.because(reason));
        }
        self.draft.depth += 1;
        let result = with_stack(|| work(self));
        self.draft.depth -= 1;
        result
    }

    fn local(&self, letter: char) -> Binder {
        Binder::Local(self.draft.locals.replace(self.draft.locals.get() + 1), letter)
    }

    fn eigenvariable(&mut self, sort: SortId) -> (Value, Binding) {
        let variable = self.engine.store.next_variable();
        (self.engine.store.fresh(Side::Left), (Binder::Eigen(variable), self.signature.ty(sort)))
    }

    /// An eigenvariable of each of `sorts`.
    fn locals(&mut self, sorts: &[SortId]) -> Vec<Binding> {
        sorts.iter().map(|sort| self.eigenvariable(*sort).1).collect()
    }

    fn witness(&mut self, sort: SortId) -> Value {
        self.draft.sorts.resize(self.engine.store.next_variable().index(), sort);
        self.draft.sorts.push(sort);
        self.engine.store.fresh(Side::Right)
    }

    fn instantiate(&mut self, templates: &[Value], frame: &[Value]) -> Vec<Value> {
        self.engine.store.values.instantiate_all(templates, frame)
    }

    /// How calls are read in the draft at hand.
    fn view(&self) -> Option<Rc<View>> {
        self.sets().map(|sets| sets.view.clone())
    }

    /// The family that `predicate` is unfolded in: the annotated one inside a loop of its own.
    fn family(&self, predicate: PredicateId) -> Family {
        match self
            .sets()
            .filter(|sets| sets.view.component == self.engine.program[predicate].component)
        {
            Some(sets) => Family::from(sets.families[self.position(predicate)].clone()),
            None => self.signature.predicates[&predicate].clone(),
        }
    }
}
