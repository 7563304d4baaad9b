//! The standard library, and the `.ma` examples of the manual.
//!
//! The `matita` blocks of a page are checked in order, as one file. A block that is marked
//! `matita,error=CODE` must be refused with that code after those before it, and is then left out.

use std::fs;
use std::path::{Path, PathBuf};

use plumbago::frontend::{File, Options, Project, Verdict};

fn at(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Checks `text`, with the library on the include path. Its proofs have a test of their own.
fn check(text: &str) -> File {
    let mut options = Options::default();
    options.include_paths.push(at("library"));
    (options.keep_going, options.trust_included) = (true, true);
    Project::of_text(at("docs/page.ma"), text, options).load(1).unwrap()
}

fn drawn(file: &File) -> String {
    file.errors().chain(&file.warnings).map(|told| told.draw(false)).collect()
}

/// Every other line is left blank, so that an error names its line in the page.
fn check_page(page: &str) {
    let text = fs::read_to_string(at(page)).unwrap();
    let (mut lines, mut accepted) = (text.lines(), String::new());
    while let Some(line) = lines.next() {
        accepted.push('\n');
        let Some(mark) = line.strip_prefix("```matita") else { continue };
        let block: String = lines
            .by_ref()
            .take_while(|line| *line != "```")
            .flat_map(|line| [line, "\n"])
            .collect();
        if mark.is_empty() {
            accepted += &block;
        } else {
            let code = mark.strip_prefix(",error=").expect("a block is marked `error=CODE`");
            let file = check(&format!("{accepted}{block}"));
            let codes: Vec<&str> = file.errors().map(|error| error.code()).collect();
            assert_eq!(codes, [code], "{page}:\n{block}\n{}", drawn(&file));
            accepted.extend(block.lines().map(|_| '\n'));
        }
        accepted.push('\n');
    }
    let file = check(&accepted);
    assert!(drawn(&file).is_empty(), "{page}:\n{}", drawn(&file));
    assert!(!file.declarations.is_empty(), "{page} has no example");
}

#[test]
fn the_tutorial_runs() {
    check_page("docs/tutorial.md");
}

#[test]
fn the_reference_of_the_language_runs() {
    check_page("docs/language.md");
}

#[test]
fn the_reference_of_tactics_runs() {
    check_page("docs/tactics.md");
}

#[test]
fn the_library_is_accepted_with_no_axiom() {
    let files = Project::open(&[at("library")], Options::default()).unwrap().check(2, &mut |_| ());
    for file in &files {
        assert!(file.is_complete && drawn(file).is_empty(), "{}", drawn(file));
    }
    let declarations = || files.iter().flat_map(|file| &file.declarations);
    for declaration in declarations() {
        assert!(matches!(declaration.verdict, Verdict::Accepted), "{}", declaration.name);
        assert_ne!(declaration.keyword(), "axiom", "{}", declaration.name);
    }
    let written = declarations().filter(|declaration| !declaration.is_generated()).count();
    assert!(written >= 300, "the library has {written} written declarations");
}
