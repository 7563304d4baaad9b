//! How an inductive block is described to the kernel.

use crate::syntax::global::Recursion;
use crate::{Constraint, Entry, Level, LevelContext, Name, Sort, Term, Variance};

/// A block of mutually defined types. Start from [`BlockSpec::new`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BlockSpec {
    /// The name of the block.
    pub name: Name,
    /// The parameters that all its types take.
    pub parameters: Vec<Entry>,
    /// Its types.
    pub families: Vec<FamilySpec>,
    /// How they recurse.
    pub recursion: Recursion,
    /// Its universe variables.
    pub levels: LevelContext,
    /// The variance of each of those, if it is cumulative.
    pub variance: Option<Vec<Variance>>,
    /// For each parameter that takes an argument, the global level at the end of its type if the
    /// sort of an instance is to be computed from the argument's. Empty if there is none.
    pub template: Vec<Option<Level>>,
    /// The upper bounds, as `level <= bound`, that an argument must keep in place of each level of
    /// `template`. With `None` it must be below that level itself, as until Coq 8.20.
    pub template_bounds: Option<Vec<Constraint>>,
    /// For each parameter of `template`, whether it is one of those that make an instance a
    /// proposition when they all are. With `None`, those are the ones that its sort is made of.
    pub template_quality: Option<Vec<bool>>,
    /// Whether its types are primitive records, which have projections and no `match`.
    pub primitive_record: bool,
    /// Whether a strict proposition with one constructor and no field eliminates into any sort.
    pub definitional_uip: bool,
}

/// One type of a block: `name : forall parameters indices, sort`.
#[derive(Clone, Debug)]
pub struct FamilySpec {
    /// Its name.
    pub name: Name,
    /// Its indices, under the parameters.
    pub indices: Vec<Entry>,
    /// Its sort.
    pub sort: Sort,
    /// Its constructors.
    pub constructors: Vec<ConstructorSpec>,
}

/// `name : forall parameters fields, family parameters indices`.
///
/// In its terms, [`Term::free`] of `i` is the `i`th type of the block, before any parameter.
#[derive(Clone, Debug)]
pub struct ConstructorSpec {
    /// Its name.
    pub name: Name,
    /// Its fields, under the parameters.
    pub fields: Vec<Entry>,
    /// The indices of its result, under the parameters and the fields.
    pub indices: Vec<Term>,
}

impl BlockSpec {
    /// A monomorphic inductive block, named after its first type.
    pub fn new(parameters: Vec<Entry>, families: Vec<FamilySpec>) -> BlockSpec {
        let name = families.first().map(|family| family.name.clone()).unwrap_or_default();
        BlockSpec { name, parameters, families, ..BlockSpec::default() }
    }

    /// Every term of the block.
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        let constructors = self.families.iter().flat_map(|family| &family.constructors);
        let entries = (self.parameters.iter())
            .chain(self.families.iter().flat_map(|family| &family.indices))
            .chain(constructors.clone().flat_map(|constructor| &constructor.fields));
        entries.flat_map(Entry::terms).chain(constructors.flat_map(|c| &c.indices))
    }
}
