//! Checking a text, and using all that comes of it.

use std::sync::LazyLock;
use std::time::Duration;

use plumbago::frontend::readers::{Finding, Input, Settings};
use plumbago::frontend::{Options, Project, Scope};

const SAMPLE: &str = include_str!("../../frontend/tests/sample.ma");

const LOGIC: [(&str, &str); 3] = [
    ("fuzzed.rules", include_str!("../../examples/rules/arend.rules")),
    ("fuzzed.def", include_str!("sample.def")),
    ("fuzzed.prove", include_str!("../../examples/prove/order.prove")),
];

static SCOPE: LazyLock<Scope> = LazyLock::new(|| {
    Project::of_text("sample.ma", SAMPLE, Options::default())
        .load(1)
        .expect("the sample is accepted")
        .scope
});

/// If `mode` is even, `input` itself, which tests the lexer and the parser. Otherwise `sample` with
/// one word changed for each five bytes, which reaches what is behind them.
fn damaged(sample: &str, mode: u8, input: &[u8]) -> Vec<u8> {
    if mode.is_multiple_of(2) {
        return input.to_vec();
    }
    let words: Vec<&str> = sample.split_inclusive([' ', '\n', '(', '[', '.']).collect();
    let mut damaged = words.clone();
    for change in input.chunks_exact(5).take(32) {
        let [at, other] = [1, 3]
            .map(|at| usize::from(u16::from_le_bytes([change[at], change[at + 1]])) % words.len());
        match change[0] % 3 {
            0 => damaged[at] = "",
            1 => damaged[at] = words[other],
            _ => damaged.insert(at, words[other]),
        }
    }
    damaged.concat().into()
}

pub fn check_logic(input: &[u8]) {
    let [language, mode, input @ ..] = input else { return };
    let (name, sample) = LOGIC[usize::from(*language) % LOGIC.len()];
    let (path, mut settings) = (crate::scratch(name), Settings::default());
    std::fs::write(&path, damaged(sample, *mode, input)).unwrap();
    (settings.keep_going, settings.timeout) = (true, Some(Duration::from_millis(200)));
    (settings.limits.steps, settings.limits.memory, settings.listing) = (20_000, 32 << 20, true);
    if let Ok(input) = Input::open(&path) {
        let checked = input.check(&settings);
        checked.findings.iter().filter_map(Finding::error).for_each(|error| _ = error.draw(true));
    }
}

pub fn check_commands(input: &[u8]) {
    let [mode, input @ ..] = input else { return };
    // Elaborating the whole sample costs a hundred times as much as a short text, so it is rarer.
    let text = damaged(SAMPLE, u8::from(*mode >= 240), input);
    let text = &*String::from_utf8_lossy(&text);
    let mut options = Options::default();
    (options.keep_going, options.timeout) = (true, Some(Duration::from_millis(200)));
    let file = SCOPE.extend("fuzzed", text, &options);
    for error in file.errors().chain(&file.warnings) {
        assert!(error.place().is_some(), "{error} has no place");
        error.draw(true);
    }
    for declaration in file.declarations.iter().filter(|declaration| !declaration.is_generated()) {
        let _ = file.scope.export(declaration);
    }
}
