//! What the readers of `.def` and `.rules` files share: tokens, trees, and the variables of a clause.

use std::ops::{Index, Range};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::limits::NESTING;
use crate::search::program::{Clause, Field, FormulaId, Goal, SortId};
use crate::search::values::{Value, Variable};
use crate::{Error, Fault, Result, Source};

pub(crate) type Span = Range<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// A name that does not start with a capital or `_`.
    Word,
    Variable,
    Number,
    /// A string, with its quotes.
    Text,
    Operator,
    /// Punctuation, or a keyword.
    Sign,
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub class: Class,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TreeId(u32);

/// A token applied to some trees. An infix operator is a token like any other.
pub(crate) struct Tree {
    pub head: Token,
    pub arguments: Vec<TreeId>,
    pub span: Span,
}

/// Finds the token at an offset of a source, given the token before it.
pub(crate) type Lexer = fn(&Arc<Source>, usize, Option<&Token>) -> Result<Token>;

/// A source that is being read, and the trees of the present sentence.
pub(crate) struct Input {
    pub source: Arc<Source>,
    lexer: Lexer,
    pub next: Token,
    /// Where the last token that was taken ends.
    pub end: usize,
    trees: Vec<Tree>,
    depth: usize,
}

impl Index<TreeId> for Input {
    type Output = Tree;

    fn index(&self, tree: TreeId) -> &Tree {
        &self.trees[tree.0 as usize]
    }
}

impl Input {
    pub fn new(source: Arc<Source>, lexer: Lexer) -> Result<Input> {
        let start = if source.text.starts_with('\u{feff}') { 3 } else { 0 };
        let next = lexer(&source, start, None)?;
        Ok(Input { source, lexer, next, end: 0, trees: Vec::new(), depth: 0 })
    }

    pub fn text(&self, token: &Token) -> &str {
        &self.source.text[token.span.clone()]
    }

    /// The text of the head of a tree.
    pub fn head(&self, tree: TreeId) -> &str {
        self.text(&self[tree].head)
    }

    pub fn error(&self, fault: Fault, span: &Span, message: impl Into<String>) -> Error {
        fault.at(self.source.at(span.clone()), message)
    }

    pub fn refuse<T>(&self, fault: Fault, tree: TreeId, message: impl Into<String>) -> Result<T> {
        Err(self.error(fault, &self[tree].span, message))
    }

    pub fn take(&mut self) -> Result<Token> {
        let after = (self.lexer)(&self.source, self.next.span.end, Some(&self.next))?;
        self.end = self.next.span.end;
        Ok(std::mem::replace(&mut self.next, after))
    }

    pub fn at(&self, text: &str) -> bool {
        self.text(&self.next) == text
    }

    pub fn eat(&mut self, text: &str) -> Result<bool> {
        self.at(text).then(|| self.take()).transpose().map(|taken| taken.is_some())
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text)? { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        let found = match self.next.class {
            Class::End => "the end of the text".into(),
            Class::Text => "a string".into(),
            _ => format!("`{}`", self.text(&self.next)),
        };
        Err(self.error(Fault::Syntax, &self.next.span, format!("expected {what}, found {found}")))
    }

    /// A tree that begins at `start` and ends with the last token taken.
    pub fn tree(&mut self, start: usize, head: Token, arguments: Vec<TreeId>) -> TreeId {
        self.trees.push(Tree { head, arguments, span: start..self.end });
        TreeId(self.trees.len() as u32 - 1)
    }

    pub fn forget_trees(&mut self) {
        self.trees.clear();
    }

    /// Runs one level of a recursive parser.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Input) -> Result<T>) -> Result<T> {
        if self.depth >= NESTING {
            let reason = format!("the text is nested more than {NESTING} deep");
            return Err(self.error(Fault::Limit, &self.next.span, reason));
        }
        self.depth += 1;
        let result = crate::limits::with_stack(|| parse(self));
        self.depth -= 1;
        result
    }

    /// The operands of a chain of the binary `operators`, from left to right.
    pub fn operands(&self, tree: TreeId, operators: &[&str]) -> Vec<TreeId> {
        let (mut operands, mut pending) = (Vec::new(), vec![tree]);
        while let Some(tree) = pending.pop() {
            match self[tree].arguments[..] {
                [a, b] if operators.contains(&self.head(tree)) => pending.extend([b, a]),
                _ => operands.push(tree),
            }
        }
        operands
    }

    /// What a string token stands for.
    pub fn string(&self, token: &Token) -> String {
        let (mut characters, mut text) = (self.text(token).chars(), String::new());
        characters.next();
        characters.next_back();
        while let Some(character) = characters.next() {
            match (character == '\\').then(|| characters.next()).flatten() {
                Some('n') => text.push('\n'),
                Some('t') => text.push('\t'),
                Some('\n') => {}
                escaped => text.push(escaped.unwrap_or(character)),
            }
        }
        text
    }
}

/// How many bytes at the start of `text` are `wanted`.
pub(crate) fn run(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.find(|character| !wanted(character)).unwrap_or(text.len())
}

/// The offset of the first token from `at` on. `percent` says whether a `%` there is a comment.
pub(crate) fn skip_blanks(
    source: &Arc<Source>,
    mut at: usize,
    percent: impl Fn(usize) -> bool,
) -> Result<usize> {
    let text = &source.text;
    loop {
        at += run(&text[at..], char::is_whitespace);
        if text[at..].starts_with('%') && percent(at) {
            at += run(&text[at..], |character| character != '\n');
        } else if text[at..].starts_with("/*") {
            let (start, mut depth) = (at, 0);
            while at == start || depth > 0 {
                match text.as_bytes().get(at..at + 2) {
                    Some(b"/*") => (at, depth) = (at + 2, depth + 1),
                    Some(b"*/") => (at, depth) = (at + 2, depth - 1),
                    Some(_) => at += 1,
                    None => {
                        return Err(Fault::Syntax
                            .at(source.at(start..start + 2), "this comment is not closed"));
                    }
                }
            }
        } else {
            return Ok(at);
        }
    }
}

/// The length of the quoted text at `at`, which one of `closers` ends.
pub(crate) fn quoted(source: &Arc<Source>, at: usize, closers: &[char]) -> Result<usize> {
    let mut characters = source.text[at..].char_indices();
    let opener = characters.next().map_or(0, |(_, opener)| opener.len_utf8());
    while let Some((offset, character)) = characters.next() {
        if closers.contains(&character) {
            return Ok(offset + character.len_utf8());
        } else if character == '\\' {
            characters.next();
        }
    }
    Err(Fault::Syntax.at(source.at(at..at + opener), "this quotation is not closed"))
}

/// The slots of the clause or goal that is being read.
#[derive(Default)]
pub(crate) struct Slots {
    count: u32,
    /// Those that no quantifier binds, in the order in which they first occur.
    free: Vec<(Variable, SortId, Rc<str>)>,
    by_name: FxHashMap<Rc<str>, Variable>,
}

impl Slots {
    pub fn fresh(&mut self) -> Variable {
        self.count += 1;
        Variable(self.count - 1)
    }

    /// The slot of a free variable. Each `_` has its own.
    pub fn free(&mut self, name: &str) -> Variable {
        if let Some(slot) = self.by_name.get(name) {
            return *slot;
        }
        let (slot, name) = (self.fresh(), Rc::<str>::from(if name == "_" { "" } else { name }));
        self.free.push((slot, SortId::default(), name.clone()));
        self.by_name.insert(name, slot);
        slot
    }

    pub fn find(&self, name: &str) -> Option<Variable> {
        if name.is_empty() { None } else { self.by_name.get(name).copied() }
    }

    pub fn clause(
        self,
        name: Option<String>,
        head: Vec<Value>,
        premises: Vec<FormulaId>,
    ) -> Clause {
        let variables =
            self.free.into_iter().map(|(slot, sort, name)| Field::Variable(slot, sort, name));
        let fields = variables.chain(premises.into_iter().map(Field::Premise)).collect();
        Clause { name, head: head.into(), fields, slots: self.count }
    }

    pub fn goal(self, formula: FormulaId) -> Goal {
        Goal { formula, slots: self.count, variables: self.free }
    }
}
