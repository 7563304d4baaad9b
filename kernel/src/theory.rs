//! The switches of the type theory, and the checks that may be left out.

/// Checks that are left out. Any of them lets `False` be proved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waivers {
    /// The guard conditions of `fix` and `cofix`.
    pub guard: bool,
    /// Strict positivity.
    pub positivity: bool,
    /// All comparisons of sorts and levels.
    pub universes: bool,
    /// That `SProp` is included in no other sort.
    pub strict_cumulativity: bool,
}

/// The grounds on which a declaration or a proof was admitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// Every rule was checked.
    Checked,
    /// Every rule but these.
    Waived(Waivers),
    /// None: it was taken on trust.
    Trusted,
}

/// The switches of the type theory. All are off by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Theory {
    /// A product into `Set` is in `Set`, whatever its domain.
    pub impredicative_set: bool,
    /// The indices of an inductive type must fit in its sort, like its fields.
    pub indices_matter: bool,
    /// All sorts are equal. This theory is inconsistent.
    pub type_in_type: bool,
    /// There are the sorts [`Sort::CProp`](crate::Sort::CProp).
    pub cprop: bool,
    /// Conversion skips an argument whose declared type has the sort `Prop`, and the proof that
    /// a stuck match waits on.
    pub irrelevant_arguments: bool,
    /// In the guard condition, the first arguments of an inner fixpoint that it passes on
    /// unchanged keep their values, as if they were bound outside it. Coq has this from 8.20.
    pub uniform_parameters: bool,
}
