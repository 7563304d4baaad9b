//! Whether some variables occur in a cell, as it stands.

use rustc_hash::FxHashMap;

use super::heap::{Cell, Cells, Env, Heap, Node};
use crate::limits::with_stack;
use crate::{Kind, Term};

pub(crate) struct Occurrences {
    /// No older cell can mention one of the variables.
    oldest: Cell,
    /// The answer for each cell that was asked. Reducing a cell never adds a variable to it, so
    /// "no" stays true, and "yes" is at worst about a convertible form.
    known: FxHashMap<Cell, bool>,
}

impl Occurrences {
    pub fn of(variables: &[Cell]) -> Occurrences {
        let oldest = variables.iter().copied().min().unwrap_or(Cell(u32::MAX));
        Occurrences { oldest, known: variables.iter().map(|variable| (*variable, true)).collect() }
    }

    /// Looks for one more variable, which must be newer than every cell that has been asked about.
    pub fn add(&mut self, variable: Cell) {
        self.known.insert(variable, true);
    }

    pub fn in_any(&mut self, heap: &Heap, cells: &[Cell]) -> bool {
        cells.iter().any(|cell| self.in_cell(heap, *cell))
    }

    pub fn in_cell(&mut self, heap: &Heap, cell: Cell) -> bool {
        if cell < self.oldest {
            return false;
        }
        if let Some(known) = self.known.get(&cell) {
            return *known;
        }
        let found = with_stack(|| match heap[cell] {
            Node::Variable { .. } => false,
            Node::Kept { origin: inner, .. } | Node::Local { value: inner, .. } => {
                self.in_cell(heap, inner)
            }
            Node::Closure(term, env) => match term.kind() {
                Kind::Match(case) => {
                    case.clauses().any(|(clause, under)| self.in_term(heap, clause, env, under))
                }
                _ => self.in_term(heap, term, env, 0),
            },
            Node::Thunk(term, env) | Node::Fix { term, env, .. } => {
                self.in_term(heap, term, env, 0)
            }
            Node::Apply { head, args, .. } => {
                self.in_cell(heap, head) || self.in_any(heap, &heap[args])
            }
            mut node => {
                let links: Cells = node.links().into_iter().flatten().map(|cell| *cell).collect();
                self.in_any(heap, &links)
            }
        });
        self.known.insert(cell, found);
        found
    }

    /// The variables must not be the values of positions, which are not looked at.
    fn in_term(&mut self, heap: &Heap, term: &Term, env: Env, under: u32) -> bool {
        let outer = term.free_indices().into_iter().filter_map(|index| index.checked_sub(under));
        outer.into_iter().any(|index| self.in_cell(heap, heap.lookup(env, index)))
    }
}
