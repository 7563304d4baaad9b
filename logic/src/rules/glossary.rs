//! Statements about a `.rules` file, read in its own syntax and written over its declarations.
//!
//! A connective has several spellings. One that the file has for a predicate is the file's, and
//! so is every operator within the arguments of an atom.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Spelling;
use super::grammar::{self, Infixes, precedence, term};
use crate::limits::with_stack;
use crate::syntax::{Class, Input, Token, TreeId};
use crate::{Fault, Result, Source};

/// The signs that stand before an operand, and so never run together with another.
const PREFIXES: [char; 5] = ['∀', '∃', '¬', '⊤', '⊥'];

/// How tightly the written forms bind, from a quantifier to an argument.
const BINDER: u8 = 0;
const OR: u8 = 1;
const AND: u8 = 2;
const ATOM: u8 = 3;
const ARGUMENT: u8 = 4;

#[derive(Clone, Copy, PartialEq)]
enum Connective {
    Quantifier(char),
    Implies,
    Or,
    And,
    Not,
    Equal,
    Unequal,
    Constant(&'static str),
}

/// The symbols and predicates of a file, each with the name of its declaration.
///
/// ```
/// use plumbago_kernel::{Checker, Environment, Sort, Theory};
/// use plumbago_logic::{Target, rules};
///
/// let target = Target::new(Checker::new(Environment::new(Theory::default())), Sort::set());
/// let legend = rules::read(&target, "order.rules", "s(_) > z.")?.legend;
/// let mut glossary = rules::Glossary::default().with_sort("term");
/// for (name, is_predicate) in [("gt", true), ("s", false), ("z", false)] {
///     glossary.add(legend.spelling(name).unwrap(), name, is_predicate);
/// }
/// let statement = glossary.statement("X > z -> exists Y. X = s(Y)")?;
/// assert_eq!(statement, "∀X:term. gt X z → ∃Y:term. X = s Y");
/// # Ok::<(), plumbago_logic::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Glossary {
    sort: String,
    infixes: Infixes,
    /// By the name in the file, the arity, and whether it is a predicate.
    names: FxHashMap<(String, usize, bool), String>,
}

fn token(source: &Arc<Source>, from: usize, before: Option<&Token>) -> Result<Token> {
    let mut token = grammar::token(source, from, before)?;
    if token.class == Class::Operator
        && let Some((at, sign)) = source.text[token.span.clone()].match_indices(PREFIXES).next()
    {
        token.span.end = token.span.start + if at == 0 { sign.len() } else { at };
    }
    Ok(token)
}

impl Glossary {
    /// The same, with the name of the type of terms.
    #[must_use]
    pub fn with_sort(self, sort: &str) -> Glossary {
        Glossary { sort: sort.into(), ..self }
    }

    /// Adds a symbol or a predicate, which is declared as `name`.
    pub fn add(&mut self, spelling: &Spelling, name: &str, is_predicate: bool) {
        self.infixes.extend(spelling.infix.map(|_| spelling.name.clone()));
        self.names.insert((spelling.name.clone(), spelling.arity, is_predicate), name.into());
    }

    /// A formula as a statement in Matita's syntax. Its free variables are quantified.
    pub fn statement(&self, text: &str) -> Result<String> {
        let (input, tree) = self.read(text)?;
        let mut writer = Writer::new(self, &input, true);
        writer.formula(tree, BINDER)?;
        let free: Vec<_> = writer.free.iter().map(|(_, name)| name.as_str()).collect();
        let closure = format!("∀{}:{}. ", free.join(","), self.sort);
        Ok(if free.is_empty() { writer.out } else { closure + &writer.out })
    }

    /// A term in Matita's syntax. Its variables stay as they are, and `_` is a metavariable.
    pub fn term(&self, text: &str) -> Result<String> {
        let (input, tree) = self.read(text)?;
        let mut writer = Writer::new(self, &input, false);
        writer.term(tree, BINDER).map(|()| writer.out)
    }

    fn read(&self, text: &str) -> Result<(Input, TreeId)> {
        let mut input = Input::new(Source::shared("input", text), token)?;
        let tree = self.operators(&mut input, 0)?;
        input.eat(".")?;
        if input.next.class != Class::End {
            return input.expected("a connective, or the end");
        }
        Ok((input, tree))
    }

    fn connective(&self, text: &str) -> Option<Connective> {
        let connective = match text {
            "∀" | "forall" => Connective::Quantifier('∀'),
            "∃" | "exists" => Connective::Quantifier('∃'),
            "→" | "->" | "⇒" | "=>" | "implies" => Connective::Implies,
            "∨" | "\\/" | ";" | "|" | "or" => Connective::Or,
            "∧" | "/\\" | "," | "&" | "and" => Connective::And,
            "¬" | "~" | "not" => Connective::Not,
            "=" => Connective::Equal,
            "≠" | "!=" | "\\=" => Connective::Unequal,
            "⊤" | "true" => Connective::Constant("True"),
            "⊥" | "false" => Connective::Constant("False"),
            _ => return None,
        };
        let is_predicate = |arity| self.names.contains_key(&(text.into(), arity, true));
        (!(0..=2).any(is_predicate)).then_some(connective)
    }

    /// A formula or a term, whose operators bind at least as tightly as `level`.
    fn operators(&self, input: &mut Input, level: u8) -> Result<TreeId> {
        input.nested(|input| {
            let start = input.next.span.start;
            let mut left = self.operand(input)?;
            loop {
                let found = match self.connective(input.text(&input.next)) {
                    Some(Connective::Implies) => Some((1, true)),
                    Some(Connective::Or) => Some((2, false)),
                    Some(Connective::And) => Some((3, false)),
                    Some(Connective::Equal | Connective::Unequal) => {
                        Some((grammar::EQUALITY, true))
                    }
                    _ => precedence(input, &input.next, &self.infixes),
                };
                let Some((binding, right)) = found.filter(|(binding, _)| *binding >= level) else {
                    return Ok(left);
                };
                let (operator, other) =
                    (input.take()?, self.operators(input, binding + u8::from(!right))?);
                left = input.tree(start, operator, vec![left, other]);
            }
        })
    }

    fn operand(&self, input: &mut Input) -> Result<TreeId> {
        let (start, text, mut parts) = (input.next.span.start, input.text(&input.next), Vec::new());
        let is_symbol = (0..=2).any(|arity| self.names.contains_key(&(text.into(), arity, false)));
        let connective = if is_symbol { None } else { self.connective(text) };
        let head = match connective {
            Some(Connective::Constant(_)) => input.take()?,
            Some(Connective::Not) => {
                let head = input.take()?;
                parts.push(self.operators(input, grammar::EQUALITY)?);
                head
            }
            Some(Connective::Quantifier(_)) => {
                let head = input.take()?;
                while parts.is_empty() || !(input.eat(".")? || input.eat(":")?) {
                    if input.next.class != Class::Variable {
                        return input
                            .expected("a variable with a capital letter, or after them `.`");
                    }
                    let variable = input.take()?;
                    parts.push(input.tree(variable.span.start, variable, Vec::new()));
                    input.eat(",")?;
                }
                parts.push(self.operators(input, 0)?);
                head
            }
            _ if input.eat("(")? => {
                let inside = self.operators(input, 0)?;
                return input.expect(")").map(|()| inside);
            }
            _ => return term(input, &self.infixes, u8::MAX),
        };
        Ok(input.tree(start, head, parts))
    }
}

struct Writer<'w> {
    glossary: &'w Glossary,
    input: &'w Input,
    /// Whether free variables are to be quantified.
    is_closing: bool,
    /// Each as it was written, and as it is named.
    bound: Vec<(&'w str, String)>,
    free: Vec<(&'w str, String)>,
    out: String,
}

impl<'w> Writer<'w> {
    fn new(glossary: &'w Glossary, input: &'w Input, is_closing: bool) -> Writer<'w> {
        Writer { glossary, input, is_closing, bound: vec![], free: vec![], out: String::new() }
    }

    /// A variable keeps its name, if that is an identifier that means nothing else.
    fn name_for(&self, written: &str) -> String {
        let is_plain = written.starts_with(|first: char| first.is_ascii_uppercase())
            && written
                .trim_end_matches('\'')
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !["Prop", "Set", "Type", "CProp", "True", "False"].contains(&written);
        let is_vacant = |name: &String| {
            !self.input.source.text.contains(name.as_str())
                && self.bound.iter().chain(&self.free).all(|(_, taken)| taken != name)
        };
        let made_up = || (1..).map(|number| format!("V{number}")).find(is_vacant);
        is_plain.then(|| written.into()).or_else(made_up).unwrap_or_default()
    }

    fn variable(&mut self, written: &'w str) {
        let known = self.bound.iter().rev().chain(&self.free).find(|pair| pair.0 == written);
        let name = match known {
            Some((_, name)) if written != "_" => name.clone(),
            _ if !self.is_closing => if written == "_" { "?" } else { written }.into(),
            _ => {
                let name = self.name_for(written);
                self.free.push((written, name.clone()));
                name
            }
        };
        self.out += &name;
    }

    fn enclosed(
        &mut self,
        [actual, wanted]: [u8; 2],
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.out += if actual < wanted { "(" } else { "" };
        with_stack(|| write(self))?;
        self.out += if actual < wanted { ")" } else { "" };
        Ok(())
    }

    fn declared(
        &self,
        tree: TreeId,
        (name, arity): (&str, usize),
        is_predicate: bool,
    ) -> Result<&'w str> {
        let unquoted = name.strip_prefix('\'').and_then(|name| name.strip_suffix('\''));
        let names = &self.glossary.names;
        let mut spellings = [name].into_iter().chain(unquoted);
        if let Some(found) =
            spellings.find_map(|spelling| names.get(&(spelling.into(), arity, is_predicate)))
        {
            return Ok(found);
        }
        let kind = if is_predicate { "predicate" } else { "symbol" };
        self.input.refuse(Fault::Name, tree, format!("the file has no {kind} `{name}/{arity}`"))
    }

    fn application(&mut self, tree: TreeId, is_predicate: bool, level: u8) -> Result<()> {
        let arguments = &self.input[tree].arguments;
        let name = self.declared(tree, (self.input.head(tree), arguments.len()), is_predicate)?;
        self.enclosed([if arguments.is_empty() { ARGUMENT } else { ATOM }, level], |this| {
            this.out += name;
            arguments.iter().try_for_each(|argument| {
                this.out.push(' ');
                this.term(*argument, ARGUMENT)
            })
        })
    }

    fn term(&mut self, tree: TreeId, level: u8) -> Result<()> {
        let input = self.input;
        match (input.head(tree), input[tree].head.class, &input[tree].arguments[..]) {
            (name, Class::Variable, _) => self.variable(name),
            ("]", ..) => self.out += self.declared(tree, ("nil", 0), false)?,
            ("[", _, [elements @ .., tail]) => {
                for (at, element) in elements.iter().enumerate() {
                    self.out += if at > 0 || level == ARGUMENT { "(" } else { "" };
                    self.out += self.declared(tree, ("cons", 2), false)?;
                    self.out.push(' ');
                    with_stack(|| self.term(*element, ARGUMENT))?;
                    self.out.push(' ');
                }
                with_stack(|| {
                    self.term(*tail, if elements.is_empty() { level } else { ARGUMENT })
                })?;
                self.out +=
                    &")".repeat(elements.len().saturating_sub(usize::from(level < ARGUMENT)));
            }
            _ => return self.application(tree, false, level),
        }
        Ok(())
    }

    fn formula(&mut self, tree: TreeId, level: u8) -> Result<()> {
        let (input, connective) = (self.input, self.glossary.connective(self.input.head(tree)));
        let mut infix = |actual, sign, parts: [(TreeId, u8); 2]| {
            let write = if actual == ATOM { Self::term } else { Self::formula };
            self.enclosed([actual, level], |this| {
                write(this, parts[0].0, parts[0].1)?;
                this.out += sign;
                write(this, parts[1].0, parts[1].1)
            })
        };
        match (connective, &input[tree].arguments[..]) {
            (Some(Connective::Implies), &[a, b]) => infix(BINDER, " → ", [(a, OR), (b, BINDER)]),
            (Some(Connective::Or), &[a, b]) => infix(OR, " ∨ ", [(a, OR), (b, AND)]),
            (Some(Connective::And), &[a, b]) => infix(AND, " ∧ ", [(a, AND), (b, ATOM)]),
            (Some(Connective::Equal), &[a, b]) => infix(ATOM, " = ", [(a, ATOM), (b, ATOM)]),
            (Some(Connective::Unequal), &[a, b]) => infix(ATOM, " ≠ ", [(a, ATOM), (b, ATOM)]),
            (Some(Connective::Constant(name)), []) => self.enclosed([ARGUMENT, level], |this| {
                this.out += name;
                Ok(())
            }),
            (Some(Connective::Not), &[inner]) => self.enclosed([ATOM, level], |this| {
                this.out.push('¬');
                this.formula(inner, ARGUMENT)
            }),
            (Some(Connective::Quantifier(sign)), [variables @ .., body]) => {
                let outer = self.bound.len();
                for variable in variables {
                    if input[*variable].head.class != Class::Variable {
                        return input.refuse(Fault::Syntax, *variable, "expected a variable");
                    }
                    let written = input.head(*variable);
                    self.bound.push((written, self.name_for(written)));
                }
                self.enclosed([BINDER, level], |this| {
                    let names: Vec<_> =
                        this.bound[outer..].iter().map(|pair| &pair.1[..]).collect();
                    this.out += &format!("{sign}{}:{}. ", names.join(","), this.glossary.sort);
                    this.formula(*body, BINDER)
                })?;
                self.bound.truncate(outer);
                Ok(())
            }
            _ if !matches!(input[tree].head.class, Class::Word | Class::Operator) => {
                input.refuse(Fault::Syntax, tree, "expected a statement, found a term")
            }
            _ => self.application(tree, true, level),
        }
    }
}
