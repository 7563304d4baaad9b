//! Specifications: their declarations, and the answers to queries in each format.

use plumbago_kernel::Global;
use plumbago_logic::{Answers, End, Fault, QueryOptions, rules};

use crate::{audit, matita, read, target};

const NUMBERS: &str = include_str!("rules/numbers.rules");
const TYPES: &str = include_str!("rules/types.rules");

fn ask(text: &str, goal: &str, answers: usize) -> Answers {
    let mut options = QueryOptions::default();
    options.answers = answers;
    let found = rules::query(&matita(), "test.rules", text, goal, &options).unwrap();
    found.answers.iter().for_each(|answer| audit(&answer.certificate));
    found
}

/// The headings of the answers, and the last line.
fn outline(text: &str, goal: &str, answers: usize) -> Vec<String> {
    let text = ask(text, goal, answers).to_text();
    text.lines()
        .filter(|line| !line.is_empty() && !line.starts_with(' '))
        .map(String::from)
        .collect()
}

#[test]
fn each_predicate_is_a_type_and_each_rule_a_constructor() {
    let mut target = matita();
    (target.qualifier, target.reserved) = ("numbers.".into(), vec!["in".into()]);
    let specification = rules::read(&target, "numbers.rules", NUMBERS).unwrap();
    let blocks = specification.declarations.iter().map(|declaration| {
        let Global::Block(block) = &declaration.global else { panic!("{declaration:?}") };
        assert_eq!(block.name().as_str(), format!("numbers.{}", declaration.name));
        let inductive = block.inductive(0).unwrap();
        let constructors =
            (0..).map_while(|rank| inductive.constructor(rank)).map(|it| it.name().to_string());
        format!("{}: {}", inductive.name(), constructors.collect::<Vec<_>>().join(" "))
    });
    let expected = [
        "term: z s nil cons plus mod times",
        "nat: Zero Successor",
        "add: Add_0 Add_S",
        "gt: gt_0 gt_S",
        "in_2: Here There",
        "append: append_1 append_2",
        "Equal: Equal_refl",
        "same: Same",
        "sum: Sum",
    ];
    assert_eq!(blocks.collect::<Vec<_>>(), expected);
    assert!(specification.warnings.is_empty());
}

#[test]
fn answers_come_with_their_derivations() {
    let expected = "\
Answer 1: X = z, Y = s(z)
  add(z, s(z), s(z))   [Add-0]
  nat(s(z))   [Successor]
    nat(z)   [Zero]

Answer 2: X = s(z), Y = z
  add(s(z), z, s(z))   [Add-S]
    add(z, z, z)   [Add-0]
  nat(z)   [Zero]

No more answers.
";
    assert_eq!(ask(NUMBERS, "add(X, Y, s(z)), nat(Y).", 9).to_text(), expected);
}

#[test]
fn renamed_variables_are_numbered() {
    let expected = [
        "Answer 1: A = [], C = B",
        "Answer 2: A = [X2], C = [X2 | B]",
        "Answer 3: A = [X2, X3], C = [X2, X3 | B]",
        "Stopped at the limit of 3 answers; there may be more.",
    ];
    assert_eq!(outline(NUMBERS, "append(A, B, C)", 3), expected);
    assert_eq!(outline(NUMBERS, "append(A, X2, _)", 2)[1], "Answer 2: A = [X3]");
}

#[test]
fn operators_have_their_usual_precedence() {
    assert_eq!(outline(NUMBERS, "X in [a, f(b), 1]", 9)[1], "Answer 2: X = f(b)");
    assert_eq!(
        outline(NUMBERS, "sum((a - b - c) + (-d * (e + f)) % g ^ h, X)", 1)[0],
        "Answer 1: X = a - b - c"
    );
    assert_eq!(outline(NUMBERS, "same(X, a - (b - c) * 2)", 1)[0], "Answer 1: X = a - (b - c) * 2");
    assert_eq!(
        outline(NUMBERS, "s(s(z)) > X", 9),
        ["Answer 1: X = z", "Answer 2: X = s(z)", "No more answers."]
    );
}

#[test]
fn failure_is_certified_with_the_occurs_check() {
    for (text, goal) in [
        (NUMBERS, "same(X, s(X))"),
        (NUMBERS, "nat(s(other))"),
        (TYPES, "typed([], lam(x, app(var(x), var(x))), T)"),
    ] {
        let End::Refuted(certificate) = ask(text, goal, 9).end else { panic!("{goal}") };
        audit(&certificate);
    }
}

#[test]
fn answers_before_a_limit_are_kept() {
    let mut target = target();
    target.limits.steps = 10_000;
    let found = rules::query(
        &target,
        "",
        "p(a). p(X) :- q(X). q(X) :- q(X).",
        "p(X)",
        &QueryOptions::default(),
    )
    .unwrap();
    assert_eq!(found.answers.len(), 1);
    assert!(
        found
            .to_text()
            .ends_with("Unfinished: the search was stopped at its limit of 10000 steps.\n")
    );
}

#[test]
fn unknown_predicates_are_pointed_at() {
    let error = rules::query(&target(), "", NUMBERS, "nat(X), nat(X, X)", &QueryOptions::default())
        .unwrap_err();
    assert_eq!((error.fault(), error.place().unwrap().text()), (Fault::Name, "nat(X, X)"));
    assert_eq!(
        rules::read(&target(), "", "p :- q(a).").unwrap().warnings[0].to_string(),
        "no rule concludes `q/1`"
    );
}

#[test]
fn render_declarations_shape_derivations() {
    let found = ask(TYPES, "typed([], lam(x, var(x)), T)", 1);
    assert_eq!(found.answers[0].substitution, [("T".into(), "A2 → A2".into())]);
    assert_eq!(found.answers[0].derivation.inferences[0].conclusion, "[] ⊢ (λx. x) : (A2 → A2)");
}

#[test]
fn the_text_of_a_file_stays_text() {
    let found = ask(
        "\"<b>&\\\\input{x}%\u{1}\": p('</text>$_'). render p(X) as \"<i>{X}</i>\".",
        "p(X)",
        9,
    );
    let svg = found.to_svg();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = picture
        .descendants()
        .filter(|it| it.has_tag_name("text"))
        .filter_map(|it| it.text())
        .collect();
    assert_eq!(texts[2..4], ["<i>'</text>$_'</i>", "<b>&\\input{x}% "]);

    let json: serde_json::Value = serde_json::from_str(&found.to_json()).unwrap();
    assert_eq!(json["answers"][0]["substitution"]["X"], "'</text>$_'");
    assert_eq!(json["answers"][0]["derivation"][0]["rule"], "<b>&\\input{x}%\u{1}");
    assert_eq!(json["end"], "exhausted");
    assert!(
        found.to_latex().contains(
            r"\texttt{<b>\symbol{38}\symbol{92}input\symbol{123}x\symbol{125}\symbol{37} }"
        )
    );
}

#[test]
fn def_files_answer_queries_too() {
    let text = r"Define coinductive p : nat -> prop by p X := X = 1 /\ (forall y, member y (1 :: nil) -> y = X) /\ p X.";
    let found = read(&target(), text)
        .unwrap()
        .query(r"member X (1 :: 2 :: nil) /\ p X.", &QueryOptions::default());
    let expected = "\
Answer 1: X = 1
  member 1 (1 :: 2 :: nil)   [member.1]
  p 1   [p.1]
    1 = 1   [=]
    member X2 (1 :: nil) -> X2 = 1   [cases]
    p 1   [see earlier]

No more answers.
";
    assert_eq!(found.unwrap().to_text(), expected);
}

#[test]
#[ignore = "needs ../shared/papers/arend.txt"]
fn the_specification_of_the_paper_is_read_as_printed() {
    let paper = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../shared/papers/arend.txt"
    ))
    .unwrap();
    let text =
        &paper[paper.find("”Nat-z”: nat(z).").unwrap()..paper.find("Although simplistic").unwrap()];
    let declarations = rules::read(&matita(), "", text).unwrap().declarations;
    let names: Vec<_> = declarations.iter().map(|it| it.name.as_str()).collect();
    assert_eq!(names, ["term", "nat", "add", "gt", "natlist", "cat", "nlen", "elem"]);
    assert_eq!(
        ask(text, "natlist(cons(z,cons(z,nil))).", 9).answers[0].derivation.inferences.len(),
        5
    );
}
