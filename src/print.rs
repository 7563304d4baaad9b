//! Terms and errors as text, in Coq's syntax without notations.

use std::fmt::Write;

use plumbago_kernel::{
    Constraint, Environment, Error, Fix, Index, Instance, Kind, Level, Match, Name, Order,
    Position, Quality, Rule, Sort, Term,
};
use rustc_hash::FxHashMap;

/// How many nodes of a term are printed, and how deep; `…` stands for the rest.
const NODES: u32 = 400;
const DEPTH: u32 = 40;

/// How many entries of a context or edges of a cycle are printed.
const LINES: usize = 24;

/// What a term may be without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Atom,
    Application,
    Anything,
}

/// Prints terms. A declaration goes by the last part of its name unless another has taken that.
pub struct Printer<'e> {
    environment: &'e Environment,
    short_names: FxHashMap<String, Name>,
    free: Vec<String>,
    bound: Vec<String>,
    text: String,
    nodes: u32,
    depth: u32,
}

impl<'e> Printer<'e> {
    /// A printer that takes the names of universe levels from `environment`.
    pub fn new(environment: &'e Environment) -> Printer<'e> {
        let (short_names, free, bound, text, nodes, depth) = Default::default();
        Printer { environment, short_names, free, bound, text, nodes, depth }
    }

    /// `term` on one line, cut short if it is large.
    pub fn term(&mut self, term: &Term) -> String {
        self.nodes = NODES;
        self.write(term, Room::Anything);
        std::mem::take(&mut self.text)
    }

    /// The terms, variables and constraints that `error` is about, each with a label.
    pub fn details(&mut self, error: &Error) -> Vec<(String, String)> {
        self.free.clear();
        for (name, _) in error.context() {
            self.free.push(self.unused(name));
        }
        let terms = error.terms().iter();
        let mut lines: Vec<_> =
            terms.map(|(role, term)| (role.to_string(), self.term(term))).collect();
        for (at, (_, ty)) in error.context().iter().enumerate().take(LINES) {
            let Some(ty) = ty.as_ref().map(|ty| self.term(ty)) else { continue };
            lines.push(("where".into(), format!("{} : {ty}", self.free[at])));
        }
        let role = if error.rule() == Rule::UniverseCycle { "cycle" } else { "constraint" };
        for Constraint(lower, order, upper) in error.constraints().iter().take(LINES) {
            let sign = match order {
                Order::Less => "<",
                Order::AtMost => "<=",
                Order::Equal => "=",
            };
            lines.push((
                role.into(),
                format!("{} {sign} {}", self.level(*lower), self.level(*upper)),
            ));
        }
        lines
    }

    fn level(&self, level: Level) -> String {
        match (level.as_variable(), self.environment.level_name(level)) {
            (Some(index), _) => format!("u{index}"),
            (_, name) => name.map_or("?".into(), Name::to_string),
        }
    }

    fn quality(&self, quality: Quality) -> String {
        let Quality::Variable(variable) = quality else { return format!("{quality:?}") };
        match (variable.as_bound(), self.environment.quality_name(variable)) {
            (Some(index), _) => format!("s{index}"),
            (_, name) => name.map_or("?".into(), Name::to_string),
        }
    }

    fn sort(&self, sort: &Sort) -> String {
        let (opening, universe) = match sort {
            Sort::Type(universe) => ("Type@{".into(), universe),
            Sort::CProp(universe) => ("CProp@{".into(), universe),
            Sort::Polymorphic(_, universe) => {
                (format!("Type@{{{}; ", self.quality(sort.quality())), universe)
            }
            _ => return format!("{sort:?}"),
        };
        let raised = |&(level, by): &(Level, u32)| match by {
            0 => self.level(level),
            _ => format!("{}+{by}", self.level(level)),
        };
        let mut parts: Vec<String> = universe.parts().iter().map(raised).collect();
        parts.sort();
        match parts.as_slice() {
            _ if *sort == Sort::set() => "Set".into(),
            [only] => format!("{opening}{only}}}"),
            all => format!("{opening}max({})}}", all.join(", ")),
        }
    }

    fn global(&mut self, name: &Name, instance: &Instance) {
        let short = name.as_str().rsplit('.').next().unwrap_or_default();
        let owner = self.short_names.entry(short.into()).or_insert_with(|| name.clone());
        let hidden = self.bound.iter().chain(&self.free).any(|variable| variable == short);
        self.text.push_str(if owner == name && !hidden { short } else { name.as_str() });
        if !instance.is_empty() {
            let levels: Vec<String> =
                instance.iter().take(LINES).map(|level| self.level(*level)).collect();
            let qualities =
                instance.qualities().iter().take(LINES).map(|quality| self.quality(*quality));
            let qualities = qualities.collect::<Vec<_>>().join(" ");
            let separator = if qualities.is_empty() { "" } else { "; " };
            let _ = write!(self.text, "@{{{qualities}{separator}{}}}", levels.join(" "));
        }
    }

    /// `name`, with a number after it if it is taken.
    fn unused(&self, name: &Name) -> String {
        let stem = if name.as_str().is_empty() { "x" } else { name.as_str() };
        let recent = || self.bound.iter().chain(self.free.iter().rev().take(200));
        let mut candidates =
            std::iter::once(stem.to_owned()).chain((0..).map(|n| format!("{stem}{n}")));
        candidates.find(|candidate| recent().all(|taken| taken != candidate)).unwrap_or_default()
    }

    fn say(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }

    fn whole(&mut self, term: &Term) -> &mut Self {
        self.write(term, Room::Anything)
    }

    /// Writes a fresh name for a binder, which is in scope once `bound` is given it.
    fn binder(&mut self, name: &Name) -> String {
        let name = self.unused(name);
        self.say(&name);
        name
    }

    fn write(&mut self, term: &Term, room: Room) -> &mut Self {
        if self.nodes == 0 || self.depth == DEPTH {
            return self.say("…");
        }
        let needs = match term.kind() {
            Kind::App(..) => Room::Application,
            Kind::Lambda(..)
            | Kind::Product(..)
            | Kind::Let(..)
            | Kind::Cast(..)
            | Kind::Fix(_) => Room::Anything,
            _ => Room::Atom,
        };
        let (scope, [open, close]) =
            (self.bound.len(), if needs > room { ["(", ")"] } else { [""; 2] });
        (self.nodes, self.depth) = (self.nodes - 1, self.depth + 1);
        self.say(open).form(term);
        self.depth -= 1;
        self.bound.truncate(scope);
        self.say(close)
    }

    fn each(&mut self, terms: &[Term], separator: &str, room: Room) {
        for term in terms {
            let last = self.nodes == 0;
            self.say(separator).write(term, room);
            if last {
                break;
            }
        }
    }

    fn form(&mut self, term: &Term) {
        match term.kind() {
            Kind::Var(Index(index)) => match self.bound.iter().nth_back(*index as usize) {
                Some(name) => self.text.push_str(name),
                None => _ = write!(self.text, "#{index}"),
            },
            Kind::Free(Position(at)) => match self.free.get(*at as usize) {
                Some(name) => self.text.push_str(name),
                None => _ = write!(self.text, "${at}"),
            },
            Kind::Sort(sort) => self.text += &self.sort(sort),
            Kind::Constant(constant, instance) => self.global(constant.name(), instance),
            Kind::Inductive(inductive, instance) => self.global(inductive.name(), instance),
            Kind::Constructor(constructor, instance) => self.global(constructor.name(), instance),
            Kind::App(head, arguments) => {
                self.write(head, Room::Application).each(arguments, " ", Room::Atom)
            }
            Kind::Product(name, domain, codomain) if !codomain.mentions(Index(0)) => {
                self.write(domain, Room::Application).say(" -> ").bound.push(name.to_string());
                self.whole(codomain);
            }
            Kind::Product(name, domain, body) | Kind::Lambda(name, domain, body) => {
                let product = matches!(term.kind(), Kind::Product(..));
                let name = self.say(if product { "forall " } else { "fun " }).binder(name);
                self.say(" : ")
                    .whole(domain)
                    .say(if product { ", " } else { " => " })
                    .bound
                    .push(name);
                self.whole(body);
            }
            Kind::Let(name, ty, value, body) => {
                let name = self.say("let ").binder(name);
                self.say(" : ").whole(ty).say(" := ").whole(value).say(" in ").bound.push(name);
                self.whole(body);
            }
            Kind::Cast(inner, ty, _) => {
                _ = self.write(inner, Room::Application).say(" : ").whole(ty)
            }
            Kind::Match(case) => self.case(case),
            Kind::Fix(fix) => self.fix(fix),
            Kind::Project(projection, record) => {
                self.write(record, Room::Atom).say(".(").say(projection.name().as_str()).say(")");
            }
            Kind::Int(value) => _ = write!(self.text, "{value}%uint63"),
            Kind::String(bytes) => {
                let shown = &bytes[..bytes.len().min(80)];
                let rest = if shown.len() < bytes.len() { "…" } else { "" };
                _ = write!(self.text, "\"{}{rest}\"%pstring", shown.escape_ascii());
            }
            Kind::Float(value) => _ = write!(self.text, "{value:?}%float"),
            Kind::Array(array) => {
                let (first, rest) = array.elements.split_at(array.elements.len().min(1));
                self.say("[|").each(first, " ", Room::Application);
                self.each(rest, "; ", Room::Application);
                self.say(" | ").write(&array.default, Room::Application).say(" |]");
            }
            _ => _ = self.say("?"),
        }
    }

    /// Writes `names`, each after a space, and brings them into scope.
    fn pattern(&mut self, names: &[Name]) {
        for (at, name) in names.iter().enumerate() {
            let name = if at < LINES { self.say(" ").binder(name) } else { name.to_string() };
            self.bound.push(name);
        }
    }

    fn case(&mut self, case: &Match) {
        let scope = self.bound.len();
        self.say("match ").whole(&case.scrutinee);
        if (0..case.motive.names.len() as u32)
            .take(LINES)
            .any(|index| case.motive.body.mentions(Index(index)))
        {
            self.say(" as").pattern(&case.motive.names);
            self.say(" return ").whole(&case.motive.body).bound.truncate(scope);
        }
        self.say(" with");
        for (rank, branch) in case.branches.iter().enumerate().take(LINES) {
            let name =
                case.inductive.constructor(rank).map(|constructor| constructor.name().clone());
            self.say(if rank == 0 { " " } else { " | " })
                .global(&name.unwrap_or("_".into()), &Instance::default());
            self.pattern(&branch.names);
            self.say(" => ").whole(&branch.body).bound.truncate(scope);
        }
        self.say(if case.branches.len() > LINES { " … end" } else { " end" });
    }

    fn fix(&mut self, fix: &Fix) {
        let names: Vec<String> =
            fix.functions.iter().map(|function| self.unused(&function.name)).collect();
        let scope = self.bound.len();
        for (at, (function, name)) in fix.functions.iter().zip(&names).enumerate().take(LINES) {
            let keyword = if function.decreasing.is_some() { "fix " } else { "cofix " };
            self.say(if at == 0 { keyword } else { " with " })
                .say(name)
                .say(" : ")
                .whole(&function.ty);
            self.say(" := ").bound.extend(names.iter().cloned());
            self.whole(&function.body).bound.truncate(scope);
        }
        if names.len() > 1
            && let Some(selected) = names.get(fix.selected)
        {
            self.say(" for ").say(selected);
        }
    }
}
