//! How the files of each version differ, as data.
//!
//! Each layout is that of the version before it, with what changed. The reference is
//! `checker/values.ml` in Rocq's sources. A [`Record`] says how long a record is as well as where
//! its fields are, so a file of another layout is refused and not misread.

use plumbago_kernel::BuiltinType;

use super::version::Version;
use crate::error::Malformed;
use crate::marshal::{Parsed, Value};

/// The number of fields of a record, and the places of the `N` that are read.
#[derive(Clone, Copy)]
pub(crate) struct Record<const N: usize>(usize, [usize; N]);

impl<const N: usize> Record<N> {
    #[inline(always)]
    pub fn read<'s>(&self, record: Value<'s>) -> Parsed<[Value<'s>; N]> {
        record.select(self.0, &self.1).ok_or(Malformed("a record of this version of Coq"))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// Whether there are the segments `universes` and `tasks`, for proofs that are compiled apart.
    pub late_proofs: bool,
    /// Name, dependencies.
    pub summary: Record<2>,
    /// Name, module, universes, dependencies.
    pub library: Record<4>,
    pub global_sorts: GlobalSorts,
    /// The field of a library that says whether it allows rewrite rules.
    pub library_flags: Option<Record<1>>,

    /// Whether an instance, and the binders of a polymorphic declaration, begin with qualities.
    pub qualities: bool,
    /// Whether the constraints of a polymorphic declaration begin with eliminations.
    pub eliminations: bool,
    /// Whether there are primitive strings. Their tag is then the one that arrays had.
    pub strings: bool,
    /// The inductive type of a match.
    pub case_info: Record<1>,
    /// Whether the motive of a match is paired with its relevance.
    pub motive_relevance: bool,
    /// Projection, record.
    pub projection_term: Record<2>,
    /// Inductive type, rank.
    pub projection: Record<2>,

    /// Guard, positivity, universes, unfolding oracle, definitional UIP.
    pub flags: Record<5>,
    /// The flag that makes `SProp` cumulative.
    pub cumulative_sprop: Option<Record<1>>,
    /// The levels of constants.
    pub oracle: Record<1>,
    pub primitives: usize,
    pub builtin_types: &'static [BuiltinType],
    /// Whether there are symbols and rewrite rules. The tag of rules is the one that modules had.
    pub rewrite_rules: bool,

    /// Types, recursion, section variables, arity, parameters, universes, template, variance,
    /// privacy, flags.
    pub block: Record<10>,
    /// Name, indices, constructor names, constructor types, squashing, normal constructor types,
    /// recursion tree.
    pub family: Record<7>,
    pub arity: Arity,
    pub records: Records,
    pub template: Template,
    /// Whether squashing is a set of qualities, and not the largest sort that can be eliminated into.
    pub squash_sets: bool,
    /// Whether the label of a recursion tree has one more block around its inductive type.
    pub boxed_tree_label: bool,

    /// Implementation, signature, written signature, aliases, registrations.
    pub module: Record<5>,
    /// The path of a module. Without it, that follows from where the module stands.
    pub module_path: Option<Record<1>>,
    /// Whether an implementation has one more block around it.
    pub boxed_implementation: bool,
    /// Whether an implementation repeats the parameters of its signature.
    pub repeats_parameters: bool,
    /// Whether the implementation of a sealed module begins with aliases of its own.
    pub hidden_aliases: bool,
    /// Aliases of modules, aliases of fields.
    pub resolver: Record<2>,
    /// The path that a substitution puts in the place of another.
    pub substitution: Record<1>,
}

/// Where a library has its own qualities.
#[derive(Clone, Copy)]
pub(crate) enum GlobalSorts {
    None,
    /// In a pair with its levels. They have no constraints.
    BesideLevels,
    /// In this field, with their constraints.
    Apart(Record<1>),
}

/// Where an inductive type has its sort and its type as it was written.
#[derive(Clone, Copy)]
pub(crate) enum Arity {
    /// In one field, which has the sort alone if the type is template polymorphic.
    Sum(Record<1>),
    /// Sort, type.
    Fields(Record<2>),
}

/// What says whether an inductive type is a primitive record.
#[derive(Clone, Copy)]
pub(crate) enum Records {
    InBlock(Record<1>),
    /// A field of each type, which also says whether it has eta.
    InFamily(Record<1>),
}

/// How the template parameters of a block are marked.
#[derive(Clone, Copy)]
pub(crate) enum Template {
    /// By their global levels, which bound the arguments.
    Levels,
    /// By flags. The bounds are the constraints on the levels in their types.
    Flags,
    /// By sorts over bound variables, which have constraints and default values.
    Variables,
}

const V8_16: Layout = Layout {
    late_proofs: true,
    summary: Record(3, [0, 1]),
    library: Record(4, [0, 1, 2, 3]),
    global_sorts: GlobalSorts::None,
    library_flags: None,
    qualities: false,
    eliminations: false,
    strings: false,
    case_info: Record(6, [0]),
    motive_relevance: false,
    projection_term: Record(2, [0, 1]),
    projection: Record(5, [0, 3]),
    flags: Record(12, [0, 1, 2, 3, 11]),
    cumulative_sprop: Some(Record(12, [10])),
    oracle: Record(4, [1]),
    primitives: 55,
    builtin_types: &[BuiltinType::Int, BuiltinType::Float, BuiltinType::Array],
    rewrite_rules: false,
    block: Record(15, [0, 2, 4, 6, 8, 9, 10, 11, 13, 14]),
    family: Record(16, [0, 1, 3, 4, 7, 8, 11]),
    arity: Arity::Sum(Record(16, [2])),
    records: Records::InBlock(Record(15, [1])),
    template: Template::Levels,
    squash_sets: false,
    boxed_tree_label: false,
    module: Record(6, [1, 2, 3, 4, 5]),
    module_path: Some(Record(6, [0])),
    boxed_implementation: false,
    repeats_parameters: true,
    hidden_aliases: false,
    resolver: Record(2, [0, 1]),
    substitution: Record(2, [0]),
};

const V8_18: Layout = Layout {
    flags: Record(11, [0, 1, 2, 3, 10]),
    cumulative_sprop: None,
    repeats_parameters: false,
    ..V8_16
};

const V8_19: Layout = Layout {
    summary: Record(4, [0, 1]),
    qualities: true,
    case_info: Record(5, [0]),
    motive_relevance: true,
    projection_term: Record(3, [0, 2]),
    projection: Record(4, [0, 2]),
    squash_sets: true,
    ..V8_18
};

const V8_20: Layout = Layout {
    late_proofs: false,
    library: Record(5, [0, 1, 2, 3]),
    library_flags: Some(Record(5, [4])),
    strings: true,
    oracle: Record(6, [1]),
    primitives: 61,
    builtin_types: &[BuiltinType::Int, BuiltinType::Float, BuiltinType::String, BuiltinType::Array],
    rewrite_rules: true,
    boxed_tree_label: true,
    ..V8_19
};

const V9_0: Layout = Layout { template: Template::Flags, boxed_implementation: true, ..V8_20 };

const V9_1: Layout = Layout {
    global_sorts: GlobalSorts::BesideLevels,
    family: Record(17, [0, 1, 4, 5, 8, 9, 12]),
    arity: Arity::Fields(Record(17, [2, 3])),
    template: Template::Variables,
    module: Record(5, [0, 1, 2, 3, 4]),
    module_path: None,
    resolver: Record(3, [1, 2]),
    substitution: Record(3, [0]),
    ..V9_0
};

const V9_2: Layout = Layout {
    library: Record(6, [0, 1, 2, 4]),
    global_sorts: GlobalSorts::Apart(Record(6, [3])),
    library_flags: Some(Record(6, [5])),
    eliminations: true,
    block: Record(13, [0, 1, 2, 4, 6, 7, 8, 9, 11, 12]),
    family: Record(18, [0, 1, 5, 6, 9, 10, 13]),
    arity: Arity::Fields(Record(18, [2, 3])),
    records: Records::InFamily(Record(18, [4])),
    hidden_aliases: true,
    ..V9_1
};

impl Version {
    pub(crate) fn layout(self) -> &'static Layout {
        match self {
            Version::V8_16 | Version::V8_17 => &V8_16,
            Version::V8_18 => &V8_18,
            Version::V8_19 => &V8_19,
            Version::V8_20 => &V8_20,
            Version::V9_0 => &V9_0,
            Version::V9_1 => &V9_1,
            Version::V9_2 => &V9_2,
        }
    }
}
