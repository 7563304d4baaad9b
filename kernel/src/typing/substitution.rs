//! Giving values to the variables of an inferred [`Node::Arrow`].
//!
//! Only cells and environments are copied, never terms, and only those made after the variable:
//! an older cell cannot mention it.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::machine::heap::{Cell, Cells, Env, Node, State};
use crate::machine::session::Session;

#[derive(Default)]
pub(super) struct Substitution {
    variables: Cells,
    oldest: Option<Cell>,
    /// The image of each variable, and of each cell that has been visited.
    images: FxHashMap<Cell, Cell>,
}

impl Substitution {
    /// Gives one more variable a value, and keeps the images that were found without it.
    ///
    /// Those are still right if none of their cells mentions `variable`. Variables are added from
    /// the outermost, and only the domains of outer arrows have been visited, which are outside its
    /// scope. That rests on each arrow having a variable of its own, so it is asserted. A visit
    /// follows every link to a cell that is not older than `oldest`, so it would have left an
    /// image of `variable`; and if that is older still, the visits may have passed it by.
    pub fn insert(&mut self, variable: Cell, value: Cell) {
        if self.oldest.is_some_and(|oldest| variable < oldest) {
            self.images.retain(|cell, _| self.variables.contains(cell));
        }
        assert!(!self.images.contains_key(&variable), "a variable occurs outside its arrow");
        self.variables.push(variable);
        self.oldest = Some(self.oldest.map_or(variable, |oldest| oldest.min(variable)));
        self.images.insert(variable, value);
    }
}

impl Session<'_> {
    pub(super) fn substitute(&mut self, cell: Cell, by: &mut Substitution) -> Result<Cell> {
        if by.oldest.is_none_or(|oldest| cell < oldest) {
            return Ok(cell);
        }
        if let Some(image) = by.images.get(&cell) {
            return Ok(*image);
        }
        let image = self.nested(|session| session.copy(cell, by))?;
        by.images.insert(cell, image);
        Ok(image)
    }

    /// A variable whose type changes is bound by an inner arrow, and is copied with it.
    fn copy(&mut self, cell: Cell, by: &mut Substitution) -> Result<Cell> {
        let mut node = self.heap.form(cell);
        match (self.heap[cell], node) {
            (Node::Redirect(target), _) => return self.substitute(target, by),
            (_, Node::Apply { head, args, .. }) => {
                let (image, mut images) = (self.substitute(head, by)?, self.heap.cells(args));
                for argument in &mut images {
                    *argument = self.substitute(*argument, by)?;
                }
                let same = image == head && *images == self.heap[args];
                return Ok(if same { cell } else { self.apply(image, &images) });
            }
            (_, Node::Bind { value, next, .. }) => {
                let (image, rest) = (self.substitute(value, by)?, self.substitute(next.0, by)?);
                let same = image == value && rest == next.0;
                return Ok(if same { cell } else { self.heap.bind(Env(rest), image).0 });
            }
            // An environment is copied only if the term uses something in it that changes.
            (
                _,
                Node::Thunk(term, env) | Node::Closure(term, env) | Node::Fix { term, env, .. },
            ) => {
                let mut same = true;
                for index in term.free_indices() {
                    let value = self.heap.lookup(env, index);
                    same = same && self.substitute(value, by)? == value;
                }
                if same {
                    return Ok(cell);
                }
            }
            _ => {}
        }
        let mut same = true;
        for link in node.links().into_iter().flatten() {
            let image = self.substitute(*link, by)?;
            same &= std::mem::replace(link, image) == image;
        }
        Ok(match node {
            _ if same => cell,
            Node::Project { block, number, record, .. } => self.project(block, number, record),
            Node::Match { scrutinee, clauses, .. } => {
                self.keep(Node::Match { state: State::Suspended, scrutinee, clauses })
            }
            Node::Thunk(..) if matches!(self.heap[cell], Node::Kept { .. }) => self.keep(node),
            _ => self.heap.alloc(node),
        })
    }
}
