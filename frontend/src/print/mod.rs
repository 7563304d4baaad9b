//! Terms as text, in the notation that parses back.

mod matching;
mod spelling;
mod variables;

use std::fmt::Write;

use plumbago_elaborator::Context;
use plumbago_elaborator::limits::with_stack;
use plumbago_elaborator::terms::spine;
use plumbago_kernel::{self as kernel, Index, Kind, Match, Sort, Term};

use crate::notation::Level;
use crate::resolve::numerals;
use crate::{Scope, names};
use variables::Variables;

/// How many nodes of a term a message shows, and how many hypotheses. `…` stands for the rest.
const BRIEF: usize = 600;
const HYPOTHESES: usize = 60;

pub(crate) struct Printer<'s> {
    scope: &'s Scope,
    variables: Variables<'s>,
    /// Whether everything is written out, so that nothing is left to inference.
    explicit: bool,
    nodes: usize,
    left: usize,
    out: String,
}

/// The number that `term` is; or else how many successors it begins with.
fn numeral(scope: &Scope, mut term: &Term) -> Result<u64, u64> {
    let (mut count, Kind::Constructor(first, _)) = (0, spine(term).0.kind()) else { return Err(0) };
    let inductive = first.inductive();
    if names::short(inductive.name()) != "nat"
        || !scope.library.meanings("nat").contains(&inductive.term())
        || numerals(&inductive.term()).is_none()
    {
        return Err(0);
    }
    loop {
        match (spine(term).0.kind(), spine(term).1) {
            (Kind::Constructor(constructor, _), [])
                if constructor.rank() == 0 && constructor.inductive() == inductive =>
            {
                return Ok(count);
            }
            (Kind::Constructor(constructor, _), [less]) if constructor.inductive() == inductive => {
                (term, count) = (less, count + 1)
            }
            _ => return Err(count),
        }
    }
}

impl<'s> Printer<'s> {
    pub fn new(scope: &'s Scope, context: &Context, nodes: usize, explicit: bool) -> Printer<'s> {
        Printer {
            scope,
            variables: Variables::new(scope, context),
            explicit,
            nodes,
            left: 0,
            out: String::new(),
        }
    }

    /// For messages.
    pub fn brief(scope: &'s Scope, context: &Context) -> Printer<'s> {
        Printer::new(scope, context, BRIEF, false)
    }

    pub fn text(&mut self, term: &Term) -> String {
        self.left = self.nodes;
        self.term(term, Level::ANY);
        std::mem::take(&mut self.out)
    }

    /// Prints later terms under one more binder, which has this very name.
    pub fn enter(&mut self, name: &str) {
        self.variables.push(name);
    }

    /// The same for a binder of type `ty`. Gives the name that it gets, and its type.
    pub fn enter_binder(&mut self, name: &kernel::Name, ty: &Term) -> (String, String) {
        let (name, ty) = (self.variables.choose(name, true), self.text(ty));
        self.enter(&name);
        (name, ty)
    }

    /// The name, type and value of each hypothesis of the context that it was made for.
    pub fn hypotheses(
        &mut self,
        context: &Context,
        first: u32,
    ) -> Vec<(String, String, Option<String>)> {
        let entries = context.entries_from(first).into_iter();
        entries
            .map(|(at, entry)| {
                (
                    self.variables.free(at).to_owned(),
                    self.text(&entry.ty),
                    entry.value.as_ref().map(|value| self.text(value)),
                )
            })
            .collect()
    }

    /// A line for each hypothesis, and one for the statement.
    pub fn sequent(&mut self, context: &Context, ty: &Term) -> String {
        let first = context.len().saturating_sub(HYPOTHESES as u32);
        let mut lines = String::from(if first > 0 { "…\n" } else { "" });
        for (name, ty, value) in self.hypotheses(context, first) {
            let _ = writeln!(
                lines,
                "{name} : {ty}{}",
                value.map(|value| format!(" ≝ {value}")).unwrap_or_default()
            );
        }
        lines + "⊢ " + &self.text(ty)
    }

    /// A named level by its name, and a floating one by where it was made.
    pub fn level(&self, level: kernel::Level) -> String {
        let signature = &self.scope.signature;
        let named = signature
            .universes()
            .iter()
            .find(|(_, named)| *named == level)
            .map(|(name, _)| format!("Type[{name}]"));
        let made = || {
            self.scope
                .position(signature.origin_of(level)?)
                .map(|position| format!("Type@{position}"))
        };
        named.or_else(made).unwrap_or_else(|| "Type".into())
    }

    fn enclosed(&mut self, actual: Level, wanted: Level, write: impl FnOnce(&mut Self)) {
        self.out += if actual < wanted { "(" } else { "" };
        write(self);
        self.out += if actual < wanted { ")" } else { "" };
    }

    fn term(&mut self, term: &Term, level: Level) {
        match self.left.checked_sub(1) {
            None => self.out.push('…'),
            Some(left) => {
                self.left = left;
                with_stack(|| self.form(term, level));
            }
        }
    }

    fn arguments(&mut self, arguments: &[Term]) {
        for argument in arguments.iter().take(self.left.saturating_add(1)) {
            self.out.push(' ');
            self.term(argument, Level::GREATEST);
        }
    }

    fn form(&mut self, term: &Term, level: Level) {
        let (head, arguments) = spine(term);
        match numeral(self.scope, term) {
            Ok(number) if !self.explicit => return self.out.push_str(&number.to_string()),
            Ok(count @ 2..) | Err(count @ 2..) => return self.successors(term, count, level),
            _ => {}
        }
        if !self.explicit && self.in_notation(term, level) {
            return;
        }
        match term.kind() {
            Kind::App(..) => self.enclosed(Level::APPLICATION, level, |this| {
                this.term(head, Level::GREATEST);
                this.arguments(arguments);
            }),
            Kind::Var(index) => self.out += self.variables.bound(*index),
            Kind::Free(at) => self.out += self.variables.free(*at),
            Kind::Hole(id, _) => _ = write!(self.out, "?{}", id.0),
            Kind::Sort(sort) => self.sort(sort),
            Kind::Product(_, domain, codomain) if !codomain.mentions(Index(0)) => {
                self.enclosed(Level::BINDER, level, |this| {
                    this.term(domain, Level::BINDER.above());
                    this.out += " → ";
                    this.under(&["_".into()], codomain, Level::BODY);
                })
            }
            Kind::Product(name, domain, body) | Kind::Lambda(name, domain, body) => {
                self.enclosed(Level::BINDER, level, |this| {
                    let name = this.variables.choose(name, body.mentions(Index(0)));
                    let _ = write!(
                        this.out,
                        "{}{name}:",
                        if let Kind::Lambda(..) = term.kind() { 'λ' } else { '∀' }
                    );
                    this.term(domain, Level::BODY);
                    this.out += ". ";
                    this.under(&[name], body, Level::BODY);
                })
            }
            Kind::Let(name, ty, value, body) => self.enclosed(Level::LET, level, |this| {
                let name = this.variables.choose(name, true);
                let _ = write!(this.out, "let {name} : ");
                this.term(ty, Level::BODY);
                this.out += " ≝ ";
                this.term(value, Level::BODY);
                this.out += " in ";
                this.under(&[name], body, Level::ANY);
            }),
            Kind::Cast(inner, ..) => self.term(inner, level),
            Kind::Match(case) => self.enclosed(Level::APPLICATION, level, |this| this.case(case)),
            Kind::Fix(fix) => self.out += names::short(&fix.functions[fix.selected].name),
            _ => self.global(term),
        }
    }

    /// Counting them once keeps a long run linear.
    fn successors(&mut self, mut term: &Term, count: u64, level: Level) {
        let count = (count as usize).min(self.left.saturating_add(1));
        self.left -= count - 1;
        self.enclosed(Level::APPLICATION, level, |this| {
            for at in 0..count {
                this.out += if at > 0 { "(" } else { "" };
                this.global(spine(term).0);
                this.out.push(' ');
                term = &spine(term).1[0];
            }
            this.term(term, Level::GREATEST);
            this.out += &")".repeat(count - 1);
        });
    }

    fn under(&mut self, names: &[String], body: &Term, level: Level) {
        names.iter().for_each(|name| self.variables.push(name));
        self.term(body, level);
        names.iter().for_each(|_| self.variables.pop());
    }

    fn global(&mut self, term: &Term) {
        let Some((module, name)) = names::full_name(term).map(names::split) else {
            return self.out.push('?');
        };
        let meanings = self.scope.library.meanings(name);
        let ambiguous = self.explicit && meanings.len() > 1 || self.scope.grammar.is_keyword(name);
        if ambiguous || self.variables.is_hypothesis(name) && !meanings.is_empty() {
            let _ = match term.kind() {
                Kind::Constructor(constructor, _) => {
                    let (ty, parameters) = (
                        constructor.inductive(),
                        constructor.inductive().block().parameters().len(),
                    );
                    write!(
                        self.out,
                        "cic:/matita/{module}/{}#con:{}:{}:{parameters} ",
                        names::short(ty.block().name()),
                        ty.rank(),
                        constructor.rank() + 1
                    )
                }
                Kind::Inductive(..) => write!(self.out, "cic:/matita/{module}/{name}#ind "),
                _ => write!(self.out, "cic:/matita/{module}/{name}#ref "),
            };
        } else {
            self.out += name;
        }
    }

    fn sort(&mut self, sort: &Sort) {
        let mut signature = self.scope.signature.clone();
        let rounded = signature.round_up(sort, None).unwrap_or(sort.clone());
        let named =
            signature.universes().iter().find(|(_, level)| rounded.parts().eq([(*level, 0)]));
        let _ = match (sort, named) {
            (Sort::Prop, _) => write!(self.out, "Prop"),
            (Sort::CProp(_), Some((name, _))) => write!(self.out, "CProp[{name}]"),
            (_, Some((name, _))) => write!(self.out, "Type[{name}]"),
            (_, None) => write!(self.out, "Type"),
        };
    }

    /// Distinct names for the variables of a motive or a branch.
    fn names(&mut self, scope: &kernel::Scope) -> Vec<String> {
        let used = |at: usize| scope.body.mentions(Index((scope.names.len() - 1 - at) as u32));
        self.variables
            .choose_distinct(scope.names.iter().enumerate().map(|(at, name)| (name, used(at))))
    }

    fn case(&mut self, case: &Match) {
        self.out += "match ";
        self.term(&case.scrutinee, Level::BODY);
        if case.branches.is_empty() || self.explicit {
            let _ = write!(self.out, " in {}", names::short(case.inductive.name()));
        }
        if self.explicit
            || (0..case.motive.names.len()).any(|at| case.motive.body.mentions(Index(at as u32)))
        {
            let names = self.names(&case.motive);
            let _ = write!(self.out, " return λ{}. ", names.join(","));
            self.under(&names, &case.motive.body, Level::BODY);
        }
        self.out += " with [";
        for (branch, constructor) in
            case.branches.iter().zip((0..).map_while(|rank| case.inductive.constructor(rank)))
        {
            let names = self.names(branch);
            let _ = write!(
                self.out,
                "{} {}",
                if constructor.rank() > 0 { " |" } else { "" },
                names::short(constructor.name())
            );
            names.iter().for_each(|name| _ = write!(self.out, " {name}"));
            self.out += " ⇒ ";
            self.under(&names, &branch.body, Level::ANY);
        }
        self.out += " ]";
    }
}
