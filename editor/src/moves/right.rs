//! The moves on the statement of a goal: the right rules of Arend's figure 7.

use plumbago_elaborator::Family;
use plumbago_kernel::{Constructor, Position, Term};

use super::tactic::{Argument, Script, Tactic};
use super::{Ask, Bench, Fact, LEMMAS, Offer, Offers, WIDTH, analysis, binders, left};
use crate::shape::{Shape, head, name_of};

pub fn offers(bench: &Bench, user_lemmas: &[String]) -> Offers {
    if !bench.is_statement(&bench.goal.ty) {
        return terms(bench);
    }
    let (ty, mut ask) = (&bench.unfolded(&bench.goal.ty), None);
    let mut moves: Vec<Offer> =
        bench.hypotheses().filter_map(|hypothesis| backchain(bench, &hypothesis)).collect();
    match Shape::of(ty) {
        Shape::All(..) | Shape::Implies(..) => moves.extend(introductions(bench, ty)),
        Shape::True => moves.extend(bench.offer("⊤R", "It is trivial", Tactic::Construct)),
        Shape::False => {}
        Shape::Equal(..) => {
            moves.extend(bench.offer("=R", "The two sides are the same", Tactic::Construct))
        }
        Shape::And(..) => {
            moves.extend(bench.offer("∧R", "Prove each part", conjuncts(ty, &mut { WIDTH })));
        }
        Shape::Or(..) => {
            let mut all = Vec::new();
            disjuncts(ty, Vec::new(), &mut all);
            moves.extend(all.into_iter().zip(1..).filter_map(|(tactic, number)| {
                bench.offer(&format!("∨R{number}"), format!("Choose disjunct {number}"), tactic)
            }));
        }
        Shape::Exists(..) => {
            ask = Some(Ask { rule: "∃R", title: "Give a witness".into() });
            moves.extend(bench.offer(
                "∃R",
                "Leave the witness to be found later",
                Tactic::Construct,
            ));
        }
        Shape::Not(_) => {
            let intro = Tactic::Intro(bench.names().take("H"));
            let mut tactics = [intro.clone().into(), Tactic::Construct.then(intro)].into_iter();
            moves.extend(
                tactics.find_map(|tactic| bench.offer("¬R", "Assume the opposite", tactic)),
            );
        }
        Shape::Atom => moves.extend(constructors(bench, ty)),
    }
    let lemmas = bench.lemmas(user_lemmas);
    let heads = [head(&bench.goal.ty), head(ty)];
    let fitting = lemmas.iter().filter(|lemma| heads.contains(&head(&lemma.ty)));
    let is_product = matches!(Shape::of(ty), Shape::All(..) | Shape::Implies(..));
    let applied = fitting.filter_map(|lemma| backchain(bench, lemma));
    moves.extend(
        applied.filter(|offer| !is_product || offer.after.focused().is_empty()).take(LEMMAS),
    );
    if !bench.is_rules() && !is_product {
        moves.extend(bench.progress("compute", "Compute", Tactic::Normalize));
    }
    Offers { moves, ask }
}

/// Proves the goal by a hypothesis or a lemma, whose premises become the goals.
pub(super) fn backchain(bench: &Bench, Fact { name, ty }: &Fact) -> Option<Offer> {
    let is_local = bench.context().find(name).is_some();
    let meaning = if is_local { None } else { bench.scope.library().meanings(name).first() };
    let label = meaning.map_or(name.clone(), |global| bench.subject.language.rule_name(global));
    let mut offer =
        bench.offer(&label, format!("Apply {label}"), Tactic::Apply(Argument::name(name)))?;
    if is_local && name.starts_with("IH") {
        (offer.rule, offer.title) = ("IH".into(), format!("Apply the induction hypothesis {name}"));
    } else if is_local && offer.after.focused().is_empty() {
        (offer.rule, offer.title) =
            ("Assumption".into(), format!("It is assumed: {}", bench.show(ty)));
    } else if is_local {
        (offer.rule, offer.title) = ("Backchain".into(), format!("Apply {}", bench.show(ty)));
    }
    Some(offer)
}

fn constructors(bench: &Bench, ty: &Term) -> Vec<Offer> {
    let apply = |constructor: Constructor| {
        let term = constructor.term();
        let (name, label) = (name_of(&term)?, bench.subject.language.rule_name(&term));
        let is_plain =
            bench.context().find(name).is_none() && bench.scope.library().meanings(name).len() == 1;
        let tactic = if is_plain {
            Tactic::Apply(Argument::name(name))
        } else {
            Tactic::Constructor(constructor.rank() + 1)
        };
        bench.offer(&label, format!("Apply the rule {label}"), tactic)
    };
    Family::of(ty)
        .into_iter()
        .flat_map(|(family, _)| family.constructors())
        .filter_map(apply)
        .collect()
}

/// For a goal that asks for a term: the variables that will do.
fn terms(bench: &Bench) -> Offers {
    let variables = bench.context().entries_from(0).into_iter().filter_map(|(at, _)| {
        let name = &bench.entry(at)?.name;
        let offer =
            bench.offer("term", format!("Take {name}"), Tactic::Apply(Argument::name(name)));
        offer.filter(|offer| offer.after.focused().is_empty())
    });
    let ask = Some(Ask { rule: "term", title: "Give the term".into() });
    Offers { moves: variables.collect(), ask }
}

/// Splits `ty` into a goal for each of its conjuncts, with at most `fuel` splits.
fn conjuncts(ty: &Term, fuel: &mut usize) -> Script {
    match Shape::of(ty) {
        Shape::And(first, second) if *fuel > 0 => {
            *fuel -= 1;
            let parts = vec![conjuncts(first, fuel), conjuncts(second, fuel)];
            Tactic::Construct.then(Script::branches(parts))
        }
        _ => Script::default(),
    }
}

/// Adds the tactic that chooses each disjunct of `ty`, which the constructors of `path` lead to.
fn disjuncts(ty: &Term, path: Vec<usize>, all: &mut Vec<Script>) {
    match Shape::of(ty) {
        Shape::Or(first, second) if all.len() + path.len() < WIDTH => {
            disjuncts(first, [&path[..], &[1]].concat(), all);
            disjuncts(second, [&path[..], &[2]].concat(), all);
        }
        _ => all.push(path.into_iter().map(Tactic::Constructor).collect()),
    }
}

/// One quantifier or premise; all of them; and all of them followed by an induction.
fn introductions(bench: &Bench, ty: &Term) -> Vec<Offer> {
    let (first, (inner, dependent)) = (bench.context().len(), binders(bench.context(), ty));
    let entries = inner.entries_from(first);
    let introduce = |count: usize, is_split: bool| {
        let (mut names, mut script) = (bench.names(), Script::default());
        for ((_, entry), is_dependent) in entries[..count].iter().zip(&dependent) {
            script = match Shape::of(&entry.ty) {
                Shape::And(..) if is_split && !is_dependent => {
                    script.then(left::conjuncts(&entry.ty, &mut names))
                }
                _ => {
                    script.then(Tactic::Intro(names.entry(&inner, entry.name.as_str(), &entry.ty)))
                }
            };
        }
        script
    };
    let variables = dependent.iter().take_while(|is_dependent| **is_dependent).count();
    let mut moves = Vec::from_iter(match variables {
        0 => bench.offer("→R", "Assume the premise", introduce(1, false)),
        1 => bench.offer("∀R", "Take an arbitrary value", introduce(1, false)),
        _ => bench.offer("∀R", "Take arbitrary values", introduce(variables, false)),
    });
    let all = introduce(entries.len(), true);
    if entries.len() > variables.max(1) {
        let rule = if dependent.contains(&true) { "∀R, →R" } else { "→R" };
        moves.extend(bench.offer(rule, "Assume everything", all.clone()));
    }
    let Some(inside) = bench.only_after(&all) else { return moves };
    for at in (first..inside.context().len()).map(Position) {
        let is_wanted = |ty: &Term| !bench.is_rules() || inside.is_statement(ty);
        if inside.entry(at).is_some_and(|entry| is_wanted(&entry.ty))
            && let Some(induction) = analysis::induction(&inside, at)
            && let Some(offer) =
                bench.offer(&induction.rule, induction.title, all.clone().then(induction.tactic))
        {
            moves.push(Offer { cases: induction.cases, ..offer });
        }
    }
    moves
}
