//! Names for variables, chosen so that none hides a variable or a global.

use plumbago_elaborator::Context;
use plumbago_kernel::{Index, Name, Position};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Scope;

pub(super) struct Variables<'s> {
    scope: &'s Scope,
    free: Vec<String>,
    hypotheses: FxHashSet<String>,
    bound: Vec<String>,
    taken: FxHashSet<String>,
    /// For each stem, a number below which all are likely to be taken.
    next: FxHashMap<String, usize>,
}

/// The word that `name` begins with, without its decorations.
fn stem(name: &str) -> &str {
    let name = name.rsplit('.').next().unwrap_or(name).trim_start_matches('_');
    let length = name
        .find(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .unwrap_or(name.len());
    if name.starts_with(|first: char| first.is_ascii_alphabetic()) { &name[..length] } else { "x" }
}

fn is_word(name: &str) -> bool {
    name.strip_prefix('_').unwrap_or(name).trim_end_matches(['\'', '?', '`']) == stem(name)
}

impl<'s> Variables<'s> {
    /// A hypothesis keeps its name, unless a later one hides it.
    pub fn new(scope: &'s Scope, context: &Context) -> Variables<'s> {
        let (free, bound, taken, next) = Default::default();
        let hypotheses =
            context.innermost_first().map(|(_, entry)| entry.name.as_str().to_owned()).collect();
        let mut variables = Variables { scope, free, hypotheses, bound, taken, next };
        let mut seen = FxHashSet::default();
        for (_, entry) in context.innermost_first() {
            let visible = is_word(entry.name.as_str()) && seen.insert(&entry.name);
            let name =
                if visible { entry.name.to_string() } else { variables.choose(&entry.name, true) };
            variables.taken.insert(name.clone());
            variables.free.push(name);
        }
        variables.free.reverse();
        variables
    }

    pub fn is_hypothesis(&self, name: &str) -> bool {
        self.hypotheses.contains(name)
    }

    /// A name like `name` that nothing has; or `_` for a nameless variable that is not `used`.
    pub fn choose(&mut self, name: &Name, used: bool) -> String {
        let (name, scope) = (name.as_str(), self.scope);
        let vacant = |candidate: &str| {
            !self.taken.contains(candidate)
                && !self.hypotheses.contains(candidate)
                && scope.library.meanings(candidate).is_empty()
                && !scope.grammar.is_keyword(candidate)
        };
        let stem = stem(name);
        if name.is_empty() && !used {
            return "_".into();
        } else if let Some(chosen) =
            [name, stem].into_iter().find(|candidate| is_word(candidate) && vacant(candidate))
        {
            return chosen.into();
        }
        let first =
            if self.taken.len() < 64 { 0 } else { self.next.get(stem).copied().unwrap_or(0) };
        let number = (first..).find(|number| vacant(&format!("{stem}{number}"))).unwrap_or(0);
        self.next.insert(stem.into(), number);
        format!("{stem}{number}")
    }

    /// The same for variables that are bound together.
    pub fn choose_distinct<'n>(
        &mut self,
        wanted: impl Iterator<Item = (&'n Name, bool)>,
    ) -> Vec<String> {
        let before = self.bound.len();
        for (name, used) in wanted {
            let name = self.choose(name, used);
            self.push(&name);
        }
        let names = self.bound[before..].to_vec();
        names.iter().for_each(|_| self.pop());
        names
    }

    pub fn push(&mut self, name: &str) {
        self.taken.insert(name.into());
        self.bound.push(name.into());
    }

    pub fn pop(&mut self) {
        if let Some(name) = self.bound.pop() {
            self.taken.remove(&name);
        }
    }

    pub fn bound(&self, Index(index): Index) -> &str {
        self.bound.iter().rev().nth(index as usize).map_or("_", String::as_str)
    }

    pub fn free(&self, Position(at): Position) -> &str {
        self.free.get(at as usize).map_or("_", String::as_str)
    }
}
