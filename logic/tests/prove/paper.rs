//! The examples of the language's description, by the number of their listing.

use plumbago_logic::prove::{Justification, Outcome};

use crate::{accepted, rejected, report};

/// For each verified step, its node and the node that it is reached from.
fn nodes(source: &str) -> Vec<(u32, u32)> {
    let report = report(source);
    let pairs = report.steps().iter().filter_map(|step| match &step.outcome {
        Outcome::Verified(Justification::Reached { source, .. }, _) => {
            Some((step.place.number, source.number))
        }
        _ => None,
    });
    pairs.collect()
}

#[test]
fn the_ambiguous_formula_of_section_4() {
    rejected("prove.formulator.mixed", "[a] and [b] «=» [c] => [b] [c]");
}

#[test]
fn listings_1_and_2() {
    assert!(accepted("[a] [b] [[a]rel[b]]").is_empty());
    assert_eq!(nodes("[a] [b] [c] => [a]"), [(7, 0)]);
}

#[test]
fn listings_4_6_and_10_conclude_an_unknown_identifier() {
    rejected("prove.new-identifier", "[[a] [b]] [c] => «[a]»");
    rejected("prove.new-identifier", "[[a] [b]] [c] [[a]=[c]] => «[a]»");
    rejected("prove.new-identifier", "[[a] [b]] [c] => [[[c]=[a]] => «[a]»]");
}

#[test]
fn listings_8_and_12_introduce_it_first() {
    assert_eq!(nodes("[[a] [b]] [c] [a] [[a]=[c]] => [a]"), [(16, 7)]);
    assert_eq!(nodes("[[a] [b]] [c] => [[a] [[c]=[a]] => [a]]"), [(18, 9)]);
}

#[test]
fn listing_14_fails_at_nodes_8_and_10() {
    let report = report("[[a] [b]] [c] => [a] [[c] = [a]] => [a]");
    let [first, second, third] = report.steps() else { panic!("there are three steps") };
    assert_eq!([first, second, third].map(|step| step.place.number), [8, 10, 17]);
    let codes = report.errors().map(|error| error.fault().code());
    assert!(codes.eq(["prove.new-identifier", "prove.unverified"]));
    assert!(matches!(third.outcome, Outcome::Conditional(_)));
}

#[test]
fn listing_16_substitutes() {
    assert_eq!(nodes("[a] [[b]prop] => [[a]prop]"), [(7, 2)]);
}

#[test]
fn listing_17_needs_its_first_step() {
    let assumptions = "[a] [[b]prop] [[[a]prop] => [[a]prop2]]";
    assert_eq!(nodes(&format!("{assumptions} => [[a]prop] => [[a]prop2]")), [(17, 2), (22, 6)]);
    rejected("prove.unverified", &format!("{assumptions} => «[[a]prop2]»"));
}
