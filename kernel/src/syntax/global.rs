//! Declarations that have entered an environment.
//!
//! A term holds the declarations it mentions, and only a [`Checker`](crate::Checker) can make one.
//! So a declaration can mention only older ones, and two are the same only if they are one object.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::derived::{Shape, Template, UnusedArguments};
use crate::limits::with_stack;
use crate::primitive::signature::Primitive;
use crate::{
    Basis, Entry, Instance, Kind, Layer, LevelContext, Name, ProofArguments, Quality,
    QualityContext, Sort, SortVariable, Squash, Term, Variance,
};

/// A moment in the history of an environment. Later declarations have later moments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Moment(pub(crate) u64);

/// What constants and inductive blocks have in common.
pub(crate) struct Header {
    pub name: Name,
    pub moment: Moment,
    /// The universe constraints it was checked under. The built-in types need none.
    pub layer: Option<Layer>,
    pub qualities: QualityContext,
    pub levels: LevelContext,
    /// The declarations that its terms mention, an opaque proof included.
    pub uses: Box<[Global]>,
    /// How many of the first of these are mentioned outside an opaque proof.
    pub visible_uses: usize,
    /// How it was admitted, an opaque proof excluded.
    pub basis: Basis,
    /// Whether `SProp` can be reached from it.
    pub strict: bool,
    pub realisation: OnceLock<Realisation>,
}

/// That a declaration stands for an older one.
pub(crate) struct Realisation {
    pub image: Global,
    /// How that was shown, and under which constraints.
    pub basis: Basis,
    pub layer: Layer,
}

impl Header {
    /// The instance that gives each of its variables itself.
    pub fn identity(&self) -> Instance {
        let bound = |index| Quality::Variable(SortVariable::bound(index));
        let qualities: Vec<Quality> = (0..self.qualities.variables).map(bound).collect();
        Instance::new(&qualities, &self.levels.identity())
    }
}

impl Drop for Header {
    /// Its terms are dropped first, so it is here that a long chain of declarations recurses.
    fn drop(&mut self) {
        with_stack(|| (self.uses, self.realisation) = Default::default());
    }
}

/// A definition, a theorem, an assumption or a primitive.
#[derive(Clone)]
pub struct Constant(pub(crate) Arc<ConstantData>);

pub(crate) struct ConstantData {
    pub ty: Term,
    pub body: Body,
    /// The quality of its type, if that can be `SProp` at some instance.
    pub quality: Option<Quality>,
    pub proofs: ProofArguments,
    pub height: u32,
    /// The arguments that its definition ignores, once conversion has asked.
    pub unused: OnceLock<UnusedArguments>,
    pub header: Header,
}

pub(crate) enum Body {
    Assumed,
    Defined(Term),
    /// How the proof was admitted; empty while its job is outstanding. Instances share it.
    Opaque(Arc<OnceLock<Basis>>),
    Operation(Operation),
    BuiltinType,
}

/// A block of mutually inductive or coinductive types.
#[derive(Clone)]
pub struct Block(pub(crate) Arc<BlockData>);

/// The terms of constructors lie under one binder for each type of the block, then the parameters.
pub(crate) struct BlockData {
    pub recursion: Recursion,
    pub parameters: Box<[Entry]>,
    /// The number of parameters that take an argument.
    pub arity: usize,
    /// How many of the first parameters are the same in every recursive occurrence.
    pub uniform: usize,
    pub variance: Option<Box<[Variance]>>,
    pub template: Option<Template>,
    pub families: Box<[Family]>,
    pub constructors: Box<[ConstructorData]>,
    /// Not empty just if the types are primitive records.
    pub projections: Box<[ProjectionData]>,
    /// Whether a value of its types equals its constructor applied to its projections.
    pub eta: bool,
    /// Where recursion occurs. The first shapes are those of the families.
    pub shapes: Box<[Shape]>,
    pub header: Header,
}

#[derive(Clone)]
pub(crate) struct Family {
    pub name: Name,
    pub ty: Term,
    pub indices: Box<[Entry]>,
    pub sort: Sort,
    pub constructors: std::ops::Range<u16>,
    pub projections: std::ops::Range<u16>,
    pub squash: Squash,
    /// Whether a match on it is decided by the scrutinee's type, its value being irrelevant.
    pub matched_by_type: bool,
    pub proofs: ProofArguments,
}

#[derive(Clone)]
pub(crate) struct ConstructorData {
    pub name: Name,
    pub family: u16,
    /// Its place among the constructors of its family.
    pub rank: u16,
    pub ty: Term,
    pub fields: Box<[Entry]>,
    /// The number of fields that take an argument.
    pub arity: usize,
    pub indices: Box<[Term]>,
    pub proofs: ProofArguments,
}

pub(crate) struct ProjectionData {
    pub name: Name,
    pub family: u16,
    /// Its place among the fields that take an argument.
    pub rank: u16,
    /// The quality of its type, over the variables of the block.
    pub quality: Quality,
}

/// One type of a [`Block`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inductive {
    pub(crate) block: Block,
    pub(crate) number: u16,
}

/// A constructor of an [`Inductive`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub(crate) block: Block,
    pub(crate) number: u16,
}

/// A field of a primitive record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Projection {
    pub(crate) block: Block,
    pub(crate) number: u16,
}

/// Any declaration.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Global {
    /// A constant.
    Constant(Constant),
    /// An inductive block.
    Block(Block),
}

impl Global {
    /// The name it was declared with.
    pub fn name(&self) -> &Name {
        &self.header().name
    }

    pub(crate) fn address(&self) -> usize {
        match self {
            Global::Constant(constant) => constant.address(),
            Global::Block(block) => block.address(),
        }
    }

    pub(crate) fn header(&self) -> &Header {
        match self {
            Global::Constant(constant) => &constant.0.header,
            Global::Block(block) => &block.0.header,
        }
    }
}

impl Constant {
    /// The constant as a term, if it has no universe variables.
    pub fn term(&self) -> Term {
        Term::new(Kind::Constant(self.clone(), Instance::default()))
    }

    /// Its type.
    pub fn ty(&self) -> &Term {
        &self.0.ty
    }

    /// Whether it is a primitive operation.
    pub fn is_primitive(&self) -> bool {
        matches!(self.0.body, Body::Operation(_))
    }

    /// One more than the greatest height of what it mentions, if it is a definition and no
    /// cofixpoint; otherwise 0.
    pub fn height(&self) -> u32 {
        self.0.height
    }

    /// What it unfolds to, if it is a definition.
    #[inline]
    pub fn definition(&self) -> Option<&Term> {
        match &self.0.body {
            Body::Defined(body) => Some(body),
            _ => None,
        }
    }
}

impl Block {
    /// The type at `index` in the block.
    pub fn inductive(&self, index: usize) -> Option<Inductive> {
        (index < self.0.families.len())
            .then(|| Inductive { block: self.clone(), number: index as u16 })
    }

    /// How its types recurse.
    pub fn recursion(&self) -> Recursion {
        self.0.recursion
    }

    /// Whether it is a primitive record whose values equal its constructor at their projections.
    pub fn has_eta(&self) -> bool {
        self.0.eta
    }

    /// Whether a match on one of its strict proofs can tell that two indices are equal, so that
    /// uniqueness of identity proofs holds of it by computation.
    pub fn has_definitional_uip(&self) -> bool {
        let is_equality =
            |family: &Family| family.matched_by_type && family.constructors.len() == 1;
        self.0.families.iter().any(is_equality)
    }

    /// The parameters of its types.
    pub fn parameters(&self) -> &[Entry] {
        &self.0.parameters
    }

    #[inline]
    pub(crate) fn family(&self, number: u16) -> &Family {
        &self.0.families[usize::from(number)]
    }

    #[inline]
    pub(crate) fn constructor(&self, number: u16) -> &ConstructorData {
        &self.0.constructors[usize::from(number)]
    }

    #[inline]
    pub(crate) fn projection(&self, number: u16) -> &ProjectionData {
        &self.0.projections[usize::from(number)]
    }
}

impl Inductive {
    /// Its name.
    pub fn name(&self) -> &Name {
        &self.family().name
    }

    /// The type as a term, if it has no universe variables.
    pub fn term(&self) -> Term {
        Term::new(Kind::Inductive(self.clone(), Instance::default()))
    }

    /// The block that it is in.
    pub fn block(&self) -> &Block {
        &self.block
    }

    /// Its place in the block.
    pub fn rank(&self) -> usize {
        self.number.into()
    }

    /// `forall parameters indices, sort`.
    pub fn ty(&self) -> &Term {
        &self.family().ty
    }

    /// Its indices, under the parameters.
    pub fn indices(&self) -> &[Entry] {
        &self.family().indices
    }

    /// Its sort.
    pub fn sort(&self) -> &Sort {
        &self.family().sort
    }

    /// Whether a match on it may return a value of any sort, at every instance.
    pub fn eliminates_anywhere(&self) -> bool {
        self.family().squash == Squash::Never
    }

    /// At which instances a match on it may not return a value of any sort.
    pub fn squash(&self) -> &Squash {
        &self.family().squash
    }

    /// Its constructor at `rank`, counted from 0.
    pub fn constructor(&self, rank: usize) -> Option<Constructor> {
        let number = self.family().constructors.clone().nth(rank)?;
        Some(Constructor { block: self.block.clone(), number })
    }

    /// Its projection at `rank`, counted from 0, if it is a primitive record.
    pub fn projection(&self, rank: usize) -> Option<Projection> {
        let number = self.family().projections.clone().nth(rank)?;
        Some(Projection { block: self.block.clone(), number })
    }

    #[inline]
    pub(crate) fn family(&self) -> &Family {
        self.block.family(self.number)
    }
}

impl Constructor {
    /// Its name.
    pub fn name(&self) -> &Name {
        &self.block.constructor(self.number).name
    }

    /// The constructor as a term, if it has no universe variables.
    pub fn term(&self) -> Term {
        Term::new(Kind::Constructor(self.clone(), Instance::default()))
    }

    /// Its place among the constructors of its type.
    pub fn rank(&self) -> usize {
        self.block.constructor(self.number).rank.into()
    }

    /// Its type, under one binder for each type of the block.
    pub fn ty(&self) -> &Term {
        &self.block.constructor(self.number).ty
    }

    /// Its fields, under the same binders and then the parameters.
    pub fn fields(&self) -> &[Entry] {
        &self.block.constructor(self.number).fields
    }

    /// The indices of its result, under the same binders and then the fields.
    pub fn indices(&self) -> &[Term] {
        &self.block.constructor(self.number).indices
    }

    /// The type that it builds.
    pub fn inductive(&self) -> Inductive {
        Inductive { block: self.block.clone(), number: self.block.constructor(self.number).family }
    }
}

impl Projection {
    /// Its name.
    pub fn name(&self) -> &Name {
        &self.block.projection(self.number).name
    }

    /// Its place among the projections of its record.
    pub fn rank(&self) -> usize {
        self.block.projection(self.number).rank.into()
    }
}

macro_rules! handle {
    ($handle:ident) => {
        impl $handle {
            /// The name it was declared with.
            pub fn name(&self) -> &Name {
                &self.0.header.name
            }

            /// Its universe variables and their constraints.
            pub fn levels(&self) -> &LevelContext {
                &self.0.header.levels
            }

            /// Its sort variables and their constraints.
            pub fn qualities(&self) -> &QualityContext {
                &self.0.header.qualities
            }

            /// The instance that gives each of its sort and universe variables itself.
            pub fn identity(&self) -> Instance {
                self.0.header.identity()
            }

            #[inline]
            pub(crate) fn address(&self) -> usize {
                Arc::as_ptr(&self.0) as usize
            }
        }

        impl PartialEq for $handle {
            #[inline]
            fn eq(&self, other: &$handle) -> bool {
                self.address() == other.address()
            }
        }

        impl Eq for $handle {}

        impl Hash for $handle {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.address().hash(state);
            }
        }

        impl fmt::Debug for $handle {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.name().fmt(f)
            }
        }

        impl From<$handle> for Global {
            fn from(handle: $handle) -> Global {
                Global::$handle(handle)
            }
        }
    };
}

handle!(Constant);
handle!(Block);

/// How the types of a block may mention themselves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Recursion {
    /// Their values are well founded.
    #[default]
    Inductive,
    /// Their values may be infinite.
    Coinductive,
    /// They may not. A primitive record of this kind has eta, if it has a relevant field.
    None,
}

/// A primitive, with the inductive type that it returns, if it does.
pub(crate) struct Operation {
    pub primitive: Primitive,
    pub result: Option<Inductive>,
}
