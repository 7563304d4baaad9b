//! The steps of a script. A term in one is an atom, or is in parentheses.

use plumbago_kernel::Name;
use plumbago_tactics::{Direction, Punctuation};

use super::{Parser, Wanted};
use crate::ast::Ast;
use crate::command::{Action, Automation, Method, Places, Step};
use crate::lexer::Class;
use crate::notation::Level;

/// How deeply tactics may be nested.
pub(super) const NESTING: u32 = 200;

impl Parser<'_> {
    /// Steps, up to the end of the text.
    pub fn script(&mut self) -> Option<Vec<Step>> {
        let mut steps = Vec::new();
        while !self.at_end() {
            steps.push(self.step()?);
        }
        Some(steps)
    }

    /// A tactic or a mark of punctuation.
    pub(super) fn step(&mut self) -> Option<Step> {
        let (first, token, labelled) = (self.at, self.peek(), self.token(self.at + 1).is(":"));
        let (mark, length) = match (token.class, token.text.as_str()) {
            (Class::Number, _) => {
                let numbers = self.separated(",", Self::number)?;
                self.expect(":")?;
                (Some(Punctuation::Numbers(numbers)), 0)
            }
            (Class::Word, _) if labelled => (Some(Punctuation::Named(token.text.clone())), 2),
            (Class::Symbol, "*") if labelled => (Some(Punctuation::Rest), 2),
            (Class::Symbol, "[") => (Some(Punctuation::Branch), 1),
            (Class::Symbol, "|") => (Some(Punctuation::Shift), 1),
            (Class::Symbol, "]") => (Some(Punctuation::Merge), 1),
            (Class::Symbol, ".") => (Some(Punctuation::Dot), 1),
            (Class::Word, "skip") => (Some(Punctuation::Skip), 1),
            (Class::Symbol, ";") => (None, 1),
            _ => return self.tactic(),
        };
        self.at += length;
        Some(Step {
            action: mark.map_or(Action::Nothing, Action::Punctuation),
            span: self.since(first),
        })
    }

    pub(super) fn tactic(&mut self) -> Option<Step> {
        let first = self.at;
        self.attempt(|parser| Some(Step { action: parser.action()?, span: parser.since(first) }))
    }

    pub(super) fn atom(&mut self) -> Option<Ast> {
        self.required(Level::ATOM)
    }

    fn action(&mut self) -> Option<Action> {
        let token = self.peek();
        let word = if matches!(token.class, Class::Word | Class::Symbol) {
            token.text.as_str()
        } else {
            ""
        };
        self.at += 1;
        Some(match word {
            "@" => Action::Apply(self.atom()?),
            "#" if self.eat("_") => Action::Intro(None),
            "#" => Action::Intro(Some(self.name()?.name)),
            "-" => Action::Clear(self.name()?.name),
            "*" => Action::Split(if self.eat("as") { Some(self.name()?.name) } else { None }),
            "%" => self.constructor()?,
            ">" => Action::Rewrite(Direction::Forwards, self.atom()?, self.places()?),
            "<" => Action::Rewrite(Direction::Backwards, self.atom()?, self.places()?),
            "/" => Action::Auto(self.automation()?),
            "(" => {
                let mut steps = Vec::new();
                while steps.is_empty() || !self.accept(")") {
                    steps.push(self.within(NESTING, Self::tactic)?);
                }
                Action::Group(steps)
            }
            "applyS" => Action::SmartApply(self.atom()?),
            "elim" => Action::Elim(self.atom()?, self.places()?),
            "cases" => Action::Cases(self.atom()?, self.places()?),
            "inversion" => Action::Inversion(self.atom()?, self.places()?),
            "normalize" | "whd" => Action::Reduce {
                full: word != "whd",
                delta: !self.eat("nodelta"),
                places: self.places()?,
            },
            "change" => {
                Action::Change(self.expect("with").and_then(|()| self.atom())?, self.places()?)
            }
            "cut" => Action::Cut(self.atom()?),
            "letin" => Action::LetIn(
                self.name()?.name,
                self.expect("≝").and_then(|()| self.atom())?,
                self.places()?,
            ),
            "lapply" => Action::Generalise(self.atom()?),
            "generalize" => Action::GeneraliseAt(self.places()?),
            "destruct" => {
                let only = self.attempt(Self::names);
                Action::Destruct(
                    only,
                    self.attempt(|parser| parser.eat("skip").then(|| parser.names())?)
                        .unwrap_or_default(),
                )
            }
            "assumption" => Action::Assumption,
            "tabled" => Action::Tabled,
            "try" => Action::Try(Box::new(self.within(NESTING, Self::tactic)?)),
            "repeat" => Action::Repeat(Box::new(self.within(NESTING, Self::tactic)?)),
            "hitac" => Action::Hitac(Box::new(self.within(NESTING, Self::simple_hitac)?)),
            _ => {
                self.at -= 1;
                return self.miss(Wanted::Kind("a tactic"));
            }
        })
    }

    /// `(x y …)`
    fn names(&mut self) -> Option<Vec<Name>> {
        self.eat("(").then_some(())?;
        let mut names = vec![self.name()?.name];
        while !self.accept(")") {
            names.push(self.name()?.name);
        }
        Some(names)
    }

    fn constructor(&mut self) -> Option<Action> {
        let (number, mut arguments) =
            (if self.peek().class == Class::Number { self.number()? } else { 1 }, Vec::new());
        if self.eat("{") {
            while arguments.is_empty() || !self.accept("}") {
                arguments.push(self.atom()?);
            }
        }
        Some(Action::Constructor(number, arguments))
    }

    fn places(&mut self) -> Option<Places> {
        let mut places = Places::default();
        if !self.eat("in") {
            return Some(places);
        }
        places.wanted = self.after("match", Self::atom)?;
        if places.wanted.is_none() || self.accept("in") {
            while self.at_name() {
                places.hypotheses.push((self.name()?.name, self.after(":", Self::atom)?));
            }
            places.goal = self.after("⊢", Self::atom)?;
        }
        self.expect(";").map(|()| places)
    }

    fn automation(&mut self) -> Option<Automation> {
        let depth = if self.peek().class == Class::Number { self.number()? } else { 1 };
        let mut automation = Automation { depth, ..Automation::default() };
        let options = ["width", "size", "demod", "paramod", "fast_paramod", "nohyps"];
        while let Some(option) = options.into_iter().find(|option| self.eat(option)) {
            let value = self.after("=", Self::number)?;
            match option {
                "width" => automation.width = value,
                "demod" => automation.method = Method::Rewriting,
                "paramod" | "fast_paramod" => automation.method = Method::Superposition,
                "nohyps" => automation.without_hypotheses = true,
                _ => {}
            }
        }
        automation.by = self.after("by", |parser| {
            if parser.peek().is("/") { Some(Vec::new()) } else { parser.separated(",", Self::atom) }
        })?;
        self.expect("/").map(|()| automation)
    }
}
