//! Case analysis and induction, on a derivation or on a term.
//!
//! Each case unifies what is analysed with the conclusion of one rule, and a rule that cannot have
//! made it gives no case. An induction first moves the rest of the context into the goal, so that
//! its hypothesis holds for all values of the other variables, but only of the smaller premise.

use plumbago_elaborator::terms::{mentions, position, spine};
use plumbago_elaborator::{Context, Family, leading_products};
use plumbago_kernel::{Constructor, Entry, Kind, Position, Term};

use super::tactic::{Argument, Script, Tactic};
use super::{Bench, Fact, Names, Offer, binders};
use crate::shape::{Shape, head, recurs};

/// How many nodes an index may have, if it has to be written out.
const INDEX: usize = 2_000;

/// The hypothesis or variable that is analysed.
struct Analysed<'a> {
    bench: &'a Bench<'a>,
    at: Position,
    entry: &'a Entry,
    family: Family,
    indices: Vec<Term>,
}

/// The tactic for one case, and the label of its goal if one is left.
type Case = (Script, Option<String>);

impl<'a> Analysed<'a> {
    fn of(bench: &'a Bench<'a>, at: Position) -> Option<Analysed<'a>> {
        let entry = bench.entry(at).filter(|entry| entry.value.is_none())?;
        let ty = bench.unfolded(&entry.ty);
        let Shape::Atom = Shape::of(&ty) else { return None };
        let (family, indices) = Family::of(&ty)?;
        Some(Analysed { bench, at, entry, family, indices: indices.to_vec() })
    }

    fn described(&self) -> String {
        match self.bench.is_statement(&self.entry.ty) {
            true => self.bench.show(&self.entry.ty),
            false => self.entry.name.to_string(),
        }
    }

    /// The fields of a constructor, its indices, and where the fields begin.
    fn open(&self, constructor: &Constructor) -> (Context, Vec<Term>, u32) {
        let (fields, indices) = self.family.open_fields(self.bench.context(), constructor, &[]);
        (fields, indices, self.bench.context().len())
    }

    /// A name for each field. With `inherit`, one that unification makes the same as a variable of
    /// the context takes its name, so that the user's variables are not renamed.
    fn fields(&self, constructor: &Constructor, names: &mut Names, inherit: bool) -> Vec<String> {
        let (fields, indices, first) = self.open(constructor);
        let mut same: Vec<(Position, Position)> = Vec::new();
        let mut pairs: Vec<_> =
            if inherit { self.indices.iter().zip(&indices).rev().collect() } else { Vec::new() };
        while let Some((old, new)) = pairs.pop() {
            match (position(old), position(new)) {
                (Some(old), Some(new)) if new.0 >= first => {
                    let is_new = same.iter().all(|pair| pair.0 != old && pair.1 != new);
                    same.extend(is_new.then_some((old, new)));
                }
                _ if spine(old).0 == spine(new).0 => {
                    pairs.extend(spine(old).1.iter().zip(spine(new).1).rev())
                }
                _ => {}
            }
        }
        let name = |(at, field): (Position, &Entry)| {
            let old =
                same.iter().find(|pair| pair.1 == at).and_then(|pair| self.bench.entry(pair.0));
            let is_like = field.name.as_str().is_empty() && field.ty == self.entry.ty;
            let binder = if is_like { &self.entry.name } else { &field.name };
            old.map_or_else(
                || names.entry(&fields, binder.as_str(), &field.ty),
                |old| old.name.to_string(),
            )
        };
        fields.entries_from(first).into_iter().map(name).collect()
    }

    /// Runs `start`, and then on the goal of each constructor the first script of `each` that works.
    fn offer(
        &self,
        (rule, title): (&str, String),
        start: Script,
        each: impl Fn(&Constructor, &Bench, bool) -> Script,
    ) -> Option<Offer> {
        let goals = self
            .bench
            .after(&start)
            .filter(|goals| goals.len() == self.family.constructors().count())?;
        let case = |(constructor, goal): (Constructor, &Bench)| -> Option<Case> {
            [true, false].into_iter().find_map(|inherit| {
                let text = each(&constructor, goal, inherit);
                let left =
                    goal.after(&text).filter(|left| !inherit || !left.iter().any(hides_names))?;
                if let [only] = &left[..]
                    && let Some(absurd) =
                        only.hypotheses().find_map(|hypothesis| occurs_check(only, &hypothesis))
                {
                    return Some((text.then(absurd), None));
                }
                let label = self.bench.subject.language.rule_name(&constructor.term());
                Some((text, (!left.is_empty()).then_some(label)))
            })
        };
        let cases: Option<Vec<Case>> = self.family.constructors().zip(&goals).map(case).collect();
        let (texts, labels): (Vec<_>, Vec<_>) = cases?.into_iter().unzip();
        let offer = self.bench.offer(rule, title, start.then(Script::branches(texts)))?;
        Some(Offer { cases: labels.into_iter().flatten().collect(), ..offer })
    }

    /// The positions of the indices that are variables, each the first time it is one.
    fn variables(&self) -> Vec<Option<Position>> {
        let each = self.indices.iter().enumerate().map(|(rank, index)| {
            position(index).filter(|at| {
                self.bench.entry(*at).is_some_and(|entry| entry.value.is_none())
                    && !self.indices[..rank].contains(index)
                    && !self.family.parameters.iter().any(|parameter| mentions(parameter, *at))
            })
        });
        each.collect()
    }

    /// The entries that are moved into the goal: those that depend on what is analysed or on its
    /// indices and, if they are to be `generalised`, on other variables that the goal is about.
    fn dependents(&self, generalised: bool) -> Option<Vec<String>> {
        let (context, mut moved) = (self.bench.context(), Vec::new());
        let mut changed: Vec<Position> =
            self.variables().into_iter().flatten().chain([self.at]).collect();
        let mut needed = changed.clone();
        for (at, _) in context.innermost_first() {
            let uses = |position: &Position| {
                context.get(*position).is_some_and(|entry| mentions(&entry.ty, at))
            };
            needed.extend(needed.iter().any(uses).then_some(at));
        }
        for (at, entry) in
            context.entries_from(0).into_iter().filter(|pair| !needed.contains(&pair.0))
        {
            let is_datum = !self.bench.is_statement(&entry.ty)
                && !matches!(entry.ty.kind(), Kind::Product(..))
                && !matches!(head(&entry.ty).kind(), Kind::Sort(_));
            if entry.value.is_none()
                && (generalised && is_datum
                    || changed.iter().any(|variable| mentions(&entry.ty, *variable)))
            {
                changed.push(at);
                moved.push(self.bench.entry(at)?.name.to_string());
            }
        }
        Some(moved)
    }

    /// `tactic`, after `moved` has gone into the goal; then the old names go.
    fn start(&self, tactic: Tactic, moved: &[String], keep: bool) -> Option<Script> {
        let mut script =
            moved.iter().rev().fold(Script::default(), |script, name| script.then(revert(name)));
        // `lapply` forgets names, and an induction hypothesis is easier to read with them.
        let is_variable = |name: &String| {
            let entry = self.bench.context().find(name);
            entry.is_some_and(|(_, entry)| !self.bench.is_statement(&entry.ty))
        };
        if let Tactic::Elim(_) = tactic
            && let Some(last) = moved.iter().rposition(is_variable)
        {
            script =
                self.extended(script, Tactic::Change(Argument::Binders(moved[..=last].into())));
        }
        script = script.then(tactic);
        self.bench.run(&script)?;
        if keep {
            return Some(script);
        }
        let mut old: Vec<_> = self.variables().into_iter().flatten().chain([self.at]).collect();
        old.sort_by_key(|at| std::cmp::Reverse(at.0));
        for entry in old.into_iter().filter_map(|at| self.bench.entry(at)) {
            script = self.extended(script, Tactic::Clear(entry.name.to_string()));
        }
        Some(script)
    }

    /// `script` and then `next`, if that succeeds; otherwise `script` alone.
    fn extended(&self, script: Script, next: Tactic) -> Script {
        let longer = script.clone().then(next);
        if self.bench.run(&longer).is_some() { longer } else { script }
    }

    fn argument(&self) -> Argument {
        Argument::name(&self.entry.name)
    }
}

/// Moves a hypothesis into the goal.
fn revert(name: &str) -> Script {
    Tactic::Generalise(Argument::name(name)).then(Tactic::Clear(name.into()))
}

/// The tactic that proves the goal, if `fact` says that a variable is a part of itself.
pub(super) fn occurs_check(bench: &Bench, fact: &Fact) -> Option<Script> {
    let Shape::Equal(left, right) = Shape::of(&fact.ty) else { return None };
    let is_within = |variable, other| position(variable).is_some_and(|at| mentions(other, at));
    if left == right || !is_within(left, right) && !is_within(right, left) {
        return None;
    }
    let refutation = Tactic::Generalise(Argument::name(&fact.name)).then(Tactic::Tabled);
    let branches = Script::branches(vec![refutation, Tactic::Split.into()]);
    let tactic = Tactic::Cut(Argument::name("False")).then(branches);
    bench.run(&tactic).map(|_| tactic)
}

fn hides_names(bench: &Bench) -> bool {
    let context = bench.context();
    context
        .innermost_first()
        .any(|(at, entry)| context.find(entry.name.as_str()).is_some_and(|found| found.0 != at))
}

fn unify(equations: &[String]) -> Script {
    if equations.is_empty() { Script::default() } else { Tactic::Destruct(equations.into()).into() }
}

pub fn cases(bench: &Bench, at: Position, keep: bool) -> Option<Offer> {
    let analysed = Analysed::of(bench, at)?;
    let kept = if keep { ", and keep it" } else { "" };
    let heading = ("Cases", format!("Case analysis on {}{kept}", analysed.described()));
    if analysed.indices.is_empty() {
        let moved = analysed.dependents(false)?;
        let start = analysed.start(Tactic::Cases(analysed.argument()), &moved, keep)?;
        return analysed.offer(heading, start, |constructor, _, _| {
            Script::intros(
                analysed.fields(constructor, &mut bench.names(), false).iter().chain(&moved),
            )
        });
    }
    let mut start = Script::from(Tactic::Inversion(analysed.argument()));
    if !keep {
        start = start.then(Tactic::Clear(analysed.entry.name.to_string()));
    }
    analysed.offer(heading, start, |constructor, goal, inherit| {
        let mut names = bench.names();
        let mut script = Script::intros(&analysed.fields(constructor, &mut names, inherit));
        // After the fields come induction hypotheses, which are of no use, and then equations.
        let (inner, _) = binders(goal.context(), &goal.goal.ty);
        let count =
            leading_products(&goal.goal.ty).saturating_sub(leading_products(&bench.goal.ty));
        let entries = inner.entries_from(goal.context().len()).into_iter().take(count);
        let mut equations = Vec::new();
        for (_, entry) in entries.skip(constructor.fields().len()) {
            if let Kind::Product(..) = entry.ty.kind() {
                script = script.then(Tactic::Discard);
            } else {
                let name = names.take("E");
                script = script.then(Tactic::Intro(name.clone()));
                equations.push(name);
            }
        }
        script.then(unify(&equations))
    })
}

pub fn induction(bench: &Bench, at: Position) -> Option<Offer> {
    let analysed = Analysed::of(bench, at)?;
    let is_recursive = |constructor: Constructor| {
        let (fields, _, first) = analysed.open(&constructor);
        fields
            .entries_from(first)
            .iter()
            .any(|(_, field)| recurs(&analysed.family.inductive, &field.ty))
    };
    if !analysed.family.constructors().any(is_recursive) {
        return None;
    }
    let title = format!("Induction on {}", analysed.described());
    let (prefix, equations) = remember(&analysed)?;
    let ready = bench.only_after(&prefix)?;
    let general = Analysed::of(&ready, ready.context().find(analysed.entry.name.as_str())?.0)?;
    let moved = general.dependents(true)?;
    let start = general.start(Tactic::Elim(general.argument()), &moved, false)?;
    let offer = general.offer(("Induction", title), start, |constructor, _, inherit| {
        let mut names = ready.names();
        let (fields, _, first) = general.open(constructor);
        let chosen = general.fields(constructor, &mut names, inherit);
        let smaller = fields.entries_from(first).into_iter().zip(&chosen);
        let smaller =
            smaller.filter(|((_, field), _)| recurs(&general.family.inductive, &field.ty));
        let hypotheses: Vec<_> = smaller
            .map(|(_, name)| names.take(&format!("IH{}", name.trim_start_matches('H'))))
            .collect();
        Script::intros(chosen.iter().chain(&hypotheses).chain(&moved)).then(unify(&equations))
    })?;
    let whole = bench.offer(&offer.rule, offer.title, prefix.then(offer.tactic))?;
    Some(Offer { cases: offer.cases, ..whole })
}

/// A tactic that makes each index a variable of its own, and the equations that say what they were.
fn remember(analysed: &Analysed) -> Option<(Script, Vec<String>)> {
    let (bench, name) = (analysed.bench, analysed.entry.name.to_string());
    let (mut names, mut script, mut equations) = (bench.names(), Script::default(), Vec::new());
    let variables = analysed.variables();
    for (rank, _) in variables.iter().enumerate().filter(|(_, variable)| variable.is_none()) {
        if script.is_empty() && Family::of(&analysed.entry.ty).is_none() {
            script = Tactic::WhdIn(name.clone()).into();
        }
        let index = bench.scope.print(bench.context(), &analysed.indices[rank], INDEX);
        let index = Argument::Apply(vec![Argument::Written(index)]);
        let before = analysed.family.parameters.len() + rank;
        let after = analysed.indices.len() - rank - 1;
        let variable = names.take(if bench.is_rules() { "V" } else { "v" });
        let equation = names.take("E");
        script = script
            .then(Tactic::Generalise(Argument::name("refl").apply([Argument::Metavariable, index])))
            .then(revert(&name))
            .then(Tactic::GeneraliseIndex { before, after })
            .then(Script::intros([&variable, &name, &equation]));
        equations.push(equation);
    }
    Some((script, equations))
}
