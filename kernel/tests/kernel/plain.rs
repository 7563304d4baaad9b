//! The tuned kernel against the plain one, on generated terms that are often nearly equal.

use plumbago_kernel::*;
use rand::prelude::*;

use crate::property::{Choices, choices, for_all};
use crate::rules::PRELUDE;
use crate::script::Script;

const WORLD: &str = "
    plain record point : Set := | Point : forall (px : nat) (py : nat), point.
    inductive strict : SProp := | this : strict | that : strict.
    inductive box@{*i} (A : Type@{i}) : Type@{i} := | Box : A -> box A.
    inductive carry (A : Set) : Set := | C0 : A -> carry A | C1 : A -> carry A.
    def first@{i} : forall (A : Type@{i}), A -> A -> A := fun (A : Type@{i}) (a : A) (b : A) => a.
    axiom hidden@{i} : nat.
    primitive Add plus : int -> int -> int.
    primitive Eq same : int -> int -> bool.
    primitive AddC addc : int -> int -> carry int.
    primitive ArrayMake make@{i} : forall (A : Type@{i}), int -> A -> array@{i} A.
    primitive ArrayGet get@{i} : forall (A : Type@{i}), array@{i} A -> int -> A.
    primitive ArraySet set@{i} : forall (A : Type@{i}), array@{i} A -> int -> A -> array@{i} A.
    def iterate : nat -> (nat -> nat) -> nat -> nat := fix go : nat -> (nat -> nat) -> nat -> nat on 0 :=
      fun (n : nat) (f : nat -> nat) (a : nat) => match n in nat as _ return nat with | O => a | S m => go m f (f a) end.
    def odd : nat -> bool := fix odd even : nat -> bool on 0, nat -> bool on 0 :=
      fun (n : nat) => match n in nat as _ return bool with | O => false | S m => even m end,
      fun (n : nat) => match n in nat as _ return bool with | O => true | S m => odd m end for 0.
    def long : nat := mul ten (mul ten (mul ten ten)).
    axiom n : nat. axiom f : nat -> nat. axiom p : point. axiom s : strict. axiom look : strict -> nat.
    axiom i : int. axiom size : Type@{hi} -> nat.";

/// For each type, by its capital letter: what it may be at the leaves, and what else. A letter in
/// a form stands for a term of that type, and `L` for a level. The last leaves are not closed.
const GRAMMAR: [(char, &[&str], &[&str]); 9] = [
    (
        'N',
        &["O", "two", "x", "x", "n", "hidden@{ L }"],
        &[
            "S N",
            "add N N",
            "F N",
            "R ! px",
            "R ! py",
            "look Z",
            "size T",
            "first@{ L } nat N N",
            "iterate two F N",
            "get@{ L } nat A W",
            "let (x : nat := N ) in N",
            "match B in bool as _ return nat with | true => N | false => N end",
            "match N in nat as _ return nat -> nat with | O => F | S x => F end N",
            "match Box@{ L } nat N in box@{ L } nat as _ return nat with | Box x => N end",
        ],
    ),
    (
        'F',
        &["S", "pred", "f"],
        &[
            "fun (x : nat) => N",
            "fun (y : nat) => F y",
            "add N",
            "first@{ L } nat N",
            "iterate two F",
        ],
    ),
    ('B', &["true", "false", "odd n"], &["odd N", "negb B", "same W W"]),
    (
        'R',
        &["Point two O", "Point x x", "p"],
        &["Point N N", "Point ( R ! px) ( R ! py)", "first@{ L } point R R"],
    ),
    ('Z', &["this", "that", "s"], &["(fun (z : strict) => z) Z"]),
    (
        'W',
        &["0", "9", "9223372036854775807", "i"],
        &[
            "plus W W",
            "match addc W W in carry int as _ return int with | C0 w => w | C1 w => 1 end",
        ],
    ),
    (
        'A',
        &["make@{Set} nat 10 O", "[| lo O two | x : nat |]"],
        &["set@{ L } nat A W N", "make@{ L } nat 70 N", "[| L N N | N : nat |]"],
    ),
    (
        'T',
        &["nat", "Prop", "Set", "Type@{ L }"],
        &["T -> T", "box@{hi} T", "list T", "eq nat N N", "box@{ L } nat"],
    ),
    ('L', &["Set", "lo", "mid"], &["Set", "lo"]),
];

/// A term of the type `letter`. The same choices give the same term, but where `noise` changes it.
fn generate(
    letter: char,
    depth: u32,
    random: &mut Choices,
    closed: bool,
    noise: &mut Choices,
) -> String {
    let term = generate_form(letter, depth, random, closed, noise);
    if noise.random_ratio(13, 14) {
        return term;
    }
    // The shared choices have been used all the same, so the rest of the two terms stays alike.
    let mut other = noise.clone();
    noise.next_u32();
    generate_form(letter, depth.min(2), &mut other, closed, noise)
}

fn generate_form(
    letter: char,
    depth: u32,
    random: &mut Choices,
    closed: bool,
    noise: &mut Choices,
) -> String {
    let (_, leaves, forms) = GRAMMAR.iter().find(|rule| rule.0 == letter).unwrap();
    let all = if depth == 0 || random.random_ratio(1, 5) { leaves } else { forms };
    let is_open = |form: &str| {
        form.split([' ', '@'])
            .any(|word| ["n", "f", "p", "i", "hidden", "look", "size"].contains(&word))
    };
    let form = all.iter().filter(|form| !(closed && is_open(form))).choose(random).unwrap();
    let words = form.split(' ').map(|word| match word.parse() {
        Ok('L') => generate('L', 0, random, closed, noise),
        Ok(nested) if GRAMMAR.iter().any(|rule| rule.0 == nested) => {
            format!("({})", generate(nested, depth.saturating_sub(1), random, closed, noise))
        }
        _ => word.into(),
    });
    words.collect::<Vec<_>>().join(" ")
}

/// Declares `make(left, right)` for generated pairs of a type with both kernels, which must agree.
fn compare(
    rounds: u32,
    closed: bool,
    types: &[(char, &str)],
    make: impl Fn(&str, &str, &str) -> String,
) {
    let (mut script, mut verdicts) = (Script::new(&format!("{PRELUDE}{WORLD}")), [0; 2]);
    for_all(rounds, (0..types.len(), choices(), choices()), |(at, shared, mut noise)| {
        let (letter, ty) = types[at];
        let [left, right] = [(); 2].map(|()| {
            format!(
                "(let (x : nat := S O) in {})",
                generate(letter, 4, &mut shared.clone(), closed, &mut noise)
            )
        });
        let text = make(ty, &left, &right);
        let term = script.parse(&text);
        let verdict =
            |checker: Checker| checker.query().infer(&term).map(drop).map_err(|error| error.rule());
        let tuned = verdict(script.checker.clone());
        assert_eq!(verdict(script.checker.clone().plain()), tuned, "{text}");
        assert!(matches!(tuned, Ok(()) | Err(Rule::Cast)), "{tuned:?}: {text}");
        verdicts[usize::from(tuned.is_ok())] += 1;
    });
    assert!(verdicts.iter().all(|count| *count > rounds / 10), "{verdicts:?}");
}

#[test]
fn conversion_gives_the_same_verdicts() {
    let types = [
        ('N', "nat"),
        ('F', "(nat -> nat)"),
        ('R', "point"),
        ('A', "(array@{Set} nat)"),
        ('T', "Type@{hi}"),
    ];
    compare(4000, false, &types, |ty, left, right| {
        format!("(refl {ty} {left} : eq {ty} {left} {right})")
    });
}

#[test]
fn subtyping_gives_the_same_verdicts() {
    compare(1000, false, &[('T', "")], |_, left, right| {
        format!("fun (a : {left}) => (a : {right})")
    });
}

/// Each side waits on a long computation, so that it is compiled.
#[test]
fn the_compiled_evaluator_gives_the_same_verdicts() {
    let types =
        [('N', "nat"), ('B', "bool"), ('R', "point"), ('W', "int"), ('A', "(array@{Set} nat)")];
    for closed in [true, false] {
        compare(400, closed, &types, |ty, left, right| {
            let slow = format!(
                "match odd long in bool as _ return {ty} with | true => {right} | false => {left} end"
            );
            format!("(refl {ty} {right} <: eq {ty} ({slow}) {right})")
        });
    }
}

/// Both are `S (S (… O))` with 2⁴⁰ successors, and equal after one step on the proper side.
#[test]
fn a_long_comparison_is_tried_in_the_other_order() {
    Script::new(&format!(
        "{PRELUDE}
        def power : nat -> nat := fix go : nat -> nat on 0 :=
          fun (n : nat) => match n in nat as _ return nat with | O => S O | S m => add (go m) (go m) end.
        def forty : nat := mul ten (add two two).
        def wrapped : nat -> nat := fun (n : nat) => match true in bool as _ return nat with | true => power n | false => O end.
        equal wrapped forty, power forty.
        def cast : eq nat (power forty) (power (add O forty)) :=
          (refl nat (power forty) <: eq nat (power forty) (power (add O forty)))."
    ));
}
