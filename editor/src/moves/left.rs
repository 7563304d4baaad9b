//! The moves on a hypothesis, which are the left rules of Arend's figure 8, and those on a lemma.

use plumbago::elaborator::{Goal, leading_products};
use plumbago::kernel::{Kind, Position, Term};

use super::{Ask, Bench, Fact, LEMMAS, Names, Offer, Offers, WIDTH};
use super::{analysis, binders, branches, right};
use crate::serve::language::bound_name;
use crate::serve::shape::{Shape, conclusion, head};

pub fn offers(bench: &Bench, at: Position, own: &[String]) -> Offers {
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
    // The hypothesis stays if something depends on it.
    let split = |rule, title, then: &str| {
        let tactics = [format!("cases {name} -{name} {then}"), format!("cases {name} {then}")];
        tactics.iter().find_map(|tactic| bench.offer(rule, title, tactic))
    };
    match Shape::of(ty) {
        Shape::False => {
            moves.extend(bench.offer("⊥L", "Anything follows", &format!("cases {name}")))
        }
        Shape::True => moves.extend(bench.offer("⊤L", "Forget it", &format!("-{name}"))),
        Shape::And(first, second) => {
            let parts = [first, second].map(|own| conjuncts(own, &mut names));
            moves.extend(split("∧L", "Take it apart", &parts.join(" ")));
        }
        Shape::Or(first, second) => {
            let (name, left) = (&names.take("H"), &mut { WIDTH });
            let parts = [disjuncts(first, name, left), disjuncts(second, name, left)];
            moves.extend(split("∨L", "Take each case", &branches(&parts)));
        }
        Shape::Exists(domain, predicate) => {
            let witness = names.variable(bound_name(predicate).as_str(), domain);
            let then = format!("#{witness} #{}", names.take("H"));
            moves.extend(split("∃L", "Name the witness", &then));
        }
        Shape::Equal(..) => {
            let is_used = |offer: &Offer| {
                let kept = |own: &Goal| {
                    own.context.len() == bench.context().len()
                        && own.context.find(name).is_some_and(|(_, own)| own.ty == fact.ty)
                };
                !offer.after.goals().iter().any(kept)
            };
            let tactic = format!("destruct ({name})");
            let absurd = bench.only_after(&tactic).and_then(|after| {
                after.hypotheses().find_map(|own| analysis::occurs_check(&after, &own))
            });
            let tactic = format!("{tactic} {}", absurd.unwrap_or_default());
            let unified = bench.offer("=L", "Unify the two sides", &tactic);
            moves.extend(unified.filter(is_used));
            if moves.is_empty() || !bench.is_rules() {
                moves.extend(rewrites(bench, fact));
            }
        }
        Shape::Not(_) => {
            let inner = names.take("H");
            let tactics = [
                format!("cases ({name} ?)"),
                format!("cases {name} #{inner} cases ({inner} ?) -{inner}"),
            ];
            moves.extend(
                tactics.iter().find_map(|own| bench.offer("¬L", "Prove what it denies", own)),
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
            let lemmas = own.iter().filter_map(|name| bench.lemma(name));
            let rules = bench.hypotheses().chain(lemmas);
            moves.extend(rules.flat_map(|rule| forwards(bench, &rule, Some(fact))).take(LEMMAS));
        }
    }
    offers
}

pub(super) fn of_lemma(bench: &Bench, fact: &Fact) -> Offers {
    let applied = Vec::from_iter(right::backchain(bench, fact));
    let meanings = bench.scope.library().meanings(&fact.name);
    // A rule of the specification is used backwards only.
    if matches!(meanings[0].kind(), Kind::Constructor(..)) {
        return Offers { moves: applied, ask: None };
    }
    let mut offers = uses(bench, fact);
    let tactic = format!("lapply {} #{}", fact.name, bench.names().take("H"));
    offers.moves.splice(..0, applied);
    offers.moves.extend(bench.offer(&fact.name, "Add it to the hypotheses", &tactic));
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
            moves.extend(bench.offer(
                "¬L",
                "Prove what it denies",
                &format!("cases ({} ?)", fact.name),
            ));
        }
        Shape::Implies(..) => {
            let title = "Prove its premise, then assume its conclusion";
            moves.extend(assuming(bench, "→L", title, &format!("({} ?)", fact.name)));
        }
        _ => {}
    }
    Offers { moves, ask }
}

fn rewrites(bench: &Bench, Fact { name, ty }: &Fact) -> Vec<Offer> {
    let ways = [('>', "left to right"), ('<', "right to left")].into_iter();
    let ways = ways.filter(|_| matches!(Shape::of(conclusion(ty)), Shape::Equal(..)));
    let rewrite = |(sign, way)| {
        let title = format!("Rewrite the goal from {way}");
        bench.progress(&format!("rewrite {name}"), title, &format!("{sign}{name}"))
    };
    ways.filter_map(rewrite).collect()
}

/// Adds what `term` proves to the hypotheses. The holes of `term` become goals.
fn assuming(bench: &Bench, rule: &str, title: &str, term: &str) -> Option<Offer> {
    let goals = bench.after(&format!("lapply {term}"))?;
    let wanted = leading_products(&bench.goal.ty) + 1;
    let main = goals.iter().rposition(|own| leading_products(&own.goal.ty) == wanted)?;
    let mut texts = vec![String::new(); goals.len()];
    texts[main] = format!("#{}", bench.names().take("H"));
    bench.offer(rule, title, &format!("lapply {term} {}", branches(&texts)))
}

pub(super) fn instance(bench: &Bench, name: &str, term: &str) -> String {
    let applied = format!("({name} {term})");
    let plain = || format!("lapply {applied} #{}", bench.names().take("H"));
    assuming(bench, "", "", &applied).map_or_else(plain, |offer| offer.tactic)
}

/// `rule` with hypotheses for its premises, from the first for as long as there is one. If there
/// is a `given` one, that must be among them.
fn forwards(bench: &Bench, rule: &Fact, given: Option<&Fact>) -> Vec<Offer> {
    let (inner, dependent) = binders(bench.context(), &rule.ty);
    let (entries, hypotheses) =
        (inner.entries_from(bench.context().len()), Vec::from_iter(bench.hypotheses()));
    let term = |arguments: &[&str]| format!("({} {})", rule.name, arguments.join(" "));
    let (mut fitting, mut found) = (vec![Vec::<&str>::new()], Vec::new());
    for ((_, entry), is_dependent) in entries.into_iter().zip(dependent) {
        if is_dependent {
            fitting.iter_mut().for_each(|own| own.push("?"));
            continue;
        }
        let candidates = hypotheses.iter().filter(|own| head(&own.ty) == head(&entry.ty));
        let longer = fitting.iter().flat_map(|own| {
            candidates.clone().map(move |next| [&own[..], &[next.name.as_str()]].concat())
        });
        let fits = |own: &Vec<&str>| bench.run(&format!("lapply {}", term(own))).is_some();
        fitting = longer.filter(fits).take(LEMMAS).collect();
        if fitting.is_empty() {
            break;
        }
        found.clone_from(&fitting);
    }
    found.retain(|own| given.is_none_or(|given| own.contains(&given.name.as_str())));
    let offer = |arguments: &Vec<&str>| {
        let used =
            arguments.iter().filter_map(|name| hypotheses.iter().find(|own| own.name == *name));
        let used: Vec<_> = used.map(|own| bench.show(&own.ty)).collect();
        let title = format!("Use {} on {}", rule.name, used.join(" and "));
        let label = match bench.context().find(&rule.name) {
            None => &rule.name,
            Some(_) if rule.name.starts_with("IH") => "IH",
            Some(_) => "→L",
        };
        assuming(bench, label, &title, &term(arguments))
    };
    found.iter().filter_map(offer).collect()
}

/// Introduces the premise `ty`, as a hypothesis for each of its conjuncts.
pub(super) fn conjuncts(ty: &Term, names: &mut Names) -> String {
    let (mut pending, mut steps) = (vec![ty], Vec::new());
    while let Some(ty) = pending.pop() {
        match Shape::of(ty) {
            Shape::And(first, second) if steps.len() < WIDTH => {
                pending.extend([second, first]);
                steps.push("*".into());
            }
            _ => steps.push(format!("#{}", names.take("H"))),
        }
    }
    steps.join(" ")
}

/// Introduces the premise `ty`, with a goal for each of its disjuncts.
fn disjuncts(ty: &Term, name: &str, left: &mut usize) -> String {
    match (Shape::of(ty), left.checked_sub(1)) {
        (Shape::Or(first, second), Some(fewer)) => {
            *left = fewer;
            format!(
                "* {}",
                branches(&[disjuncts(first, name, left), disjuncts(second, name, left)])
            )
        }
        _ => format!("#{name}"),
    }
}
