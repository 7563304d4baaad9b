//! The moves on a hypothesis, which are the left rules of Arend's figure 8, and those on a lemma.

use plumbago_elaborator::{Goal, leading_products};
use plumbago_kernel::{Kind, Position, Term};

use super::tactic::{Argument, Script, Tactic};
use super::{Ask, Bench, Fact, LEMMAS, Names, Offer, Offers, WIDTH};
use super::{analysis, binders, right};
use crate::language::bound_name;
use crate::shape::{Shape, conclusion, head};

pub fn offers(bench: &Bench, at: Position, user_lemmas: &[String]) -> Offers {
    let Some(entry) = bench.entry(at) else { return Offers::default() };
    let fact = &Fact { name: entry.name.to_string(), ty: entry.ty.clone() };
    let analyses =
        || analysis::cases(bench, at, false).into_iter().chain(analysis::induction(bench, at));
    if !bench.is_statement(&fact.ty) {
        return Offers { moves: analyses().collect(), ask: None };
    }
    let (name, ty) = (&fact.name, &bench.unfolded(&fact.ty));
    let mut offers = Offers { moves: Vec::from_iter(right::backchain(bench, fact)), ask: None };
    let (moves, mut names) = (&mut offers.moves, bench.names());
    let (cases, clear) = (Tactic::Cases(Argument::name(name)), Tactic::Clear(name.clone()));
    // The hypothesis stays if something depends on it.
    let split = |rule, title, then: Script| {
        let starts = [cases.clone().then(clear.clone()), cases.clone().into()];
        starts.into_iter().find_map(|start| bench.offer(rule, title, start.then(then.clone())))
    };
    match Shape::of(ty) {
        Shape::False => moves.extend(bench.offer("⊥L", "Anything follows", cases)),
        Shape::True => moves.extend(bench.offer("⊤L", "Forget it", clear)),
        Shape::And(first, second) => {
            let parts = conjuncts(first, &mut names).then(conjuncts(second, &mut names));
            moves.extend(split("∧L", "Take it apart", parts));
        }
        Shape::Or(first, second) => {
            let (name, fuel) = (&names.take("H"), &mut { WIDTH });
            let parts = vec![disjuncts(first, name, fuel), disjuncts(second, name, fuel)];
            moves.extend(split("∨L", "Take each case", Script::branches(parts)));
        }
        Shape::Exists(domain, predicate) => {
            let witness = names.variable(bound_name(predicate).as_str(), domain);
            let then = Script::intros([&witness, &names.take("H")]);
            moves.extend(split("∃L", "Name the witness", then));
        }
        Shape::Equal(..) => {
            let is_used = |offer: &Offer| {
                let kept = |goal: &Goal| {
                    goal.context.len() == bench.context().len()
                        && goal.context.find(name).is_some_and(|(_, entry)| entry.ty == fact.ty)
                };
                !offer.after.goals().iter().any(kept)
            };
            let tactic = Script::from(Tactic::Destruct(vec![name.clone()]));
            let absurd = bench.only_after(&tactic).and_then(|after| {
                after
                    .hypotheses()
                    .find_map(|hypothesis| analysis::occurs_check(&after, &hypothesis))
            });
            let tactic = tactic.then(absurd.unwrap_or_default());
            let unified = bench.offer("=L", "Unify the two sides", tactic);
            moves.extend(unified.filter(is_used));
            if moves.is_empty() || !bench.is_rules() {
                moves.extend(rewrites(bench, fact));
            }
        }
        Shape::Not(_) => {
            let inner = names.take("H");
            let opened = cases.then(Tactic::Intro(inner.clone())).then(refute(&inner));
            let mut tactics = [refute(name).into(), opened.then(Tactic::Clear(inner))].into_iter();
            moves.extend(
                tactics.find_map(|tactic| bench.offer("¬L", "Prove what it denies", tactic)),
            );
        }
        Shape::All(..) | Shape::Implies(..) => {
            let uses = uses(bench, &Fact { name: name.clone(), ty: ty.clone() });
            moves.extend(uses.moves);
            offers.ask = uses.ask;
        }
        Shape::Atom => {
            moves.extend(analyses().chain(analysis::cases(bench, at, true)));
            // A library has too many lemmas about anything for them to be listed here.
            let lemmas = user_lemmas.iter().filter_map(|name| bench.lemma(name));
            let rules = bench.hypotheses().chain(lemmas);
            moves.extend(rules.flat_map(|rule| forwards(bench, &rule, Some(fact))).take(LEMMAS));
        }
    }
    offers
}

/// Leaves the premise of the negation `name` as the goal.
fn refute(name: &str) -> Tactic {
    Tactic::Cases(Argument::name(name).apply([Argument::Metavariable]))
}

pub(super) fn of_lemma(bench: &Bench, fact: &Fact) -> Offers {
    let applied = Vec::from_iter(right::backchain(bench, fact));
    let meanings = bench.scope.library().meanings(&fact.name);
    // A rule of the specification is used backwards only.
    if matches!(meanings[0].kind(), Kind::Constructor(..)) {
        return Offers { moves: applied, ask: None };
    }
    let mut offers = uses(bench, fact);
    let tactic =
        Tactic::Generalise(Argument::name(&fact.name)).then(Tactic::Intro(bench.names().take("H")));
    offers.moves.splice(..0, applied);
    offers.moves.extend(bench.offer(&fact.name, "Add it to the hypotheses", tactic));
    offers
}

/// The ways to use a quantified statement or an implication, other than backchaining.
fn uses(bench: &Bench, fact: &Fact) -> Offers {
    let (mut moves, mut ask) = (forwards(bench, fact, None), None);
    moves.extend(rewrites(bench, fact));
    match Shape::of(&fact.ty) {
        Shape::All(name, ..) => {
            let name = if name.as_str().is_empty() { "its variable" } else { name.as_str() };
            ask = Some(Ask { rule: "∀L", title: format!("Give a term for {name}") });
        }
        Shape::Implies(_, result) if matches!(Shape::of(&result), Shape::False) => {
            moves.extend(bench.offer("¬L", "Prove what it denies", refute(&fact.name)));
        }
        Shape::Implies(..) => {
            let title = "Prove its premise, then assume its conclusion";
            let term = Argument::name(&fact.name).apply([Argument::Metavariable]);
            moves.extend(assuming(bench, "→L", title, term));
        }
        _ => {}
    }
    Offers { moves, ask }
}

fn rewrites(bench: &Bench, Fact { name, ty }: &Fact) -> Vec<Offer> {
    if !matches!(Shape::of(conclusion(ty)), Shape::Equal(..)) {
        return Vec::new();
    }
    let ways = [
        (Tactic::RewriteForwards(Argument::name(name)), "left to right"),
        (Tactic::RewriteBackwards(Argument::name(name)), "right to left"),
    ];
    let rewrite = |(tactic, way)| {
        bench.progress(&format!("rewrite {name}"), format!("Rewrite the goal from {way}"), tactic)
    };
    ways.into_iter().filter_map(rewrite).collect()
}

/// Adds what `term` proves to the hypotheses. The metavariables of `term` become goals.
fn assuming(bench: &Bench, rule: &str, title: &str, term: Argument) -> Option<Offer> {
    let start = Script::from(Tactic::Generalise(term));
    let goals = bench.after(&start)?;
    let wanted = leading_products(&bench.goal.ty) + 1;
    let main = goals.iter().rposition(|after| leading_products(&after.goal.ty) == wanted)?;
    let mut scripts = vec![Script::default(); goals.len()];
    scripts[main] = Tactic::Intro(bench.names().take("H")).into();
    bench.offer(rule, title, start.then(Script::branches(scripts)))
}

pub(super) fn instance(bench: &Bench, name: &str, term: Argument) -> Script {
    let applied = Argument::name(name).apply([term]);
    match assuming(bench, "", "", applied.clone()) {
        Some(offer) => offer.tactic,
        None => Tactic::Generalise(applied).then(Tactic::Intro(bench.names().take("H"))),
    }
}

/// `rule` with hypotheses for its premises, from the first for as long as there is one. If there
/// is a `given` one, that must be among them.
fn forwards(bench: &Bench, rule: &Fact, given: Option<&Fact>) -> Vec<Offer> {
    let (inner, dependent) = binders(bench.context(), &rule.ty);
    let (entries, hypotheses) =
        (inner.entries_from(bench.context().len()), Vec::from_iter(bench.hypotheses()));
    // An argument is the name of a hypothesis, or is left to unification.
    let term = |arguments: &[Option<&str>]| {
        let argument = |name: &Option<&str>| name.map_or(Argument::Metavariable, Argument::name);
        Argument::name(&rule.name).apply(arguments.iter().map(argument))
    };
    let (mut fitting, mut found) = (vec![Vec::<Option<&str>>::new()], Vec::new());
    for ((_, entry), is_dependent) in entries.into_iter().zip(dependent) {
        if is_dependent {
            fitting.iter_mut().for_each(|arguments| arguments.push(None));
            continue;
        }
        let candidates =
            hypotheses.iter().filter(|hypothesis| head(&hypothesis.ty) == head(&entry.ty));
        let longer = fitting.iter().flat_map(|arguments| {
            candidates
                .clone()
                .map(move |next| [&arguments[..], &[Some(next.name.as_str())]].concat())
        });
        let fits =
            |arguments: &Vec<_>| bench.run(&Tactic::Generalise(term(arguments)).into()).is_some();
        fitting = longer.filter(fits).take(LEMMAS).collect();
        if fitting.is_empty() {
            break;
        }
        found.clone_from(&fitting);
    }
    found.retain(|arguments| {
        given.is_none_or(|given| arguments.contains(&Some(given.name.as_str())))
    });
    let offer = |arguments: &Vec<Option<&str>>| {
        let used = arguments
            .iter()
            .flatten()
            .filter_map(|name| hypotheses.iter().find(|hypothesis| hypothesis.name == *name));
        let used: Vec<_> = used.map(|hypothesis| bench.show(&hypothesis.ty)).collect();
        let title = format!("Use {} on {}", rule.name, used.join(" and "));
        let label = match bench.context().find(&rule.name) {
            None => &rule.name,
            Some(_) if rule.name.starts_with("IH") => "IH",
            Some(_) => "→L",
        };
        assuming(bench, label, &title, term(arguments))
    };
    found.iter().filter_map(offer).collect()
}

/// Introduces the premise `ty`, as a hypothesis for each of its conjuncts.
pub(super) fn conjuncts(ty: &Term, names: &mut Names) -> Script {
    let (mut pending, mut steps) = (vec![ty], Vec::new());
    while let Some(ty) = pending.pop() {
        match Shape::of(ty) {
            Shape::And(first, second) if steps.len() < WIDTH => {
                pending.extend([second, first]);
                steps.push(Tactic::Split);
            }
            _ => steps.push(Tactic::Intro(names.take("H"))),
        }
    }
    steps.into_iter().collect()
}

/// Introduces the premise `ty`, with a goal for each of its disjuncts.
fn disjuncts(ty: &Term, name: &str, fuel: &mut usize) -> Script {
    match Shape::of(ty) {
        Shape::Or(first, second) if *fuel > 0 => {
            *fuel -= 1;
            let parts = vec![disjuncts(first, name, fuel), disjuncts(second, name, fuel)];
            Tactic::Split.then(Script::branches(parts))
        }
        _ => Tactic::Intro(name.into()).into(),
    }
}
