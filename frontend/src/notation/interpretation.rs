//! The meanings of symbols.

use std::sync::Arc;

use imbl::shared_ptr::DefaultSharedPtr;
use plumbago_elaborator::Expr;
use plumbago_kernel::{Name, Term};
use rustc_hash::FxBuildHasher;

use crate::names::full_name;

/// `interpretation "description" 'symbol operands = meaning.`
pub(crate) struct Interpretation {
    pub description: Name,
    pub symbol: Name,
    pub operands: usize,
    pub meaning: Meaning,
}

pub(crate) enum Meaning {
    Global(Term),
    Operand(usize),
    Hole,
    App(Vec<Meaning>),
}

impl Meaning {
    pub fn expr(&self, operands: &[Expr]) -> Expr {
        match self {
            Meaning::Global(term) => term.into(),
            Meaning::Operand(at) => operands[*at].clone(),
            Meaning::Hole => Expr::hole(),
            Meaning::App(parts) => {
                parts[0].expr(operands).apply(parts[1..].iter().map(|part| part.expr(operands)))
            }
        }
    }

    fn head(&self) -> Option<&Term> {
        match self {
            Meaning::Global(term) => Some(term),
            Meaning::App(parts) => parts[0].head(),
            _ => None,
        }
    }
}

type Table =
    imbl::GenericHashMap<Name, Arc<[Arc<Interpretation>]>, FxBuildHasher, DefaultSharedPtr>;

/// The preferred one comes first. It is persistent: cloning shares it.
#[derive(Clone, Default)]
pub(crate) struct Interpretations {
    by_symbol: Table,
    by_head: Table,
}

impl Interpretations {
    /// Adds an interpretation, or brings it to the front.
    pub fn prefer(&mut self, new: &Arc<Interpretation>) {
        let head = new.meaning.head().and_then(full_name);
        for (table, key) in [(&mut self.by_symbol, Some(&new.symbol)), (&mut self.by_head, head)] {
            let Some(key) = key else { continue };
            let all = table.entry(key.clone()).or_insert_with(|| Arc::new([]));
            *all = std::iter::once(new)
                .chain(all.iter().filter(|old| !Arc::ptr_eq(old, new)))
                .cloned()
                .collect();
        }
    }

    pub fn of(&self, symbol: &str) -> &[Arc<Interpretation>] {
        self.by_symbol.get(symbol).map_or(&[], |all| all)
    }

    /// Those whose meaning has this global at its head.
    pub fn headed_by(&self, global: &Term) -> &[Arc<Interpretation>] {
        full_name(global).and_then(|name| self.by_head.get(name)).map_or(&[], |all| all)
    }
}
