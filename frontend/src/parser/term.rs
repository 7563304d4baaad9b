//! Terms: the built-in forms, and precedence.

use plumbago_kernel::Name;

use super::{Parser, Wanted};
use crate::ast::{Ast, Binder, Binding, Branch, Case, Form, Ident, SortName};
use crate::lexer::Class;
use crate::notation::Level;
use crate::{Diagnostic, limits};

impl Parser<'_> {
    pub fn term(&mut self) -> Option<Ast> {
        self.term_at(Level::ANY)
    }

    /// A term whose forms are at `level` or above.
    pub(super) fn term_at(&mut self, level: Level) -> Option<Ast> {
        let first = self.at;
        self.attempt(|parser| {
            parser.nested(|parser| {
                let left = parser.starting_rule(level).or_else(|| parser.built_in(level))?;
                parser.continued(left, first, level)
            })
        })
    }

    /// The same where a term must come, so that a looser one will do if there is no other.
    pub(super) fn required(&mut self, level: Level) -> Option<Ast> {
        self.operand(level).or_else(|| self.operand(Level::ANY))
    }

    /// `left`, which began at the token `first`, with all that continues it at `level` or above.
    pub(super) fn continued(&mut self, mut left: Ast, first: usize, level: Level) -> Option<Ast> {
        let (mut arguments, mut end) = (Vec::new(), self.since(first));
        loop {
            let tight = level.max(Level::APPLICATION)..=Level::GREATEST;
            let mut applied =
                |left: &mut Ast| *left = left.apply(std::mem::take(&mut arguments), end);
            if self.may_continue(&tight) {
                applied(&mut left);
                if let Some(longer) = self.continuing_rule(&left, first, tight) {
                    left = self.bounded(longer)?;
                    continue;
                }
            }
            if let Some(argument) = (level <= Level::APPLICATION).then(|| self.argument()).flatten()
            {
                arguments.push(argument);
                end = self.since(first);
                continue;
            }
            applied(&mut left);
            let loose = level..=Level(Level::APPLICATION.0 - 1);
            match self
                .continuing_rule(&left, first, loose)
                .or_else(|| self.arrow(&left, first, level))
            {
                Some(longer) => left = self.bounded(longer)?,
                None => return self.bounded(left),
            }
        }
    }

    /// That an argument could have come is not worth telling.
    fn argument(&mut self) -> Option<Ast> {
        let (first, said) =
            (self.at, (self.furthest.0 == self.at).then_some(self.furthest.1.len()));
        let argument = self.term_at(Level::ARGUMENT);
        if self.furthest.0 == first {
            self.furthest.1.truncate(said.unwrap_or(0));
        }
        argument
    }

    fn bounded(&mut self, term: Ast) -> Option<Ast> {
        if term.depth() > limits::DEPTH {
            self.too_deep(limits::DEPTH, term.span())
        } else if term.size() > limits::NODES {
            self.refuse(Diagnostic::new("limit.size", "this term is too large").at(term.span()))
        } else {
            self.fatal.is_none().then_some(term)
        }
    }

    fn arrow(&mut self, left: &Ast, first: usize, level: Level) -> Option<Ast> {
        let right = self.attempt(|parser| {
            (level <= Level::BINDER && parser.eat("→")).then(|| parser.required(Level::BODY))?
        })?;
        let binding = Binding { ident: Ident::Plain(Name::default()), ty: Some(left.clone()) };
        Some(Ast::new(Form::Bind(Binder::Product, binding, right), self.since(first)))
    }

    fn built_in(&mut self, level: Level) -> Option<Ast> {
        let (first, token) = (self.at, self.peek());
        let text = token.text.clone();
        self.at += 1;
        let form = match (token.class, token.text.as_str()) {
            _ if level > Level::ATOM => return self.no_term(first),
            (Class::Word, "let") if level <= Level::LET => self.local_definition()?,
            (Class::Symbol, "λ" | "∀" | "Π") if level <= Level::BINDER => {
                let binder = if token.is("λ") { Binder::Lambda } else { Binder::Product };
                let bindings =
                    if self.peek().is("(") { self.parameters()? } else { self.bindings()? };
                self.expect(".")?;
                return Some(self.required(Level::BODY)?.under(
                    binder,
                    &bindings,
                    self.since(first),
                ));
            }
            (Class::Word, "match") => Form::Match(Box::new(self.case()?)),
            (Class::Word, "Prop") => Form::Sort(SortName::Prop),
            (Class::Word, "Set") => Form::Sort(SortName::Type("0".into())),
            (Class::Word, "Type") => {
                Form::Sort(self.attempt(Self::universe).map_or(SortName::Floating, SortName::Type))
            }
            (Class::Word, "CProp") => Form::Sort(SortName::CProp(self.universe()?)),
            (Class::Word, word) if !self.grammar.is_keyword(word) => Form::Name(Ident::Plain(text)),
            (Class::Number, _) => Form::Number(text),
            (Class::Quoted, _) => Form::Symbol(text),
            (Class::Reference, _) => Form::Reference(text),
            (Class::Symbol, "?") => Form::Hole,
            (Class::Symbol, "…") => Form::Dots,
            (Class::Symbol, "%") => Form::Here,
            (Class::Symbol, "$") if self.in_template => return self.placeholder(),
            (Class::Symbol, "(") => {
                let inner = self.term()?;
                let ty = if self.eat(":") { Some(self.term()?) } else { None };
                self.expect(")")?;
                let Some(ty) = ty else { return Some(inner) };
                Form::Cast(inner, ty)
            }
            _ => return self.no_term(first),
        };
        Some(Ast::new(form, self.since(first)))
    }

    fn no_term(&mut self, first: usize) -> Option<Ast> {
        self.at = first;
        self.miss(Wanted::Kind("a term"))
    }

    /// `[u]`
    pub(super) fn universe(&mut self) -> Option<Name> {
        self.expect("[")?;
        let class = if self.peek().class == Class::Word { Class::Word } else { Class::Number };
        let name = self.take(class, "the name of a universe")?.name;
        self.expect("]").map(|()| name)
    }

    /// A name that is bound, or `_`.
    pub(super) fn ident(&mut self) -> Option<Ident> {
        if self.eat("_") {
            Some(Ident::Plain(Name::default()))
        } else if self.in_template && self.eat("$") {
            let Form::Name(ident) = self.placeholder()?.form().clone() else {
                return self.miss(Wanted::Kind("a name"));
            };
            Some(ident)
        } else {
            self.name().map(|name| Ident::Plain(name.name))
        }
    }

    /// `x, y : T`
    fn bindings(&mut self) -> Option<Vec<Binding>> {
        let (idents, ty) = (self.separated(",", Self::ident)?, self.after(":", Self::term)?);
        Some(idents.into_iter().map(|ident| Binding { ident, ty: ty.clone() }).collect())
    }

    /// `(x, y : T) (z : U)`, or nothing.
    pub(super) fn parameters(&mut self) -> Option<Vec<Binding>> {
        let mut all = Vec::new();
        while self.accept("(") {
            all.extend(self.bindings()?);
            self.expect(")")?;
        }
        Some(all)
    }

    /// The same, where a name may also stand alone.
    pub(super) fn loose_parameters(&mut self) -> Option<Vec<Binding>> {
        let mut all = self.parameters()?;
        while let Some(ident) = self.attempt(Self::ident) {
            all.push(Binding { ident, ty: None });
            all.extend(self.parameters()?);
        }
        Some(all)
    }

    fn local_definition(&mut self) -> Option<Form> {
        let enclosed = self.eat("(");
        let binding = Binding { ident: self.ident()?, ty: self.after(":", Self::term)? };
        if enclosed {
            self.expect(")")?;
        }
        let value = self.expect("≝").and_then(|()| self.term())?;
        self.expect("in")?;
        Some(Form::Let(binding, value, self.term()?))
    }

    fn case(&mut self) -> Option<Case> {
        let scrutinee = self.term()?;
        let (inductive, motive) = (
            self.after("in", Self::name)?.map(|named| named.name),
            self.after("return", Self::term)?,
        );
        self.expect("with").and_then(|()| self.expect("["))?;
        self.eat("|");
        let branches =
            if self.peek().is("]") { Vec::new() } else { self.separated("|", Self::branch)? };
        self.expect("]").map(|()| Case { scrutinee, inductive, motive, branches })
    }

    fn branch(&mut self) -> Option<Branch> {
        let (first, enclosed) = (self.at, self.eat("("));
        let constructor = if self.eat("_") { None } else { Some(self.name()?.name) };
        let variables = if constructor.is_some() { self.loose_parameters()? } else { Vec::new() };
        if enclosed {
            self.expect(")")?;
        }
        let span = self.since(first);
        self.expect("⇒")?;
        Some(Branch { constructor, variables, body: self.term()?, span })
    }
}
