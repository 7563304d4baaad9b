//! How the user writes and sees terms: in the syntax of a `.rules` file, or in Matita's.

use std::sync::Arc;

use plumbago_elaborator::Context;
use plumbago_elaborator::terms::{beta, instantiate, spine};
use plumbago_frontend::readers::Rules;
use plumbago_frontend::{File, Scope};
use plumbago_kernel::{Kind, MetaId, Name, Sort, Term};
use plumbago_logic::rules::Glossary;

use crate::refusal::Result;
use crate::shape::{Shape, name_of};

/// How many connectives of one statement are written.
const CONNECTIVES: usize = 300;

pub enum Language {
    Matita,
    Rules(Arc<Rules>, Glossary),
}

impl Language {
    pub fn of(file: &File, scope: &Scope) -> Language {
        let Some(rules) = scope.rules().find(|rule| *rule.module() == file.module) else {
            return Language::Matita;
        };
        let mut glossary = Glossary::default();
        let mut add = |global: &Term, is_predicate| {
            if let (Some(spelling), Some(name)) = (rules.spelling(global), name_of(global)) {
                glossary.add(spelling, name, is_predicate);
            }
        };
        let mut sort = "term";
        for global in file.declarations.iter().filter_map(|declaration| declaration.term.as_ref()) {
            match global.kind() {
                Kind::Inductive(inductive, _) if *inductive.sort() != Sort::Prop => {
                    sort = name_of(global).unwrap_or(sort);
                    (0..)
                        .map_while(|at| inductive.constructor(at))
                        .for_each(|constructor| add(&constructor.term(), false));
                }
                kind => add(global, matches!(kind, Kind::Inductive(..))),
            }
        }
        Language::Rules(rules.clone(), glossary.with_sort(sort))
    }

    pub fn is_rules(&self) -> bool {
        matches!(self, Language::Rules(..))
    }

    /// A statement that the user typed, in Matita's syntax.
    pub fn statement(&self, text: &str) -> Result<String> {
        match self {
            Language::Matita => Ok(text.trim().trim_end_matches('.').into()),
            Language::Rules(_, glossary) => Ok(glossary.statement(text)?),
        }
    }

    /// The same for a term, as an argument.
    pub fn argument(&self, text: &str) -> Result<String> {
        let text = match self {
            Language::Matita => text.trim().to_owned(),
            Language::Rules(_, glossary) => glossary.term(text)?,
        };
        let is_word = text
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || "_'?".contains(character));
        Ok(if is_word { text } else { format!("({text})") })
    }

    /// What stands beside the line when this constructor is applied.
    pub fn rule_name(&self, constructor: &Term) -> String {
        let given = match self {
            Language::Matita => None,
            Language::Rules(rules, _) => {
                let symbol = || rules.spelling(constructor).map(|spelling| spelling.name.clone());
                rules.rule(constructor).and_then(|rule| rule.name.clone()).or_else(symbol)
            }
        };
        given.unwrap_or_else(|| name_of(constructor).unwrap_or_default().into())
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Binder,
    Or,
    And,
    Atom,
}

pub struct Printer<'p> {
    pub language: &'p Language,
    pub scope: &'p Scope,
    /// The terms that are yet to be found, which are numbered from 1.
    pub unknowns: &'p [MetaId],
}

impl Printer<'_> {
    pub fn show(&self, context: &Context, term: &Term) -> String {
        match self.language {
            Language::Matita => self.scope.show(context, term),
            Language::Rules(rules, _) => {
                self.formula(rules, context, term, Level::Binder, &mut { CONNECTIVES })
            }
        }
    }

    pub fn unknown(&self, id: MetaId) -> String {
        let number = self.unknowns.iter().position(|unknown| *unknown == id);
        match number {
            Some(at) if self.language.is_rules() => format!("?{}", at + 1),
            _ => format!("?{}", id.0),
        }
    }

    fn atom(&self, rules: &Rules, context: &Context, term: &Term) -> String {
        let mut other = |part: &Term| match spine(part).0.kind() {
            Kind::Hole(id, _) => self.unknown(*id),
            _ => self.scope.show(context, part),
        };
        rules.render(term, &mut other).unwrap_or_else(|| other(term))
    }

    fn formula(
        &self,
        rules: &Rules,
        context: &Context,
        term: &Term,
        wanted: Level,
        left: &mut usize,
    ) -> String {
        let Some(fewer) = left.checked_sub(1) else { return "…".into() };
        *left = fewer;
        let mut part =
            |context: &Context, term: &Term, level| self.formula(rules, context, term, level, left);
        let bind = |name: &Name, domain: &Term| {
            let name = fresh(self.scope, context, &variable_stem(name.as_str()), &[]);
            (context.assume(name.as_str(), domain.clone()), name)
        };
        // `∀X. ∀Y. p` is written `∀X, Y. p`.
        let quantified = |sign: char, name: String, body: String| match body.strip_prefix(sign) {
            Some(rest) => format!("{sign}{name}, {rest}"),
            None => format!("{sign}{name}. {body}"),
        };
        let mut infix = |a, sign, b, levels: [Level; 2]| {
            format!("{} {sign} {}", part(context, a, levels[0]), part(context, b, levels[1]))
        };
        let shape = Shape::of(term);
        let (level, text) = match &shape {
            Shape::Implies(a, b) => (Level::Binder, infix(*a, '→', b, [Level::Or, Level::Binder])),
            Shape::Or(a, b) => (Level::Or, infix(*a, '∨', *b, [Level::Or, Level::And])),
            Shape::And(a, b) => (Level::And, infix(*a, '∧', *b, [Level::And, Level::Atom])),
            Shape::Equal(a, b) => (Level::Atom, infix(*a, '=', *b, [Level::Atom; 2])),
            Shape::Not(inner) => match Shape::of(inner) {
                Shape::Equal(a, b) => (Level::Atom, infix(a, '≠', b, [Level::Atom; 2])),
                _ => {
                    let inner = part(context, inner, Level::Binder);
                    let is_tight = !inner.split('(').next().unwrap_or_default().contains(' ')
                        && matches!(Shape::of(&spine(term).1[0]), Shape::Atom);
                    (
                        Level::Atom,
                        if is_tight { format!("¬{inner}") } else { format!("¬({inner})") },
                    )
                }
            },
            Shape::All(name, domain, body) => {
                let ((inner, variable), name) = bind(name, domain);
                let body = part(&inner, &instantiate(body, &[variable]), Level::Binder);
                (Level::Binder, quantified('∀', name, body))
            }
            Shape::Exists(domain, predicate) => {
                let ((inner, variable), name) = bind(&bound_name(predicate), domain);
                let body = part(&inner, &beta(predicate, &[variable]), Level::Binder);
                (Level::Binder, quantified('∃', name, body))
            }
            Shape::True => (Level::Atom, "⊤".into()),
            Shape::False => (Level::Atom, "⊥".into()),
            // A function symbol such as `→` must not be taken for the connective.
            Shape::Atom => {
                let spelling =
                    rules.spelling(spine(term).0).filter(|spelling| spelling.infix.is_some());
                let is_like =
                    spelling.is_some_and(|operator| ["→", "∧", "∨"].contains(&&operator.name[..]));
                (if is_like { Level::Binder } else { Level::Atom }, self.atom(rules, context, term))
            }
        };
        if level < wanted { format!("({text})") } else { text }
    }
}

/// The name of the variable of a predicate.
pub fn bound_name(predicate: &Term) -> Name {
    if let Kind::Lambda(name, ..) = predicate.kind() { name.clone() } else { "x".into() }
}

/// What `name` begins with, as a variable of a `.rules` file.
pub fn variable_stem(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_uppercase());
    if is_plain { name.into() } else { "X".into() }
}

/// `wanted`, or that with another number after it, such that the name means nothing yet.
pub fn fresh(scope: &Scope, context: &Context, wanted: &str, taken: &[String]) -> String {
    let is_vacant = |name: &str| {
        context.find(name).is_none()
            && scope.library().meanings(name).is_empty()
            && !taken.iter().any(|used| used == name)
    };
    let stem = wanted.trim_end_matches(|character: char| !character.is_ascii_alphabetic());
    let numbered = (1..).map(|number| format!("{stem}{number}"));
    // `IH1` marks `H1` as the smaller premise that it is about.
    let mut names = std::iter::once(wanted.to_owned()).chain(numbered);
    names
        .find(|name| is_vacant(name) && (stem != "H" || is_vacant(&format!("I{name}"))))
        .unwrap_or_default()
}
