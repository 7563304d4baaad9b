//! `.rules` files, and the `.ma` files that include them.

use plumbago::frontend::{Options, Project};
use serde_json::json;

use crate::support::{plumbago_in, project, run_in};
use crate::{checked_again, folder};

const ADD: &str = include_str!("../../examples/rules/add.rules");

#[test]
fn the_six_properties_of_the_appendix_are_proved_with_no_axiom() {
    let run = run_in(&project("examples/rules"), "check --format json --deny-axioms .").expect(0);
    let accepted = run.with_status("accepted");
    for name in
        "add_zero add_commutative add_total add_functional gt_transitive cons_keeps_elements"
            .split(' ')
    {
        assert!(accepted.contains(&format!("arend.{name}")), "{name}");
    }
    assert_eq!(accepted.iter().filter(|name| *name == "arend-rules.term").count(), 1);
    assert_eq!(run.summary()["trusted"], 0);
}

#[test]
fn a_specification_uses_the_equality_of_its_includer() {
    let logic = "universe constraint Type[0] < Type[1]. universe constraint Type[1] < Type[2].
        inductive eq (A : Type[1]) (x : A) : A → Prop ≝ same : eq A x x.";
    let user = "include \"s.rules\". include \"mine.ma\".
        theorem t : ∀x. p x → eq term x a.
        #x #H inversion H #y #E #_ @E qed.
        theorem u : ∀P : Prop. eq term a b → P. #P #E destruct qed.";
    let folder =
        folder(&[("mine.ma", logic), ("s.rules", "p(X) :- X = a. q(b)."), ("user.ma", user)]);
    let run = run_in(folder.path(), "check --format json user.ma").expect(0);
    assert!(!run.out.contains("built-in"));
}

#[test]
fn files_share_a_specification_and_specifications_share_the_prelude() {
    let folder = folder(&[
        ("a.rules", "p(a)."),
        ("b.rules", "q(b)."),
        ("left.ma", "include \"a.rules\". theorem l : p a. // qed."),
        ("right.ma", "include \"b.rules\". include \"a.rules\". theorem r : p a → q b. // qed."),
        (
            "both.ma",
            "include \"left.ma\". include \"right.ma\". theorem t : q b ∧ a = a ≝ conj ?? (r l) (refl ??).",
        ),
    ]);
    let accepted = run_in(folder.path(), "check --format json .").expect(0).with_status("accepted");
    for name in [".eq", ".p"] {
        assert_eq!(accepted.iter().filter(|full| full.ends_with(name)).count(), 1);
    }
}

#[test]
fn an_error_is_told_at_its_place_in_the_specification() {
    let folder = folder(&[("s.rules", "p(a).\nq(X) :- p(."), ("user.ma", "include \"s.rules\".")]);
    for file in ["s.rules", "user.ma"] {
        let run = run_in(folder.path(), &format!("check --format json {file}")).expect(1);
        let line = run.lines().into_iter().find(|line| line["status"] == "rejected").unwrap();
        let told =
            json!([line["file"], line["rule"], line["span"]["line"], line["span"]["column"]]);
        assert_eq!(told, json!(["s.rules", "logic.syntax", 2, 11]));
    }
}

#[test]
fn names_that_the_language_has_a_use_for_are_changed() {
    let text =
        "eq(in, Type) :- Type = [match]. even(z). even(s(X)) :- odd(X). odd(s(X)) :- even(X).
        \"p ind\": p(1 + 2). p_inv_ind(term). 'é'(I).";
    let user = "include \"s.rules\". theorem t : ∀x. p x → x = plus n1 n2. #x #H elim H % qed.";
    let folder = folder(&[("s.rules", text), ("user.ma", user)]);
    run_in(folder.path(), "check user.ma").expect(0);
    checked_again(&folder.path().join("s.rules"), 0);
    assert_eq!(run_in(folder.path(), "export s.rules").expect(0).lines()[0]["name"], "term");
}

#[test]
fn the_tactic_proves_and_refutes_atoms_of_any_file() {
    let user = "include \"add.rules\".
        theorem sum : ∀x. add (s z) x (s x). #x tabled qed.
        theorem no_sum : ∀x. ¬ add (s x) z z. tabled qed.
        theorem half : ∃x. add x x (s (s z)). tabled qed.
        coinductive always : term → Prop ≝ again : ∀x. nat x → always x → always x.
        theorem forever : always (s z). tabled qed.
        inductive never : Prop ≝ round : never → never.
        theorem not_ever : never → False. tabled qed.
        theorem wrong : add z z (s z). tabled qed.";
    let folder = folder(&[("add.rules", ADD), ("user.ma", user)]);
    let run = run_in(folder.path(), "check --format json user.ma").expect(1);
    assert_eq!(run.with_status("rejected"), ["user.wrong tactic.tabled"]);
    assert_eq!(run.summary()["axioms"], json!([]));
}

#[test]
fn kernel_terms_are_rendered_as_the_file_says() {
    let text = "\">-z\": s(_) > z. \"Len\": len([X | L], s(N)) :- len(L, N), X = X.
        render len(L, N) as \"|{L}| = {N}\".";
    let scope = Project::of_text("s.rules", text, Options::default()).load(1).unwrap().scope;
    let (rules, term) = (scope.rules().next().unwrap(), |text| scope.term(text).unwrap().0);
    let render = |text| scope.render(&Default::default(), &term(text));
    assert_eq!(render("gt (s z) z").unwrap(), "s(z) > z");
    assert_eq!(render("len (cons z nil) ((λx. x) z)").unwrap(), "|[z]| = ((λx:term. x) z)");
    assert_eq!(render("True"), None);
    assert_eq!(rules.spelling(&term("gt")).unwrap().name, ">");
    assert_eq!(rules.rule(&term("gt_z")).unwrap().name.as_deref(), Some(">-z"));
    let rule = rules.rule(&term("Len")).unwrap();
    assert_eq!(rule.premises, ["|L| = N", "X = X"]);
    assert_eq!(rule.conclusion, "|[X | L]| = s(N)");
}

#[test]
fn a_query_is_answered_in_each_format_and_says_why_it_ends() {
    let folder = folder(&[("add.rules", ADD), ("up.rules", "p(X) :- p(s(X)).")]);
    let ask = |file, goal, flags: &str| {
        plumbago_in(
            folder.path(),
            ["query", file, goal].into_iter().chain(flags.split_whitespace()),
        )
    };
    let found = ask("add.rules", "add(X, Y, s(z))", "--format json").expect(0).summary();
    assert_eq!(found["answers"][1]["substitution"], json!({ "X": "s(z)", "Y": "z" }));
    assert_eq!(found["end"], "exhausted");
    for (format, part) in [("text", "z + z = z   [Add-z]"), ("svg", "<svg"), ("latex", "\\dfrac")] {
        assert!(
            ask("add.rules", "add(z, z, X)", &format!("--format {format}"))
                .expect(0)
                .out
                .contains(part)
        );
    }
    assert!(ask("add.rules", "nat(X)", "-n 3").expect(0).out.contains("limit of 3 answers"));
    assert_eq!(ask("add.rules", "add(z, X, s(X))", "").expect(1).out, "No answer.\n");
    assert!(ask("up.rules", "p(X)", "--steps 500").expect(2).out.contains("limit of 500 steps"));
    assert!(ask("add.rules", "sum(X)", "").expect(1).err.contains("no predicate `sum/1`"));
    assert!(ask("add.ma", "p", "").expect(2).err.contains("not a .rules"));
}

#[test]
fn the_rules_of_a_very_large_predicate_keep_their_names() {
    use plumbago::kernel::{Checker, Environment, Sort};

    let fact = |at| format!("\"r{at}\": p(a{}, a{}).\n", at / 200, at % 200);
    let text: String = (0..31_000).map(fact).collect();
    let checker = Checker::new(Environment::new(Default::default()));
    let target = plumbago::logic::Target::new(checker, Sort::set());
    let specification = plumbago::logic::rules::read(&target, "p.rules", &text).unwrap();
    assert!(specification.declarations.len() > 2);
    assert_eq!(specification.legend.rule("r30999").unwrap().conclusion, "p(a154, a199)");
}
