//! Which files are well formed.

use miette::Diagnostic;

use crate::{accepted, check, rejected};

#[test]
fn every_form_is_read() {
    let sources = [
        "",
        "[]",
        "[[][]]",
        "[a][[a]f][g[a]][h[a][a]i[a]j]",
        "[[a]=[b]=[c]]",
        "[=>[a]]",
        "[a]=[b]",
        "[a]next_to[b]",
        "[Az09+-/*%^&.?!:_]",
    ];
    for source in sources {
        assert!(accepted(source).is_empty(), "{source} has nothing to verify");
    }
}

#[test]
fn brackets_must_balance() {
    rejected("prove.unclosed", "[a] «[»[b]");
    rejected("prove.unopened", "[a]«]»[b]");
    rejected("prove.unopened", "«]»");
}

#[test]
fn other_characters_are_refused() {
    rejected("prove.character", "[a«,»b]");
    rejected("prove.character", "[caf«é»]");
    rejected("prove.character", "[a]= «>»[a]");
    rejected("prove.character", "[a«\0»]");
}

#[test]
fn a_formula_has_a_statement_between_any_two_formulators() {
    rejected("prove.formulator.alone", " «word» ");
    rejected("prove.formulator.adjacent", "[two «words»]");
    rejected("prove.formulator.adjacent", "[[a]=«=»[a]]");
    rejected("prove.formulator.adjacent", "[a]=>«=>»[a]");
}

#[test]
fn formulators_are_not_mixed() {
    rejected("prove.formulator.mixed", "[[a]=[b]«=>»[c]]");
    rejected("prove.formulator.mixed", "[a]=>«not»[a]");
    rejected("prove.formulator.mixed", "[c«=»a]");
}

#[test]
fn an_equality_joins_single_statements() {
    rejected("prove.equality", "[[a]«[b]»=[c]]");
    rejected("prove.equality", "[[a]=[b]«[c]»]");
    rejected("prove.equality", "[«=»[a]]");
    rejected("prove.equality", "[[a]«=»]");
    rejected("prove.equality", "[«=»]");
}

#[test]
fn an_implication_ends_in_a_conclusion() {
    rejected("prove.implication", "[[a]«=>»]");
    rejected("prove.implication", "[a]=>[a]«=>»");
    rejected("prove.implication", "[«=>»]");
}

#[test]
fn line_ends_and_a_byte_order_mark_do_not_matter() {
    let unix = "[a]\n[\n[x]\np\n]\n=>\n[[a]p]\n";
    assert_eq!(accepted(&format!("\u{feff}{}", unix.replace('\n', "\r\n"))), accepted(unix));
    rejected("prove.unverified", "\u{feff}[a]\r\n=>\r\n«[[a]p]»\r\n");
}

#[test]
fn a_diagnostic_has_a_code_help_and_both_places() {
    let error = check("[[a]=[b]or[c]]").unwrap_err();
    assert_eq!(error.code().unwrap().to_string(), "prove.formulator.mixed");
    assert!(error.help().unwrap().to_string().contains("brackets"));
    let labels = error.labels().unwrap().map(|label| (label.offset(), label.primary()));
    assert!(labels.eq([(8, true), (4, false)]));
}
