//! Reads brackets into a tree, and decides whether each formula is well formed.
//!
//! Each statement and each formulator is a node, and so is the inside of `[]`. Nodes are numbered
//! in the order of the text, which gives the numbers of the language's own description.

use std::ops::Range;

use super::{Error, Fault, Limits, Place};

/// The number of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(pub u32);

/// What stands between two brackets, or in the whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Statements side by side, perhaps none.
    Group,
    Identifier,
    Ordinary,
    Equality,
    Implication,
}

/// Nodes side by side.
#[derive(Debug)]
pub(super) struct Row {
    pub form: Form,
    pub items: Box<[Node]>,
}

#[derive(Debug)]
struct Entry {
    span: Range<usize>,
    depth: u32,
    /// What is inside, if the node is a statement.
    inside: Option<Row>,
}

/// A well-formed file.
#[derive(Debug)]
pub(super) struct Tree {
    source: Box<str>,
    entries: Vec<Entry>,
    pub top: Row,
}

fn in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || "+-/*%^&.?!:_".contains(character)
}

impl Tree {
    pub fn read(source: &str, limits: Limits) -> Result<Tree, Error> {
        if source.len() > limits.bytes as usize {
            return Err(Fault::FileSize.at(0..0));
        }
        let top = Row { form: Form::Group, items: Box::default() };
        let mut tree = Tree { source: source.into(), entries: Vec::new(), top };
        // Each open bracket, with the items before it.
        let mut open: Vec<(Node, Vec<Node>)> = Vec::new();
        let mut items = Vec::new();
        let mut at = source.len() - source.strip_prefix('\u{feff}').unwrap_or(source).len();
        while let Some(character) = source[at..].chars().next() {
            let rest = &source[at..];
            let length = match character {
                '=' if rest.starts_with("=>") => 2,
                _ if in_name(character) => rest.find(|next| !in_name(next)).unwrap_or(rest.len()),
                _ => character.len_utf8(),
            };
            let span = at..at + length;
            at = span.end;
            match character {
                '[' if open.len() >= limits.nesting as usize => return Err(Fault::Nesting.at(span)),
                '[' => open.push((tree.add(span, open.len()), std::mem::take(&mut items))),
                ']' => {
                    if items.is_empty() {
                        tree.add(span.start..span.start, open.len());
                    }
                    let (statement, before) = open.pop().ok_or(Fault::Unopened.at(span))?;
                    let inside = tree.row(std::mem::replace(&mut items, before))?;
                    let entry = &mut tree.entries[statement.0 as usize];
                    (entry.span.end, entry.inside) = (at, Some(inside));
                    items.push(statement);
                }
                _ if character == '=' || in_name(character) => {
                    items.push(tree.add(span, open.len()))
                }
                _ if character.is_whitespace() => {}
                _ => return Err(Fault::Character.at(span)),
            }
        }
        if let Some((bracket, _)) = open.pop() {
            return Err(Fault::Unclosed.at(tree.span(bracket)));
        }
        tree.top = tree.row(items)?;
        match tree.top.form {
            Form::Identifier => Err(Fault::Alone.at(tree.span(tree.top.items[0]))),
            _ => Ok(tree),
        }
    }

    fn add(&mut self, span: Range<usize>, depth: usize) -> Node {
        self.entries.push(Entry { span, depth: depth as u32, inside: None });
        Node(self.entries.len() as u32 - 1)
    }

    /// The form that `item` gives to its row, if it is a formulator.
    fn formulator(&self, item: Node) -> Option<Form> {
        self.inside(item).is_none().then(|| match self.text(item) {
            "=" => Form::Equality,
            "=>" => Form::Implication,
            _ => Form::Ordinary,
        })
    }

    /// Decides the form of `items`, and checks the rules of that form.
    fn row(&self, items: Vec<Node>) -> Result<Row, Error> {
        let fail = |fault: Fault, item: Node| fault.at(self.span(item));
        let mut formulators = items.iter().filter_map(|&it| Some((it, self.formulator(it)?)));
        let Some((first, form)) = formulators.next() else {
            return Ok(Row { form: Form::Group, items: items.into() });
        };
        if let Some((other, _)) = formulators.find(|(_, other)| *other != form) {
            let remark = "the formula has this formulator already";
            return Err(fail(Fault::Mixed, other).beside(self.span(first), remark));
        }
        let is_formulator = |item: Node| self.inside(item).is_none();
        for pair in items.windows(2) {
            match (is_formulator(pair[0]), is_formulator(pair[1])) {
                (true, true) => return Err(fail(Fault::Adjacent, pair[1])),
                (false, false) if form == Form::Equality => {
                    return Err(fail(Fault::Equality, pair[1]));
                }
                _ => {}
            }
        }
        let last = items[items.len() - 1];
        match form {
            Form::Equality if first == items[0] => Err(fail(Fault::Equality, first)),
            Form::Equality if is_formulator(last) => Err(fail(Fault::Equality, last)),
            Form::Implication if is_formulator(last) => Err(fail(Fault::Implication, last)),
            _ if items.len() == 1 => Ok(Row { form: Form::Identifier, items: items.into() }),
            _ => Ok(Row { form, items: items.into() }),
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.entries.len() as u32).map(Node)
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    pub fn span(&self, node: Node) -> Range<usize> {
        self.entries[node.0 as usize].span.clone()
    }

    pub fn place(&self, node: Node) -> Place {
        Place { number: node.0, span: self.span(node) }
    }

    /// How many brackets stand around `node`.
    pub fn depth(&self, node: Node) -> u32 {
        self.entries[node.0 as usize].depth
    }

    pub fn text(&self, node: Node) -> &str {
        &self.source[self.span(node)]
    }

    /// What is inside `node`, if it is a statement.
    pub fn inside(&self, node: Node) -> Option<&Row> {
        self.entries[node.0 as usize].inside.as_ref()
    }

    /// `name`, if `node` is `[name]`.
    pub fn identifier(&self, node: Node) -> Option<&str> {
        let row = self.inside(node).filter(|row| row.form == Form::Identifier)?;
        Some(self.text(row.items[0]))
    }

    /// The statements among `items`, each with what is inside it.
    pub fn statements<'t>(&'t self, items: &'t [Node]) -> impl Iterator<Item = (Node, &'t Row)> {
        items.iter().filter_map(|&item| Some((item, self.inside(item)?)))
    }

    /// The items before the first formulator, and the rest: assumptions and conclusions.
    pub fn halves<'t>(&self, row: &'t Row) -> (&'t [Node], &'t [Node]) {
        let assumed = row.items.iter().take_while(|&&item| self.inside(item).is_some());
        row.items.split_at(assumed.count())
    }
}
