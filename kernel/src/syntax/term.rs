//! Terms: immutable, shared, with de Bruijn indices.
//!
//! Any term can be built; only typing says whether it means something. Each node carries a
//! [`Summary`] of what lies below it, so that no pass has to walk a term to learn that.

use std::fmt;

use triomphe::Arc;

use crate::limits::with_stack;
use crate::{Constant, Constructor, Inductive, Instance, Level, Name, Projection, Quality, Sort};

/// A bound variable: the number of binders between it and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index(pub u32);

/// A variable that no binder of the term binds: a position in a list given beside the term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position(pub u32);

/// A metavariable. No declaration may contain one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MetaId(pub u32);

/// A term or a type. Cloning shares it.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    kind: Kind,
    summary: Summary,
}

/// The forms of a term.
#[derive(Clone)]
#[non_exhaustive]
pub enum Kind {
    /// A bound variable.
    Var(Index),
    /// An entry of a proof's context, or a type of the inductive block being declared.
    Free(Position),
    /// A sort.
    Sort(Sort),
    /// A constant, at some universes.
    Constant(Constant, Instance),
    /// An inductive type, at some universes.
    Inductive(Inductive, Instance),
    /// A constructor, at some universes.
    Constructor(Constructor, Instance),
    /// A function and its arguments.
    App(Term, Box<[Term]>),
    /// `fun name : domain => body`.
    Lambda(Name, Term, Term),
    /// `forall name : domain, codomain`.
    Product(Name, Term, Term),
    /// `let name : type := value in body`, in that order.
    Let(Name, Term, Term, Term),
    /// `term : type`.
    Cast(Term, Term, CastKind),
    /// Case analysis.
    Match(Box<Match>),
    /// One of several mutually recursive or corecursive functions.
    Fix(Box<Fix>),
    /// A field of a primitive record.
    Project(Projection, Term),
    /// A 63-bit integer.
    Int(u64),
    /// A binary64 number.
    Float(f64),
    /// A persistent array.
    Array(Box<Array>),
    /// A metavariable, with the terms of its local substitution. A [`Hook`](crate::Hook) reads them.
    Hole(MetaId, Box<[Term]>),
    /// A primitive string, of bytes.
    String(std::sync::Arc<[u8]>),
}

/// How a cast is best checked. Both kinds accept the same terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CastKind {
    /// Unfold as little as possible.
    Default,
    /// Unfold everything, as for Coq's VM and native casts.
    Compute,
}

/// A term under some binders whose types are known from elsewhere.
#[derive(Clone)]
pub struct Scope {
    /// The binders, the outermost first.
    pub names: Box<[Name]>,
    /// The term.
    pub body: Term,
}

/// `match scrutinee as x in inductive parameters indices return motive with branches end`.
#[derive(Clone)]
pub struct Match {
    /// The type of the scrutinee.
    pub inductive: Inductive,
    /// Its universes.
    pub instance: Instance,
    /// Its parameters.
    pub parameters: Box<[Term]>,
    /// The type of the result, under the indices (with their local definitions) and `x`.
    pub motive: Scope,
    /// What is analysed.
    pub scrutinee: Term,
    /// For each constructor, the result under its fields (with their local definitions).
    pub branches: Box<[Scope]>,
}

impl Match {
    /// Every subterm but the scrutinee, with the number of binders that it lies under.
    pub(crate) fn clauses(&self) -> impl Iterator<Item = (&Term, u32)> {
        let scopes = std::iter::once(&self.motive).chain(&self.branches);
        let parameters = self.parameters.iter().map(|parameter| (parameter, 0));
        parameters.chain(scopes.map(|scope| (&scope.body, scope.names.len() as u32)))
    }
}

/// `fix f₁ … with fₙ … for selected`, or the same with `cofix`.
#[derive(Clone)]
pub struct Fix {
    /// The functions. Each body is under a binder for each of them, the first outermost.
    pub functions: Box<[Function]>,
    /// Which of them this term is.
    pub selected: usize,
}

/// One function of a [`Fix`].
#[derive(Clone)]
pub struct Function {
    /// Its name.
    pub name: Name,
    /// Its type, outside the binders of the block.
    pub ty: Term,
    /// Its body.
    pub body: Term,
    /// The argument it recurses on, counted from 0; `None` makes it corecursive.
    pub decreasing: Option<usize>,
}

/// `[| elements | default : element_type |]`.
#[derive(Clone)]
pub struct Array {
    /// The universe of the element type.
    pub level: Level,
    /// The type of the elements.
    pub element_type: Term,
    /// The elements.
    pub elements: Box<[Term]>,
    /// What is read outside the bounds.
    pub default: Term,
}

/// What a term contains, computed when it is built.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    /// Bit `i` is set if index `i` may be free. The last bit stands for all greater indices.
    pub used: u64,
    /// One more than the greatest free index.
    pub bound: u32,
    /// The depth, the positions, the branching and the facts below. So a node fills one cache line.
    packed: u32,
}

/// The bits for one more than the greatest position; all are set if that is too large for them.
const POSITIONS: u32 = 0x3F << 8;
const DEPTH_SHIFT: u32 = 14;

const _: () = assert!(size_of::<Node>() <= 56);

macro_rules! facts {
    ($($(#[$doc:meta])* $fact:ident $bit:ident = $value:literal,)*) => {$(
        const $bit: u32 = $value;

        impl Summary {
            $(#[$doc])*
            #[inline]
            pub fn $fact(&self) -> bool {
                self.packed & $bit != 0
            }
        }
    )*};
}

facts! {
    /// Whether `used` may have bits set for indices that are not free.
    approximate APPROXIMATE = 1,
    /// Whether it mentions a universe or sort variable of its declaration.
    level_variables LEVEL_VARIABLES = 2,
    metas METAS = 4,
    /// Whether `SProp` can be reached from here, through declarations too.
    strict STRICT = 8,
}

impl Summary {
    #[inline]
    fn depth(&self) -> u32 {
        self.packed >> DEPTH_SHIFT
    }

    #[inline]
    pub fn positions(&self) -> bool {
        self.packed & POSITIONS != 0
    }

    /// Its Strahler number, up to 15: as a tree it has at least 2 to this power leaves.
    #[inline]
    fn branching(&self) -> u32 {
        self.packed >> 4 & 0xF
    }

    /// Whether it is so large as a tree that it must not be walked as one.
    #[inline]
    pub fn is_bushy(&self) -> bool {
        self.branching() >= 12
    }

    #[inline]
    fn note(&mut self, fact: u32, holds: bool) {
        self.packed |= if holds { fact } else { 0 };
    }

    #[inline]
    fn note_instance(&mut self, instance: &Instance) {
        if !instance.is_empty() {
            self.note(LEVEL_VARIABLES, instance.has_variables());
            self.note(STRICT, instance.qualities().contains(&Quality::SProp));
        }
    }

    #[inline]
    fn of(kind: &Kind) -> Summary {
        let mut summary = Summary::default();
        match kind {
            Kind::Var(Index(index)) => {
                summary.used = 1 << (*index).min(63);
                summary.bound = index.saturating_add(1);
                summary.note(APPROXIMATE, *index >= 63);
            }
            Kind::Free(Position(at)) => summary.packed = ((*at).min(62) + 1) << 8,
            Kind::Hole(..) => summary.note(METAS, true),
            Kind::Sort(sort) => {
                summary.note(STRICT, *sort == Sort::SProp);
                summary.note(LEVEL_VARIABLES, sort.levels().any(Level::is_variable));
                summary.note(LEVEL_VARIABLES, sort.quality().as_bound().is_some());
            }
            Kind::Constant(_, instance)
            | Kind::Inductive(_, instance)
            | Kind::Constructor(_, instance) => summary.note_instance(instance),
            Kind::Match(case) => summary.note_instance(&case.instance),
            Kind::Array(array) => summary.note(LEVEL_VARIABLES, array.level.is_variable()),
            _ => {}
        }
        summary.note(STRICT, kind.header().is_some_and(|header| header.strict));
        kind.for_each_child(|child, binders| summary.include(child.summary(), binders));
        summary
    }

    #[inline]
    fn include(&mut self, child: &Summary, binders: u32) {
        let bound = child.bound.saturating_sub(binders);
        if bound > 0 {
            // The arithmetic shift spreads the last bit over the indices it may stand for.
            let shifted = (child.used as i64 >> binders.min(63)) as u64;
            self.used |= shifted & (u64::MAX >> (64 - bound.min(64)));
            self.bound = self.bound.max(bound);
            self.note(APPROXIMATE, child.approximate());
        }
        let facts = self.packed | child.packed & (LEVEL_VARIABLES | METAS | STRICT);
        let depth = self.depth().max(child.depth() + 1).min(u32::MAX >> DEPTH_SHIFT);
        let positions = (self.packed & POSITIONS).max(child.packed & POSITIONS);
        let tie = self.depth() > 0 && self.branching() == child.branching();
        let branching = (self.branching().max(child.branching()) + u32::from(tie)).min(15);
        self.packed = depth << DEPTH_SHIFT | positions | branching << 4 | facts & 0xF;
    }
}

impl Term {
    /// Builds a term of any form.
    #[inline]
    pub fn new(kind: Kind) -> Term {
        Term(Arc::new(Node { summary: Summary::of(&kind), kind }))
    }

    /// The form of the term.
    #[inline]
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The bound variable with this de Bruijn index.
    pub fn var(index: u32) -> Term {
        Term::new(Kind::Var(Index(index)))
    }

    /// The free variable at this position.
    pub fn free(position: u32) -> Term {
        Term::new(Kind::Free(Position(position)))
    }

    /// A sort.
    pub fn sort(sort: Sort) -> Term {
        Term::new(Kind::Sort(sort))
    }

    /// `self` applied to `arguments`.
    pub fn apply(&self, arguments: impl IntoIterator<Item = Term>) -> Term {
        let arguments: Box<[Term]> = arguments.into_iter().collect();
        match self.kind() {
            _ if arguments.is_empty() => self.clone(),
            Kind::App(head, first) => {
                Term::new(Kind::App(head.clone(), first.iter().cloned().chain(arguments).collect()))
            }
            _ => Term::new(Kind::App(self.clone(), arguments)),
        }
    }

    /// `fun name : domain => body`.
    pub fn lambda(name: impl Into<Name>, domain: Term, body: Term) -> Term {
        Term::new(Kind::Lambda(name.into(), domain, body))
    }

    /// `forall name : domain, codomain`.
    pub fn product(name: impl Into<Name>, domain: Term, codomain: Term) -> Term {
        Term::new(Kind::Product(name.into(), domain, codomain))
    }

    /// The length of the longest path from the term to a leaf, up to 2¹⁸ − 1.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.summary().depth()
    }

    /// How many binders must stand around the term for all its indices to be bound.
    #[inline]
    pub fn binders_needed(&self) -> u32 {
        self.summary().bound
    }

    /// A number that every position in the term is below. Up to 62 it is the least one.
    #[inline]
    pub fn positions_needed(&self) -> u32 {
        let bits = self.summary().packed & POSITIONS;
        if bits == POSITIONS { u32::MAX } else { bits >> 8 }
    }

    /// Whether the term has a metavariable.
    #[inline]
    pub fn has_metas(&self) -> bool {
        self.summary().metas()
    }

    /// The former name of [`Term::has_metas`].
    #[deprecated(note = "renamed to `has_metas`")]
    pub fn has_holes(&self) -> bool {
        self.has_metas()
    }

    #[inline]
    pub(crate) fn summary(&self) -> &Summary {
        &self.0.summary
    }

    /// The summary of what a closure of this term stands for: for a match, only its clauses.
    pub(crate) fn closure_summary(&self) -> Summary {
        let Kind::Match(case) = self.kind() else { return *self.summary() };
        let mut summary = Summary { used: 0, bound: 0, ..*self.summary() };
        case.clauses().for_each(|(clause, binders)| summary.include(clause.summary(), binders));
        summary
    }

    /// Identifies this node for as long as it lives.
    #[inline]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Whether a walk can come to this node by two paths.
    #[inline]
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Runs `work`, which recurses on this term, with enough native stack.
    #[inline]
    pub fn descend<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.depth() > 16 { with_stack(work) } else { work() }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.summary.depth() > 16 {
            with_stack(|| self.kind = Kind::Int(0));
        }
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Term(depth {})", self.depth())
    }
}

/// One entry of a telescope: a variable, or a local definition.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its name.
    pub name: Name,
    /// Its type, under the entries before it.
    pub ty: Term,
    /// Its value, if it is a local definition.
    pub value: Option<Term>,
}

impl Entry {
    /// A variable of type `ty`.
    pub fn new(name: impl Into<Name>, ty: Term) -> Entry {
        Entry { name: name.into(), ty, value: None }
    }

    /// `forall entries, conclusion`.
    pub(crate) fn generalise(entries: &[Entry], conclusion: Term) -> Term {
        entries.iter().rfold(conclusion, |inner, Entry { name, ty, value }| match value {
            None => Term::product(name.clone(), ty.clone(), inner),
            Some(value) => Term::new(Kind::Let(name.clone(), ty.clone(), value.clone(), inner)),
        })
    }

    /// How many of `entries` take an argument.
    pub(crate) fn arity(entries: &[Entry]) -> usize {
        entries.iter().filter(|entry| entry.value.is_none()).count()
    }

    /// The terms of the entry.
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.ty).chain(&self.value)
    }
}
