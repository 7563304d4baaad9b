//! Which reading each overloaded symbol has in one attempt at a term.

use rustc_hash::FxHashMap;

/// An overloaded symbol, by its address.
pub(crate) type Symbol = usize;

#[derive(Clone, Default)]
pub(crate) struct Readings {
    /// Whether readings other than the preferred ones are considered.
    pub searching: bool,
    /// Whether the occurrences of a name are read apart.
    pub apart: bool,
    /// The first occurrence of each name, and whether one has had another.
    pub first: FxHashMap<Symbol, Symbol>,
    pub repeated: bool,
    pub chosen: FxHashMap<Symbol, usize>,
    /// The first symbol that was left with several readings, and those.
    pub open: Option<(Symbol, Vec<usize>)>,
    pub met: bool,
    /// How many `…` are being counted around the symbol at hand, and whether one was left open there.
    /// What is expected at such a place may be for another argument, so it rules nothing out.
    pub guesses: u32,
    pub misplaced: bool,
}

impl Readings {
    pub fn leave_open(&mut self, symbol: Symbol, readings: Vec<usize>) {
        self.open.get_or_insert((symbol, readings));
        self.misplaced |= self.guesses > 0;
    }
}
