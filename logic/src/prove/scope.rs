//! Decides which identifiers are constants and which are variables, and of which statement.
//!
//! The first `[x]` introduces `x` for what stands to its right within the same brackets. Seen from
//! outside, it is a variable of the innermost implication around it that is being read, and if
//! there is none, of the whole statement.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Formulas, Head};
use super::tree::{Form, Node, Row, Tree};
use super::with_stack;

pub(super) struct Scope<'t> {
    tree: &'t Tree,
    pub formulas: Formulas,
    known: FxHashMap<&'t str, Node>,
    /// The keys of `known`, the oldest first.
    names: Vec<&'t str>,
    /// The introductions that no formula binds yet.
    unbound: Vec<Node>,
    /// Those that one does, in the order of a walk that takes a binder before what it binds.
    bound: Vec<Node>,
}

/// The state of a scope at the start of a statement.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    names: usize,
    unbound: usize,
    bound: usize,
}

/// A whole statement: an assumption or a conclusion.
pub(super) struct Statement {
    pub node: Node,
    pub formula: Formula,
    /// Where its variables are introduced, in the order in which a walk of `formula` binds them.
    pub variables: Vec<Node>,
}

impl<'t> Scope<'t> {
    pub fn new(tree: &'t Tree) -> Scope<'t> {
        let (formulas, known, names, unbound, bound) = Default::default();
        Scope { tree, formulas, known, names, unbound, bound }
    }

    pub fn mark(&self) -> Mark {
        Mark { names: self.names.len(), unbound: self.unbound.len(), bound: self.bound.len() }
    }

    /// Every statement so far that introduces an identifier.
    pub fn introductions(&self) -> impl Iterator<Item = Node> {
        self.unbound.iter().chain(&self.bound).copied()
    }

    /// Whether `statement` is an identifier that was not known before it.
    pub fn introduces(&self, node: Node, formula: Formula) -> bool {
        self.formulas[formula].head == Head::Constant(node)
    }

    /// Reads an assumption or a conclusion. An identifier stays known after it.
    pub fn statement(&mut self, node: Node, row: &'t Row) -> Statement {
        let start = self.mark();
        let formula = self.part(node, row);
        match row.form {
            Form::Identifier => Statement { node, formula, variables: Vec::new() },
            _ => self.close(start, node, formula),
        }
    }

    /// Ends the statement `node`, begun at `start`: what it introduced becomes its variables.
    pub fn close(&mut self, start: Mark, node: Node, body: Formula) -> Statement {
        self.forget(start);
        let formula = self.bind(start, body);
        Statement { node, formula, variables: self.bound[start.bound..].to_vec() }
    }

    fn forget(&mut self, start: Mark) {
        for name in self.names.drain(start.names..) {
            self.known.remove(name);
        }
    }

    fn bind(&mut self, start: Mark, body: Formula) -> Formula {
        let variables = self.unbound.split_off(start.unbound);
        let formula = self.formulas.generalise(&variables, body);
        self.bound.splice(start.bound..start.bound, variables);
        formula
    }

    fn part(&mut self, node: Node, row: &'t Row) -> Formula {
        let (tree, start) = (self.tree, self.mark());
        let head = match row.form {
            Form::Identifier => return self.identifier(node, tree.text(row.items[0])),
            Form::Implication => return self.implication(row),
            Form::Group => Head::Group,
            Form::Equality => Head::Equality,
            Form::Ordinary => {
                let spell =
                    |&item| if tree.inside(item).is_some() { "[]" } else { tree.text(item) };
                let spelling: String = row.items.iter().map(spell).collect();
                Head::Ordinary(self.formulas.operator(&spelling))
            }
        };
        let parts = self.parts(&row.items).map(|(_, part)| part).collect();
        self.forget(start);
        self.formulas.make(head, parts)
    }

    fn parts(&mut self, items: &'t [Node]) -> impl Iterator<Item = (Node, Formula)> {
        let statements = self.tree.statements(items);
        statements.map(|(node, row)| (node, with_stack(|| self.part(node, row))))
    }

    fn identifier(&mut self, node: Node, name: &'t str) -> Formula {
        let introduction = *self.known.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.unbound.push(node);
            node
        });
        self.formulas.make(Head::Constant(introduction), Vec::new())
    }

    fn implication(&mut self, row: &'t Row) -> Formula {
        let start = self.mark();
        let (assumptions, conclusions) = self.tree.halves(row);
        let mut parts: Vec<_> = self.parts(assumptions).collect();
        // The binder of a variable already asks that its value be reachable.
        parts.retain(|&(node, part)| !self.introduces(node, part));
        let head = Head::Implication(parts.len());
        parts.extend(self.parts(conclusions));
        let body = self.formulas.make(head, parts.into_iter().map(|(_, part)| part).collect());
        self.forget(start);
        self.bind(start, body)
    }
}
