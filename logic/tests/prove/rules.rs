//! What is reachable and what is not.

use miette::Diagnostic;
use plumbago_logic::prove::Outcome;

use crate::{accepted, rejected, report};

#[track_caller]
fn unverified(marked: &str) {
    rejected("prove.unverified", marked);
}

#[test]
fn the_examples_are_accepted() {
    assert_eq!(
        accepted(include_str!("../../../examples/prove/syllogism.prove")),
        ["from [[x][[x]is_human]=>[[x]is_mortal]] with [x] := [socrates] \
          given [[socrates]is_human]"]
    );
    assert_eq!(accepted(include_str!("../../../examples/prove/order.prove")).len(), 8);
}

#[test]
fn members_of_a_group_are_reachable_but_not_operands() {
    accepted("[[[]A][[[]B][[]C][[]D]]] => [[]D] [[]A] [[]B] [[]C]");
    accepted("[[[]A][[]B]] [[[]B]=>[[]C]] => [[]C]");
    accepted("[a] [[x][[x]p][[x]q]] => [[a]q]");
    unverified("[not[[]A]] => «[[]A]»");
    unverified("[[]A] [[]B] => «[[[]A][[]B]]»");
}

#[test]
fn an_implication_gives_each_conclusion_for_all_its_assumptions() {
    accepted("[[]A][[]B] [[[]A][[]B] => [[]C] => [[]D][[]E]] => [[]E] [[]C] [[]D]");
    accepted("[=>[[]A]] => [[]A]");
    unverified("[[]A] [[[]A][[]B] => [[]C]] => «[[]C]»");
    unverified("[[]B] [[[]A] => [[]B]] => «[[]A]»");
}

#[test]
fn an_equality_goes_from_any_side_to_any_other() {
    let sides = ["[[]A]", "[[]B]", "[[]C]", "[[]D]", "[[]E]"];
    let equality = sides.join("=");
    for from in sides {
        for to in sides {
            accepted(&format!("[{equality}] {from} => {to}"));
        }
        unverified(&format!("[{equality}] => «{from}»"));
    }
}

#[test]
fn an_equality_does_not_rewrite_and_makes_nothing_else_similar() {
    unverified("[a][b] [[a]=[b]] [[a]p] => «[[b]p]»");
    unverified("[a][b][c] [[a]=[b]] => «[[a]=[c]]»");
}

#[test]
fn similarity_looks_at_the_whole_of_both_statements() {
    unverified("[a][b] [[a]f[b]] => «[[a]f]» «[[a]f[b][b]]» «[[b]f[a]]» «[f[a][b]]»");
    unverified("[a] [[[a]]p] => «[[a]p]»");
}

#[test]
fn a_variable_takes_one_reachable_value() {
    accepted("[a] [[a]p] [[x]q] => [[[a]p]q]");
    accepted("[a] [[a]=>[[a]p]] [[x]q] => [[[a]=>[[a]p]]q]");
    unverified("[a] [[x]q] => «[[[a]p]q]»");
    unverified("[a][b] [[x]r[x]] => [[a]r[a]] «[[a]r[b]]»");
    unverified("[[x]=>[[]A]] => «[[]A]»");
    accepted("[a] [[x]=>[[]A]] => [[]A]");
}

#[test]
fn the_search_goes_back_on_a_choice() {
    let rule = "[[x][y][z] [[x]r[y]] [[y]r[z]] => [[x]s[z]]]";
    let steps =
        accepted(&format!("[a][b][c][d] [[a]r[b]] [[b]r[d]] [[a]r[c]] {rule} => [[a]s[d]]"));
    assert!(steps[0].ends_with("[x] := [a], [y] := [b], [z] := [d] given [[a]r[b]], [[b]r[d]]"));
}

#[test]
fn a_justification_names_the_variables_of_the_statement_used() {
    let steps = accepted("[a][b] [[u]p] [[x] => [[y]=>[[y]q]] [[z]=>[[x]r[z]]]] => [[a]r[b]]");
    assert!(steps[0].ends_with("with [x] := [a], [z] := [b]"));
    let steps = accepted("[a] [[x]p] [[[w]=>[[w]q]] [[y]=>[[y]p]]] => [[a]p]");
    assert_eq!(steps, ["from [[y]=>[[y]p]] with [y] := [a]"]);
}

#[test]
fn a_variable_belongs_to_the_innermost_implication() {
    accepted("[a][b] [[a]r[b]] [[[x]r[y]] => [[]C]] => [[]C]");
    let rule = "[[[x]=>[[x]p]] => [[]C]]";
    accepted(&format!("[[y]p] {rule} => [[]C]"));
    unverified(&format!("[a] [[a]=>[[a]p]] [[a]p] {rule} => «[[]C]»"));
}

#[test]
fn a_variable_is_not_captured() {
    unverified("[a] [[x] => [all[[y]=>[[x]r[y]]]]] => «[all[[y]=>[[y]r[y]]]]»");
    accepted("[a] [[x] => [all[[y]=>[[x]r[y]]]]] => [all[[z]=>[[a]r[z]]]]");
}

#[test]
fn a_verified_implication_holds_for_any_value_of_its_own_constants() {
    accepted("[[x][[x]p]=>[[x]q]] => [[y][[y]p]=>[[y]q][y]] [[c][[c]p] => [[c]q]]");
    accepted("[a] [[x]p] [[[y]=>[[y]p][[y]p]] => [[]C]] => [[z]=>[[z]p][[z]p]] [[]C]");
    unverified("[a] [[a]p] => [[x]=>«[[x]p]»]");
}

#[test]
fn what_an_implication_assumes_is_not_reachable_after_it() {
    unverified("[a] => [[[a]p]=>[[a]p]] «[[a]p]»");
    rejected("prove.new-identifier", "[a] => [[x]=>[x]] «[x]»");
}

#[test]
fn an_assumption_that_was_used_for_all_values_is_not_met_by_one() {
    let lemma = "[[[x]p] => [[b]p]]";
    unverified(&format!("[a][b] [[a]p] => {lemma} «[[b]p]»"));
}

#[test]
fn a_mistake_is_reported_once_and_nothing_is_proved_from_it() {
    let report = report("[a] [[[a]p]=>[[a]q]] => [[b] => [[a]p] [[a]q] [a]] [[a]q] [a]");
    let outcomes = report.steps().iter().map(|step| match step.outcome {
        Outcome::Verified(..) => 'v',
        Outcome::Conditional(_) => 'c',
        Outcome::Failed(_) => 'f',
    });
    assert_eq!(outcomes.collect::<String>(), "fcvccv");
    assert!(report.explain(&report.steps()[1]).ends_with("rests on a statement that failed"));
}

#[test]
fn a_failure_points_at_the_statement_that_nearly_gives_it() {
    let source = "[a] [[[a]p]=>[[a]q]] [[x]r] => [[a]q]";
    let report = report(source);
    let near = report.errors().next().unwrap().labels().unwrap().nth(1).unwrap();
    assert_eq!(&source[near.offset()..][..near.len()], "[[[a]p]=>[[a]q]]");
}

#[test]
fn a_barber_who_shaves_those_who_do_not_shave_themselves_is_absurd() {
    let (shaves_himself, absurd) = ("[[b]shaves[b]]", "[[]absurd]");
    let rule = format!("[[x] => [[[b]shaves[x]] = [[[x]shaves[x]]=>{absurd}]]]");
    accepted(&format!("[b] {rule} => [{shaves_himself} => {absurd}] {shaves_himself} {absurd}"));
    unverified(&format!("[b] {rule} => «{absurd}»"));
}

#[test]
fn what_is_inside_an_unmet_assumption_or_side_is_not_reachable() {
    unverified("[a] [[[x]=>[[x]p]]=>[[a]q]] => «[[a]p]»");
    unverified("[a] [[a]p] [[[[a]p]=[[a]q]]=[[a]r]] => «[[a]q]»");
}
