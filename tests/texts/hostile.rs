//! Input that is too large, too deep, or never ends gets an error with its place.

use crate::{BASE, Folder};

#[track_caller]
fn refused(text: &str, options: &str, status: i32, code: &str) {
    let folder = Folder::with(&[("a.ma", &format!("{BASE}{text}"))]);
    let run = folder.run(&format!("check {options} a.ma")).expect(status);
    assert!(
        run.out.contains(&format!("[{code}]"))
            && run.out.contains("a.ma:")
            && run.out.len() < 100_000,
        "{}",
        &run.out[..run.out.len().min(2000)]
    );
}

#[test]
fn depth_and_size_are_bounded() {
    let many = 200_000;
    refused(
        &format!("definition d ≝ {}O{}.", "(".repeat(many), ")".repeat(many)),
        "",
        2,
        "limit.nesting",
    );
    refused(&format!("definition d ≝ {}O.", "λx:nat.".repeat(many)), "", 2, "limit.nesting");
    refused(&format!("definition d ≝ O{}.", " + O".repeat(many)), "", 2, "limit.nesting");
    refused(&format!("lemma d : 0 = 0. {}% qed.", "try ".repeat(many)), "", 2, "limit.nesting");
    refused(&format!("tactic d ≝ {}id.", "[l]".repeat(many)), "", 2, "limit.nesting");
    refused(
        &format!("notation \"{}a\" with precedence 5 for @{{ O }}.", "(".repeat(many)),
        "",
        2,
        "limit.nesting",
    );
    refused("definition d ≝ 99999999999999999999999.", "", 2, "limit.numeral");
    refused(
        &format!(
            "notation \"a !\" with precedence 80 for @{{ plus $a $a }}. definition d ≝ O{}.",
            "!".repeat(60)
        ),
        "",
        2,
        "limit.size",
    );
}

#[test]
fn deep_terms_within_the_bounds_are_checked() {
    let deep = 10_000;
    let text = format!(
        "{BASE}definition a ≝ {}O{}.\ndefinition b ≝ O{}.\ndefinition c ≝ 100000.",
        "S (".repeat(deep),
        ")".repeat(deep),
        " + O".repeat(deep)
    );
    let folder = Folder::with(&[("a.ma", &text)]);
    assert_eq!(folder.run("eval a.ma a+b+c").expect(0).out, "110000\n");
    folder.run("export a.ma").expect(0);
}

#[test]
fn what_does_not_end_is_stopped() {
    refused("tactic spin ≝ spin. lemma d : 0 = 0. hitac spin qed.", "", 2, "limit.tactic");
    refused(
        "let rec double n ≝ match n with [ O ⇒ 1 | S p ⇒ double p + double p ]. lemma d : double 40 = 0. normalize qed.",
        "",
        2,
        "limit.depth",
    );
    refused("lemma d : 0 = 0. repeat whd qed.", "", 2, "limit.tactic");
    refused(
        &format!("lemma d : 0 = 0. try ({}) qed.", "cut (0 = 0) ".repeat(40)),
        "--timeout 0.2",
        2,
        "limit.interrupted",
    );
}

#[test]
fn parallel_coercions_do_not_multiply() {
    let step = |at: usize| {
        format!(
            "axiom T{} : Type. axiom a{at} : T{at} → T{0}. axiom b{at} : T{at} → T{0}. coercion a{at}. coercion b{at}.\n",
            at + 1
        )
    };
    let text = format!(
        "axiom T0 : Type.\n{}definition far (x:T0) : T24 ≝ x.",
        (0..24).map(step).collect::<String>()
    );
    let run = Folder::with(&[("a.ma", &text)]).run("check --format json a.ma").expect(0);
    assert!(
        run.summary()["accepted"].as_u64().unwrap() < 400 && run.out.contains("coercion.ambiguous")
    );
}

#[test]
fn broken_text_is_reported_at_its_place() {
    refused("(* never (* closed *)", "", 1, "syntax.token");
    refused("include \"never closed.", "", 1, "syntax.token");
    refused("definition d ≝ \u{1b}[2J.", "", 1, "syntax.token");
    refused("definition d ≝", "", 1, "syntax.unexpected");
    refused("notation \"a\" with precedence 5 for @{ O }.", "", 1, "notation.pattern");
    refused("include \"a.ma\".", "", 1, "include.cycle");
    let folder = Folder::with(&[("a.ma", "axiom A : \u{1b}[31m.")]);
    assert!(!folder.run("check a.ma").expect(1).out.contains('\u{1b}'));
}

#[test]
fn a_value_too_deep_to_print_is_refused() {
    let text = "let rec twice n ≝ match n with [ O ⇒ O | S p ⇒ S (S (twice p)) ].
                let rec power n ≝ match n with [ O ⇒ 1 | S p ⇒ twice (power p) ].";
    let folder = Folder::with(&[("a.ma", &format!("{BASE}{text}"))]);
    assert_eq!(folder.run("eval a.ma power(18)").expect(0).out, "262144\n");
    assert!(folder.run("eval a.ma power(40)").expect(2).err.contains("too deeply"));
}
