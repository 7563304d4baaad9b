//! What the page is sent: rules, sequents and trees, in which every term is plain text.

use plumbago_elaborator::terms::instantiate;
use plumbago_elaborator::{Context, State};
use plumbago_kernel::{Index, Kind, MetaId, Term};
use serde_json::{Value, json};

use crate::language::{Language, Printer, fresh, variable_stem};
use crate::lemmas::Lemmas;
use crate::moves::{Bench, Offers};
use crate::replay::{Made, Node, Replay, Step};
use crate::shape::{is_statement, name_of};
use crate::subject::{Subject, file_name};
use crate::workbook::{Lemma, Workbook};

/// How many hypotheses of a goal are shown: the last ones.
const HYPOTHESES: u32 = 200;

/// How many premises of a rule are, and how many goals of a tactic's hiproof.
const PREMISES: usize = 100;
const HIPROOF: usize = 500;

/// A type as an inference rule: its premises above the line, and its variables left implicit.
/// With a `constructor` of a data type, the rule says how that makes a value.
fn rule(
    printer: &Printer,
    state: &State,
    context: &Context,
    ty: &Term,
    constructor: Option<&Term>,
) -> Value {
    let (mut context, mut ty, mut value) = (context.clone(), ty.clone(), constructor.cloned());
    let mut premises = Vec::new();
    while let Kind::Product(name, domain, body) = ty.kind()
        && premises.len() < PREMISES
    {
        let wanted = match name.as_str() {
            name if printer.language.is_rules() => variable_stem(name),
            name if name.starts_with(|first: char| first.is_ascii_alphabetic()) => name.into(),
            _ => "x".into(),
        };
        let name = fresh(printer.scope, &context, &wanted, &[]);
        let is_premise = is_statement(state, &context, domain) || !body.mentions(Index(0));
        let shown = printer.show(&context, domain);
        premises.extend(
            is_premise
                .then(|| value.as_ref().map_or(shown.clone(), |_| format!("{name} : {shown}"))),
        );
        let is_used = value.is_some() || body.mentions(Index(0));
        let (inner, variable) = context.assume(if is_used { &name } else { "" }, domain.clone());
        value = value.map(|value| value.apply([variable.clone()]));
        (context, ty) = (inner, instantiate(body, &[variable]));
    }
    let typed = value.map(|value| printer.show(&context, &value) + " : ").unwrap_or_default();
    json!({ "premises": premises, "conclusion": typed + &printer.show(&context, &ty) })
}

/// `id` is what a tactic calls it.
fn named(mut rule: Value, name: &str, id: Option<&str>) -> Value {
    (rule["name"], rule["id"]) = (name.into(), id.into());
    rule
}

/// The rules of the file, in groups.
pub fn specification(Subject { file, scope, language, path, .. }: &Subject) -> Value {
    let (printer, state) = (&Printer { language, scope, unknowns: &[] }, &scope.state());
    let (mut groups, mut results, empty) = (Vec::new(), Vec::new(), &Context::default());
    let written = file.declarations.iter().filter(|declaration| !declaration.is_generated());
    for global in written.filter_map(|declaration| declaration.term.as_ref()) {
        let name = name_of(global).unwrap_or_default();
        match global.kind() {
            Kind::Inductive(inductive, _) => {
                let constructors = (0..).map_while(|at| inductive.constructor(at));
                let rules = constructors.filter_map(|constructor| {
                    let (term, ty) = (constructor.term(), state.clone().type_of(empty, &constructor.term()).ok()?);
                    let is_rule = is_statement(state, empty, &ty);
                    let drawn = match language {
                        Language::Rules(rules, _) => rules.rule(&term).map(
                            |rule| json!({ "premises": rule.premises, "conclusion": rule.conclusion }),
                        )?,
                        _ => rule(printer, state, empty, &ty, (!is_rule).then_some(&term)),
                    };
                    Some(named(drawn, &language.rule_name(&term), name_of(&term)))
                });
                let title = match language {
                    Language::Rules(rules, _) => {
                        rules.spelling(global).map(|spelling| &spelling.name[..])
                    }
                    Language::Matita => Some(name),
                };
                groups.extend(
                    title.map(|title| json!({ "title": title, "rules": Value::from_iter(rules) })),
                );
            }
            Kind::Constant(constant, _) if is_statement(state, empty, constant.ty()) => {
                results.push(named(
                    rule(printer, state, empty, constant.ty(), None),
                    name,
                    Some(name),
                ));
            }
            _ => {}
        }
    }
    let warnings: Vec<_> = file.warnings.iter().map(ToString::to_string).collect();
    json!({
        "file": file_name(path),
        "language": if language.is_rules() { "rules" } else { "ma" },
        "groups": groups,
        "results": results,
        "warnings": warnings,
    })
}

/// The sequent of a goal, solved or not, with what is known by now of its unknown terms.
pub fn sequent(printer: &Printer, state: &State, id: MetaId) -> Value {
    let Some((context, ty)) = state.clone().sequent_of(id) else { return Value::Null };
    let context = &state.instantiate_context(&context);
    let entries = context.entries_from(context.len().saturating_sub(HYPOTHESES));
    let hypotheses = entries.into_iter().map(|(at, entry)| {
        let (name, is_fact) = (entry.name.as_str(), is_statement(state, context, &entry.ty));
        let is_inductive = is_fact && name.starts_with("IH");
        json!({
            "name": printer.scope.show(context, &context.variable(at)),
            "position": at.0,
            "text": printer.show(context, &entry.ty),
            "value": entry.value.as_ref().map(|value| printer.show(context, value)),
            "fact": is_fact,
            "smaller": name.starts_with('H') && context.find(&format!("I{name}")).is_some(),
            "rule": is_inductive.then(|| rule(printer, state, context, &entry.ty, None)),
        })
    });
    json!({ "hypotheses": Value::from_iter(hypotheses), "goal": printer.show(context, &ty) })
}

/// The moves on a goal, each with the goals that it would leave.
pub fn offers(printer: &Printer, bench: &Bench, Offers { moves, ask }: Offers) -> Value {
    let moves = moves.into_iter().map(|offer| {
        let (state, goals) = (offer.after.state(), offer.after.goals());
        let (facts, terms): (Vec<_>, Vec<_>) =
            goals.iter().partition(|goal| is_statement(state, &goal.context, &goal.ty));
        let unknowns = printer.unknowns.iter().copied().chain(terms.iter().map(|goal| goal.id));
        let printer = &Printer { unknowns: &unknowns.collect::<Vec<_>>(), ..*printer };
        let premises = facts.iter().take(PREMISES).map(|goal| sequent(printer, state, goal.id));
        json!({
            "rule": offer.rule,
            "title": offer.title,
            "tactic": offer.tactic.to_string(),
            "cases": offer.cases,
            "premises": Value::from_iter(premises),
        })
    });
    let sequent = sequent(printer, bench.proof.state(), bench.goal.id);
    json!({ "moves": Value::from_iter(moves), "ask": ask, "sequent": sequent })
}

struct Tree<'t> {
    printer: Printer<'t>,
    subject: &'t Subject,
    lemma: &'t Lemma,
    replay: &'t Replay,
}

impl Tree<'_> {
    fn node(&self, node: &Node) -> Value {
        let state = self.replay.proof.state();
        let mut shown = json!({
            "at": node.at,
            "sequent": sequent(&self.printer, state, node.goal),
            "open": self.replay.is_open(node),
        });
        if !node.is_statement {
            shown["unknown"] = self.printer.unknown(node.goal).into();
            let (context, _) = state.clone().sequent_of(node.goal).unzip();
            let value = state.solution(node.goal).map(|solution| state.instantiate(solution));
            shown["value"] = json!(
                context.zip(value).map(|(context, value)| self.printer.show(&context, &value))
            );
        }
        match &node.step {
            Step::None => {}
            Step::Failed(number, refusal) => {
                let tactic = &self.lemma.moves[*number].tactic;
                shown["failed"] = json!({ "tactic": tactic, "error": refusal });
            }
            Step::Made(made) => {
                let mut premises: Vec<_> =
                    made.premises.iter().map(|(_, premise)| premise).collect();
                premises.sort_by_key(|premise| premise.at.last());
                // A term that unification found is to be seen where it is used.
                premises.retain(|premise| {
                    premise.is_statement
                        || matches!(premise.step, Step::Made(_))
                        || self.replay.is_open(premise)
                });
                shown["step"] = json!(self.lemma.moves[made.number]);
                shown["hiproof"] = self.hiproof(node.goal, made).into();
                shown["premises"] =
                    premises.into_iter().map(|premise| self.node(premise)).collect();
            }
        }
        shown
    }

    /// The steps and boxes within a move that is one tactic of Hitac.
    fn hiproof(&self, goal: MetaId, made: &Made) -> Option<Value> {
        let text = self.lemma.moves[made.number].tactic.strip_prefix("hitac")?;
        let (run, mut proof) = (self.printer.scope.hitac(text).ok()?, made.before.only([goal]));
        let derivation = self.subject.clock.timed(|| run.derive(&mut proof)).ok()?;
        let mut goals = Vec::new();
        let bare = derivation.map_goals(|id| goals.push(*id));
        let is_same = |id: &MetaId| made.premises.iter().any(|(_, premise)| premise.goal == *id);
        if goals.len() > HIPROOF
            || derivation.remaining().len() != made.premises.len()
            || !derivation.remaining().iter().all(is_same)
        {
            return None;
        }
        let (mut shown, state) = (bare.to_json(), self.replay.proof.state());
        shown["goals"] = goals.iter().map(|id| sequent(&self.printer, state, *id)).collect();
        Some(shown)
    }
}

/// Every lemma, and the tree of the one that is named, or else of the first that is not proved.
pub fn workbook(subject: &Subject, book: &Workbook, lemmas: &Lemmas, name: &str) -> Value {
    let (language, empty) = (&subject.language, &Context::default());
    let verdict = |at: usize| lemmas.verdict(at, &book.lemmas[at].name);
    let summary = |at: usize| {
        let (lemma, work) = (&book.lemmas[at], &lemmas.works[at]);
        let printer = &Printer { language, scope: &work.scope, unknowns: &[] };
        let mut shown = json!({ "name": lemma.name, "written": lemma.statement });
        match &work.replay {
            Err(refusal) => shown["error"] = json!(refusal),
            Ok(replay @ Replay { statement, proof, .. }) => {
                let drawn = rule(printer, proof.state(), empty, statement, None);
                shown["statement"] = printer.show(empty, statement).into();
                shown["rule"] = named(drawn, &lemma.name, Some(&lemma.name));
                shown["open"] = replay.open_goals().count().into();
            }
        }
        match verdict(at) {
            Some(Ok(axioms)) => shown["verdict"] = json!({ "accepted": true, "axioms": axioms }),
            Some(Err(error)) => shown["verdict"] = json!({ "accepted": false, "error": error }),
            None => {}
        }
        shown
    };
    let all = 0..book.lemmas.len();
    let unproved = || all.clone().find(|at| !matches!(verdict(*at), Some(Ok(_))));
    let current = book.position(name).ok().or_else(unproved).or(all.clone().next()).map(|at| {
        let (lemma, work, mut shown) = (&book.lemmas[at], &lemmas.works[at], summary(at));
        let mut stale: Vec<_> = lemma.moves.iter().collect();
        if let Ok(replay) = &work.replay {
            let printer = Printer { language, scope: &work.scope, unknowns: &replay.unknowns() };
            shown["tree"] = Tree { printer, subject, lemma, replay }.node(&replay.root);
            stale = replay.stale.iter().map(|at| &lemma.moves[*at]).collect();
        }
        (shown["stale"], shown["set_aside"]) = (json!(stale), json!(lemma.set_aside));
        shown
    });
    json!({ "lemmas": Value::from_iter(all.map(summary)), "current": current })
}
