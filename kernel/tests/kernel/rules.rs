//! Runs the scripts of `tests/rules`. Each but those about a theory comes after `prelude.cic`.

use std::collections::BTreeSet;

use crate::script::Script;

pub const PRELUDE: &str = include_str!("../rules/prelude.cic");

#[test]
fn every_script_passes_and_every_rule_is_broken() {
    let mut broken = BTreeSet::new();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rules")).unwrap() {
        let path = file.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        println!("{}", path.display());
        let mut script = Script::new(if text.contains("\ntheory ") { "" } else { PRELUDE });
        broken.extend(script.run(&text).unwrap().into_iter().map(|rule| rule.code()));
    }
    // The others cannot be written in a script, and are broken in the other files here.
    let elsewhere = ["scope.declaration", "universe.private", "instance.fit", "audit.unproved"];
    let all =
        include_str!("../../src/error.rs").split('"').filter(|text| text.split('.').count() == 2);
    let all = all.filter(|code| code.chars().all(|c| c == '.' || c.is_ascii_lowercase()));
    let scripted: BTreeSet<_> =
        all.filter(|code| !code.starts_with("limit.") && !elsewhere.contains(code)).collect();
    assert_eq!(broken, scripted);
}
