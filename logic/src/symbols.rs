//! The symbol tables of the readers.

use rustc_hash::FxBuildHasher;
use string_interner::{DefaultBackend, StringInterner, Symbol};

/// What each name that a reader has met stands for.
pub(crate) struct SymbolTable<T> {
    names: StringInterner<DefaultBackend, FxBuildHasher>,
    /// By symbol. The interner numbers them in order.
    meanings: Vec<T>,
}

impl<T> Default for SymbolTable<T> {
    fn default() -> Self {
        SymbolTable { names: StringInterner::new(), meanings: Vec::new() }
    }
}

impl<'n, T> FromIterator<(&'n str, T)> for SymbolTable<T> {
    fn from_iter<I: IntoIterator<Item = (&'n str, T)>>(meanings: I) -> Self {
        let mut table = SymbolTable::default();
        meanings.into_iter().for_each(|(name, meaning)| table.insert(name, meaning));
        table
    }
}

impl<T> SymbolTable<T> {
    pub fn len(&self) -> usize {
        self.meanings.len()
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.names.get(name).map(|symbol| &self.meanings[symbol.to_usize()])
    }

    pub fn contains(&self, name: &str) -> bool {
        self.names.get(name).is_some()
    }

    pub fn insert(&mut self, name: &str, meaning: T) {
        match self.meanings.get_mut(self.names.get_or_intern(name).to_usize()) {
            Some(old) => *old = meaning,
            None => self.meanings.push(meaning),
        }
    }

    pub fn get_or_insert_with(&mut self, name: &str, new: impl FnOnce() -> T) -> &T {
        let at = self.names.get_or_intern(name).to_usize();
        if at == self.meanings.len() {
            self.meanings.push(new());
        }
        &self.meanings[at]
    }
}
