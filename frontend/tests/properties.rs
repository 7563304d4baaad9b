//! Seeded properties of the printer, the lexer and the parser.

#[path = "../../tests/support/property.rs"]
mod property;

use plumbago_elaborator::Context;
use plumbago_frontend::{Options, Project, Scope};
use property::{Choices, choices, for_all};
use proptest::prelude::prop;
use rand::prelude::*;

const SAMPLE: &str = include_str!("sample.ma");

fn sample() -> Scope {
    Project::of_text("sample.ma", SAMPLE, Options::default())
        .load(1)
        .unwrap_or_else(|error| panic!("{}", error.draw(false)))
        .scope
}

/// For each type, the forms of its terms without notation. `N`, `B`, `L` and `P` are subterms of
/// those types, and `@` binds a number in all that follows.
const FORMS: [(char, &[&str]); 4] = [
    (
        'N',
        &[
            "O",
            "S O",
            "S N",
            "plus N N",
            "times N N",
            "square N",
            "length nat L",
            "length bool (nil bool)",
            "sum N (λ@:nat. N)",
            "(λ@:nat. N) O",
            "match B return λb. nat with [ true ⇒ N | false ⇒ N ]",
            "match N return λb. nat with [ O ⇒ N | S @ ⇒ N ]",
            "first nat bool (mk_Pair nat bool N B)",
            "let y : bool ≝ B in N",
        ],
    ),
    (
        'B',
        &[
            "true",
            "false",
            "orb B B",
            "andb B B",
            "match L return λb. bool with [ nil ⇒ B | cons @ r ⇒ B ]",
        ],
    ),
    (
        'L',
        &[
            "nil nat",
            "nil nat",
            "cons nat N L",
            "cons nat N L",
            "match B return λb. list nat with [ true ⇒ L | false ⇒ L ]",
        ],
    ),
    (
        'P',
        &[
            "True",
            "True",
            "eq nat N N",
            "eq bool B B",
            "eq (list nat) L L",
            "And P P",
            "Not P",
            "P → P",
            "∀@:nat. P",
            "ex nat (λ@:nat. P)",
            "eq (nat → nat) (plus N) S",
        ],
    ),
];

fn term(random: &mut Choices, ty: char, depth: u32, mut bound: Vec<&'static str>) -> String {
    if let Some(variable) = bound.choose(random).filter(|_| ty == 'N' && random.random_bool(0.3)) {
        return (*variable).into();
    }
    let forms = FORMS.iter().find(|(known, _)| *known == ty).unwrap().1;
    let form = *forms[..if depth == 0 { 2 } else { forms.len() }].choose(random).unwrap();
    let word = |word: &str| {
        let bare = word.trim_end_matches(')');
        if let [part @ (b'N' | b'B' | b'L' | b'P')] = bare.as_bytes() {
            return format!(
                "({}){}",
                term(random, char::from(*part), depth - 1, bound.clone()),
                &word[1..]
            );
        }
        // Names that hide one another, and a global.
        let name = *["x", "x", "x0", "i", "from"].choose(random).unwrap();
        bound.extend(word.contains('@').then_some(name));
        word.replace('@', name)
    };
    form.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

#[test]
fn what_is_printed_is_read_back_as_the_same_term() {
    let (scope, top, mut in_notation) = (sample(), Context::default(), 0);
    let types = prop::sample::select(&['N', 'P', 'P', 'L'][..]);
    for_all(600, (types, choices()), |(ty, mut random)| {
        let written = term(&mut random, ty, 4, Vec::new());
        let read =
            |text: &str| scope.term(text).unwrap_or_else(|error| panic!("{}", error.draw(false))).0;
        let original = read(&written);
        let (printed, notation) =
            (scope.print(&top, &original, usize::MAX), scope.notation(&top, &original, usize::MAX));
        assert!(read(&printed) == original, "{written} is printed as {printed}");
        // Notation is given up only for the type of an empty list, which nothing may determine.
        assert!(printed == notation || notation.contains("[]"), "{notation} is not read back");
        in_notation += usize::from(printed == notation);
    });
    assert!(in_notation > 300, "{in_notation}");
}

#[test]
fn notation_is_printed_with_the_parentheses_that_it_needs() {
    let scope = sample();
    let texts = [
        "1 + 2 * 3 + (4 + 5)",
        "(1 + 2) * 3²",
        "[1; 2 + 3]",
        "λl:list nat. 1 :: 2 :: l",
        "∃n:nat. ¬n = 0 ∧ True",
        "(True → True) → ∀n:nat. n = n",
        "S (if true then 1 else 2)",
        "first nat bool ⟨1, true + false⟩",
    ];
    for text in texts {
        assert_eq!(
            scope.print(&Context::default(), &scope.term(text).unwrap().0, usize::MAX),
            text
        );
    }
}

#[test]
fn ascii_spellings_mean_the_same() {
    let scope = sample();
    let [unicode, ascii] = [
        "λf:nat → nat. let n ≝ length … [0] in match n with [ O ⇒ True | S m ⇒ ∀k. ¬ f k = m ]",
        r"\lambda f:nat -> nat. let n := length ... [0] in match n with [ O => True | S m \Rightarrow \forall k. \lnot f k = m ]",
    ];
    assert!(scope.term(unicode).unwrap().0 == scope.term(ascii).unwrap().0);
}

/// With two meanings for each of 60 symbols, trying every combination would not end.
#[test]
fn overloading_is_resolved_by_type() {
    let scope = sample();
    for (operand, ty) in [("1", "nat"), ("true", "bool")] {
        for text in [
            vec![operand; 60].join(" + "),
            format!("{}{operand}{}", format!("{operand} + (").repeat(60), ")".repeat(60)),
        ] {
            assert_eq!(scope.show(&Context::default(), &scope.term(&text).unwrap().1), ty);
        }
    }
    let wrong = format!("{} + True", ["1"; 60].join(" + "));
    assert_eq!(scope.term(&wrong).err().unwrap().code(), "type.mismatch");
}

/// What is expected of an argument after `…` depends on the count, so it must not rule a meaning out.
#[test]
fn overloading_waits_for_the_count_of_holes() {
    let declarations = r#"
        axiom pick : ∀l:list nat. ∀b:bool. nat.
        axiom single : nat → list nat. interpretation "first list" 'square a = (single a).
        axiom lists : bool → list nat. interpretation "second list" 'square a = (lists a).
        axiom truth : True → bool. interpretation "truth" 'square a = (truth a).
        interpretation "newest" 'square a = (square a)."#;
    let scope = sample().declare("more", declarations).unwrap().scope;
    let (mut state, top) = (scope.state(), Context::default());
    let found = scope
        .elaborate(&mut state, &top, "pick … I²", &plumbago_elaborator::Expected::Anything)
        .unwrap();
    assert_eq!(scope.show(&top, &state.instantiate(&found.ty)), "nat");
}

#[test]
fn damaged_text_gets_errors_with_places() {
    let (words, mut options, mut refused) =
        (SAMPLE.split_inclusive([' ', '\n', '(', '.']).collect::<Vec<_>>(), Options::default(), 0);
    options.keep_going = true;
    let edits = prop::collection::vec((0..16, 0..words.len(), 0..words.len()), 1..6);
    for_all(300, edits, |edits| {
        let mut damaged = words.clone();
        for (kind, at, other) in edits {
            let (at, other) = (at % damaged.len(), words[other]);
            match kind {
                0 => damaged.truncate(at + 1),
                1..6 => damaged[at] = "",
                6..11 => damaged.insert(at, other),
                _ => damaged[at] = other,
            }
        }
        let file =
            Project::of_text("sample.ma", &damaged.concat(), options.clone()).load(1).unwrap();
        for error in file.errors() {
            assert!(error.place().is_some() && error.draw(false).contains("sample.ma:"), "{error}");
        }
        refused += usize::from(file.errors().next().is_some());
    });
    assert!(refused > 200, "{refused}");
}
