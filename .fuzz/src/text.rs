//! Checking a text, and using all that comes of it.

use std::sync::LazyLock;
use std::time::Duration;

use plumbago::frontend::{Options, Project, Scope};

pub const SAMPLE: &str = include_str!("../../frontend/tests/sample.ma");

static SCOPE: LazyLock<Scope> = LazyLock::new(|| {
    Project::of_text("sample.ma", SAMPLE, Options::default())
        .load(1)
        .expect("the sample is accepted")
        .scope
});

pub fn check(text: &str) {
    let mut options = Options::default();
    (options.keep_going, options.timeout) = (true, Some(Duration::from_secs(1)));
    let file = SCOPE.extend("fuzzed", text, &options);
    for error in file.errors().chain(&file.warnings) {
        assert!(error.place().is_some(), "{error} has no place");
        error.draw(true);
    }
    for declaration in file.declarations.iter().filter(|own| !own.is_generated()) {
        let _ = file.scope.export(declaration);
    }
}
