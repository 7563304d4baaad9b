//! The moves that a click offers.
//!
//! Each is found by building a tactic that may suit the shape of the goal or hypothesis, and running
//! it. Only what succeeds is offered, so a mistake here can hide a move but cannot allow one.

mod analysis;
mod left;
mod right;
mod tactic;

use std::time::Duration;

use plumbago_elaborator::terms::instantiate;
use plumbago_elaborator::{Context, Goal, Unfold};
use plumbago_frontend::Scope;
use plumbago_kernel::{Entry, Kind, MetaId, Position, Term};
use plumbago_tactics::Proof;
use serde::{Deserialize, Serialize};

use self::tactic::{Argument, Script, Tactic};
use crate::language::{Printer, fresh, variable_stem};
use crate::refusal::{Result, refuse};
use crate::replay;
use crate::shape::{self, Shape, head, name_of};
use crate::subject::Subject;

/// How long one candidate may take.
const TRIAL: Duration = Duration::from_secs(2);

/// How many lemmas are offered for one click.
const LEMMAS: usize = 12;

/// How many operands of a conjunction or disjunction, or premises of a statement, one move takes.
const WIDTH: usize = 64;

/// What was clicked.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    Goal,
    /// By its position in the context.
    Hypothesis(u32),
    /// A rule, a lemma or an induction hypothesis, by the name that tactics know it by.
    Rule(String),
}

pub struct Offer {
    pub rule: String,
    pub title: String,
    pub tactic: Script,
    pub cases: Vec<String>,
    pub after: Proof,
}

/// A move that needs a term.
#[derive(Serialize)]
pub struct Ask {
    rule: &'static str,
    title: String,
}

#[derive(Default)]
pub struct Offers {
    pub moves: Vec<Offer>,
    pub ask: Option<Ask>,
}

/// One goal, to try things on.
#[derive(Clone)]
pub struct Bench<'b> {
    subject: &'b Subject,
    pub scope: &'b Scope,
    pub proof: Proof,
    pub goal: Goal,
}

/// A hypothesis or a lemma.
struct Fact {
    name: String,
    ty: Term,
}

impl<'b> Bench<'b> {
    pub fn new(subject: &'b Subject, scope: &'b Scope, proof: &Proof, id: MetaId) -> Option<Self> {
        Some(Bench { subject, scope, proof: proof.only([id]), goal: proof.goal(id)? })
    }

    fn context(&self) -> &Context {
        &self.goal.context
    }

    fn is_rules(&self) -> bool {
        self.subject.language.is_rules()
    }

    fn run(&self, tactic: &Script) -> Option<Proof> {
        let work = || replay::run(self.scope, &self.proof, self.goal.id, &tactic.to_string());
        let clock = &self.subject.clock;
        if clock.is_up() { None } else { clock.within(TRIAL, work).ok() }
    }

    /// The goals that a tactic leaves.
    fn after(&self, tactic: &Script) -> Option<Vec<Bench<'b>>> {
        let after = self.run(tactic)?;
        let each = |id| Bench::new(self.subject, self.scope, &after, id);
        after.focused().into_iter().map(each).collect()
    }

    fn only_after(&self, tactic: &Script) -> Option<Bench<'b>> {
        self.after(tactic).filter(|goals| goals.len() == 1)?.pop()
    }

    fn offer(
        &self,
        rule: &str,
        title: impl Into<String>,
        tactic: impl Into<Script>,
    ) -> Option<Offer> {
        let tactic = tactic.into();
        let after = self.run(&tactic)?;
        Some(Offer { rule: rule.into(), title: title.into(), tactic, cases: Vec::new(), after })
    }

    /// The same, unless it only gives the goal back.
    fn progress(&self, rule: &str, title: impl Into<String>, tactic: Tactic) -> Option<Offer> {
        let is_same = |goal: &Goal| goal.ty == self.goal.ty;
        self.offer(rule, title, tactic).filter(|offer| !offer.after.goals().iter().any(is_same))
    }

    fn show(&self, term: &Term) -> String {
        let printer =
            Printer { language: &self.subject.language, scope: self.scope, unknowns: &[] };
        printer.show(self.context(), term)
    }

    fn is_statement(&self, ty: &Term) -> bool {
        shape::is_statement(self.proof.state(), self.context(), ty)
    }

    /// `ty` with the definitions at its head unfolded, unless it is a negation.
    fn unfolded(&self, ty: &Term) -> Term {
        match Shape::of(ty) {
            Shape::Atom => self.proof.state().whnf(self.context(), ty, Unfold::All).ok(),
            _ => None,
        }
        .unwrap_or_else(|| ty.clone())
    }

    /// An entry of the context, if a tactic can name it.
    fn entry(&self, at: Position) -> Option<&Entry> {
        let entry = self.context().get(at)?;
        let is_word = entry.name.as_str().starts_with(|first: char| first.is_ascii_alphabetic());
        (is_word && self.context().find(entry.name.as_str())?.0 == at).then_some(entry)
    }

    /// The hypotheses, the latest first.
    fn hypotheses(&self) -> impl Iterator<Item = Fact> {
        let named = self.context().innermost_first().filter_map(|(at, _)| self.entry(at));
        let facts = named.filter(|entry| self.is_statement(&entry.ty));
        facts.map(|entry| Fact { name: entry.name.to_string(), ty: entry.ty.clone() })
    }

    fn lemma(&self, name: &str) -> Option<Fact> {
        if self.context().find(name).is_some() {
            return None;
        }
        let meaning = self.scope.library().meanings(name).first()?;
        let ty = self.proof.state().clone().type_of(self.context(), meaning).ok()?;
        Some(Fact { name: name.into(), ty })
    }

    /// The user's own lemmas, then those of a `.ma` file, then those that it includes.
    fn lemmas(&self, user_lemmas: &[String]) -> Vec<Fact> {
        let library = self.scope.library();
        let mut others: Vec<_> =
            if self.is_rules() { Vec::new() } else { library.names().collect() };
        others.retain(|name| {
            matches!(library.meanings(name.as_str())[0].kind(), Kind::Constant(..))
                && !user_lemmas.iter().any(|lemma| lemma == name.as_str())
        });
        let declared = self.subject.file.declarations.iter();
        let in_file: rustc_hash::FxHashSet<_> =
            declared.filter_map(|declaration| name_of(declaration.term.as_ref()?)).collect();
        others.sort_by_key(|name| (!in_file.contains(name.as_str()), name.as_str()));
        let names =
            user_lemmas.iter().map(String::as_str).chain(others.iter().map(|name| name.as_str()));
        // One that concludes anything, as an eliminator does, would be offered everywhere.
        let facts = names.filter_map(|name| self.lemma(name));
        facts.filter(|fact| name_of(head(&fact.ty)).is_some()).collect()
    }

    fn names(&self) -> Names<'_> {
        Names { bench: self, taken: Vec::new() }
    }
}

/// The names that one tactic introduces.
struct Names<'n> {
    bench: &'n Bench<'n>,
    taken: Vec<String>,
}

impl Names<'_> {
    fn take(&mut self, wanted: &str) -> String {
        let name = fresh(self.bench.scope, self.bench.context(), wanted, &self.taken);
        self.taken.push(name.clone());
        name
    }

    /// For a variable of type `ty`, whose binder may have a name.
    fn variable(&mut self, binder: &str, ty: &Term) -> String {
        let is_word =
            binder.starts_with(|first: char| first.is_ascii_alphabetic()) && !binder.ends_with('_');
        let initial = name_of(head(ty)).and_then(|name| name.get(..1)).unwrap_or("x");
        match (self.bench.is_rules(), is_word) {
            (true, _) => self.take(&variable_stem(binder)),
            (false, true) => self.take(binder),
            (false, false) => self.take(&initial.to_lowercase()),
        }
    }

    /// For a variable or a hypothesis, as `ty` in `context` has it.
    fn entry(&mut self, context: &Context, binder: &str, ty: &Term) -> String {
        match shape::is_statement(self.bench.proof.state(), context, ty) {
            true => self.take("H"),
            false => self.variable(binder, ty),
        }
    }
}

/// The leading binders of `ty`: the context under them all, and whether each is depended on.
fn binders(context: &Context, ty: &Term) -> (Context, Vec<bool>) {
    let (mut context, mut ty, mut dependent) = (context.clone(), ty.clone(), Vec::new());
    while let Kind::Product(name, domain, body) = ty.kind()
        && dependent.len() < WIDTH
    {
        dependent.push(matches!(Shape::of(&ty), Shape::All(..)));
        let (inner, variable) = context.assume(name.clone(), domain.clone());
        (context, ty) = (inner, instantiate(body, &[variable]));
    }
    (context, dependent)
}

/// `own` names the lemmas that the user has proved.
pub fn offers(bench: &Bench, target: &Target, user_lemmas: &[String]) -> Offers {
    match target {
        Target::Goal => right::offers(bench, user_lemmas),
        Target::Hypothesis(at) => left::offers(bench, Position(*at), user_lemmas),
        Target::Rule(name) => match (bench.context().find(name), bench.lemma(name)) {
            (Some((at, _)), _) => left::offers(bench, at, user_lemmas),
            (None, Some(fact)) => left::of_lemma(bench, &fact),
            (None, None) => Offers::default(),
        },
    }
}

/// The move that [`offers`] asked a term for. `term` is an argument in Matita's syntax.
pub fn give(bench: &Bench, target: &Target, term: &str) -> Result<Offer> {
    let term = Argument::Written(term.into());
    let instance = |name: &str| ("∀L", left::instance(bench, name, term.clone()));
    let (rule, tactic) = match target {
        Target::Goal if bench.is_statement(&bench.goal.ty) => ("∃R", Tactic::Witness(term).into()),
        Target::Goal => ("term", Tactic::Apply(term).into()),
        Target::Hypothesis(at) => match bench.entry(Position(*at)) {
            Some(entry) => instance(entry.name.as_str()),
            None => return refuse("there is no such hypothesis"),
        },
        Target::Rule(name) => instance(name),
    };
    let after = replay::run(bench.scope, &bench.proof, bench.goal.id, &tactic.to_string())?;
    Ok(Offer { rule: rule.into(), title: String::new(), tactic, cases: Vec::new(), after })
}
