//! The machine against the naive reducer, on random well-typed terms; and what laziness promises.

use plumbago_kernel::*;
use rand::prelude::*;

use crate::naive::{eta_short, normalise};
use crate::property::{Choices, choices, for_all};
use crate::rules::PRELUDE;
use crate::script::Script;

const TYPES: [&str; 5] = ["nat", "bool", "list nat", "nat -> nat", "(nat -> nat) -> nat"];

/// Ways of writing each type. `{i}` is a subterm of `TYPES[i]`, in which `{i:x=j}` has a new
/// variable of `TYPES[j]` in scope. The first two of each have no subterm.
const FORMS: [&[&str]; 5] = [
    &[
        "O",
        "n",
        "two",
        "S {0}",
        "S {0}",
        "add {0} {0}",
        "mul {0} {0}",
        "pred {0}",
        "{3} {0}",
        "{4} {3}",
        "(fix go : nat -> nat on 0 := fun (k : nat) => match k in nat as _ return nat with | O => {0} | S $ => {3:0} (go $) end) {0}",
        "(fix ev od : nat -> nat on 0, nat -> nat on 0 := (fun (k : nat) => match k in nat as _ return nat with | O => {0} | S j => od j end), \
         (fun (k : nat) => match k in nat as _ return nat with | O => {0} | S j => S (ev j) end) for 1) {0}",
    ],
    &["true", "b", "false", "negb {1}", "even {0}"],
    &["nil nat", "l", "cons nat {0} {2}", "cons nat {0} {2}"],
    &["S", "f", "pred", "add {0}", "fun ($ : nat) => {0:0}", "fun ($ : nat) => {0:0}"],
    &["h", "fun (g : nat -> nat) => g O", "fun ($ : nat -> nat) => {0:3}"],
];

/// Ways of writing any type `T`.
const COMMON: [&str; 7] = [
    "let ($ : nat := {0}) in {T:0}",
    "(fun ($ : nat -> nat) => {T:3}) {3}",
    "({T} : T)",
    "(fun (A : Set) (a : A) => a) (T) {T}",
    "match {1} in bool as _ return T with | true => {T} | false => {T} end",
    "match {0} in nat as _ return T with | O => {T} | S $ => {T:0} end",
    "match {2} in list nat as _ return T with | nil => {T} | cons _ $ => {T:2} end",
];

/// The text of a term of `TYPES[ty]`, in which the variable `x{i}` has the type `scope[i]`.
fn generate(random: &mut Choices, ty: usize, scope: &[usize], depth: u32) -> String {
    let variables: Vec<_> = (0..scope.len()).filter(|at| scope[*at] == ty).collect();
    if let Some(variable) = variables.choose(random).filter(|_| random.random_ratio(1, depth + 1)) {
        return format!("x{variable}");
    }
    let forms =
        if depth == 0 { &FORMS[ty][..2] } else { [FORMS[ty], &COMMON][random.random_range(0..2)] };
    let form =
        forms.choose(random).unwrap().replace("{T", &format!("{{{ty}")).replace('T', TYPES[ty]);
    let mut text = String::new();
    for (at, part) in form.replace('$', &format!("x{}", scope.len())).split(['{', '}']).enumerate()
    {
        let types: Vec<usize> = part.split(':').filter_map(|ty| ty.parse().ok()).collect();
        text += &match at % 2 {
            0 => part.to_owned(),
            _ => generate(random, types[0], &[scope, &types[1..]].concat(), depth - 1),
        };
    }
    format!("({text})")
}

fn with_unknowns() -> Script {
    let unknowns = "axiom n : nat. axiom b : bool. axiom l : list nat. axiom f : nat -> nat. axiom h : (nat -> nat) -> nat.";
    Script::new(&format!("{PRELUDE} {unknowns}"))
}

#[test]
fn the_machine_agrees_with_substitution() {
    let mut script = with_unknowns();
    let mut earlier: [Vec<(Term, Term)>; 5] = Default::default();
    let mut verdicts = [0, 0];
    for_all(3000, (0..TYPES.len(), 1..5u32, choices()), |(ty, depth, mut random)| {
        let text = generate(&mut random, ty, &[], depth);
        let term = script.parse(&text);
        let Some(normal) = normalise(&term, &mut 3000) else { return };
        let mut query = script.checker.query();
        assert!(query.reduce(&term, Reduction::Full).unwrap() == normal, "{text}");
        let head = query.reduce(&term, Reduction::Head).unwrap();
        assert!(
            query.convertible(&head, &term).unwrap() && query.convertible(&term, &normal).unwrap(),
            "{text}"
        );
        let short = eta_short(&normal);
        for (other, other_short) in earlier[ty].iter().rev().take(12) {
            let same = query.convertible(&term, other).unwrap();
            assert_eq!(same, short == *other_short, "{text}");
            verdicts[usize::from(same)] += 1;
        }
        earlier[ty].push((term, short));
    });
    assert!(verdicts.iter().all(|count| *count > 1000), "{verdicts:?}");
}

/// The same terms, each in the middle of a computation that is collected several times.
#[test]
fn collection_changes_no_result() {
    let mut script = with_unknowns();
    script.run("def wait : forall (A : Set), A -> A := fun (A : Set) (a : A) =>
        match even (mul (mul ten ten) (mul ten (mul two ten))) in bool as _ return A with | true => a | false => a end.").unwrap();
    for_all(40, (0..TYPES.len(), choices()), |(ty, mut random)| {
        let text = generate(&mut random, ty, &[], 3);
        let Some(normal) = normalise(&script.parse(&text), &mut 3000) else { return };
        let slow = script.parse(
            &text
                .replace("(O)", "(wait nat O)")
                .replace("(true)", "(wait bool true)")
                .replace("(n)", "(wait nat n)"),
        );
        assert!(script.checker.query().reduce(&slow, Reduction::Full).unwrap() == normal, "{text}");
        assert!(script.checker.query().convertible(&slow, &normal).unwrap(), "{text}");
    });
}

#[test]
fn long_values_are_compared_to_the_end() {
    let mut script = Script::new(PRELUDE);
    script
        .run(
            "def thousand : nat := mul ten (mul ten ten). def hundred : nat := mul ten ten.
        equal mul thousand hundred, mul hundred thousand.
        distinct mul thousand hundred, add (mul hundred thousand) (S O).",
        )
        .unwrap();
}

fn steps(script: &mut Script, text: &str) -> Steps {
    let term = script.parse(text);
    let mut query = script.checker.query();
    query.reduce(&term, Reduction::Full).unwrap();
    query.steps()
}

#[test]
fn steps_are_counted_by_kind() {
    let counted = steps(&mut Script::new(PRELUDE), "let (x : nat := O) in add (S x) x");
    assert_eq!(
        [counted.zeta, counted.delta, counted.fix, counted.beta, counted.iota],
        [1, 1, 2, 4, 2]
    );
    assert_eq!(counted.total(), 10);
}

#[test]
fn an_argument_is_reduced_at_most_once() {
    let mut script = Script::new(PRELUDE);
    script.run("def twice : bool -> bool := fun (b : bool) => match b in bool as _ return bool with | true => b | false => b end.").unwrap();
    let nested = (0..100).fold("true".to_owned(), |inner, _| format!("twice ({inner})"));
    assert_eq!(steps(&mut script, &nested).iota, 100);
    assert_eq!(steps(&mut script, "(fun (a : nat) (b : nat) => a) O (mul ten ten)").total(), 2);
}

/// Each number is consumed as it is made, by reduction or by conversion.
#[test]
fn a_long_computation_holds_only_its_live_data() {
    let mut script = Script::new(PRELUDE);
    script
        .run("def thousand : nat := mul ten (mul ten ten). def big : nat := mul thousand thousand.")
        .unwrap();
    let mut cost = |left: &str, right: &str| {
        let (left, right) = (script.parse(left), script.parse(right));
        let mut query = script.checker.query();
        assert!(query.convertible(&left, &right).unwrap());
        (query.steps().total(), query.peak_cells())
    };
    let short = cost("even (mul (mul ten ten) thousand)", "true");
    let long = [
        cost("even (mul thousand thousand)", "true"),
        cost("even big", "true"),
        cost("add (mul thousand thousand) O", "S (pred (mul thousand thousand))"),
    ];
    assert!(
        long.iter().all(|(steps, cells)| *steps > 9 * short.0 && *cells < 2 * short.1),
        "{short:?} {long:?}"
    );
}

/// Two trees that share nothing are compared path by path.
#[test]
fn comparing_two_trees_holds_only_a_path() {
    let mut script = Script::new(PRELUDE);
    let grow = |step: &str| {
        format!(
            "fix grow : nat -> list bool -> tree on 0 := fun (n : nat) (b : list bool) => match n in nat as _ return tree with
             | O => leaf b | S p => node (grow p (cons bool true b)) (grow p (cons bool ({step}) b)) end"
        )
    };
    script
        .run("inductive tree : Set := | leaf : list bool -> tree | node : tree -> tree -> tree.")
        .unwrap();
    let sides = ["false", "negb (even (add p p))"].map(|step| {
        script.parse(&format!("({}) (pred (pred (mul two ten))) (nil bool)", grow(step)))
    });
    let mut query = script.checker.query();
    assert!(query.convertible(&sides[0], &sides[1]).unwrap());
    assert!(
        query.steps().total() > 1 << 21 && query.peak_cells() < 1 << 18,
        "{}",
        query.peak_cells()
    );
}

#[test]
fn questions_can_be_asked_in_a_context() {
    let mut script = Script::new(PRELUDE);
    let [nat, succ, pred] = ["nat", "S", "pred"].map(|text| script.parse(text));
    let defined =
        Entry { value: Some(succ.apply([Term::free(0)])), ..Entry::new("m", nat.clone()) };
    let context = [Entry::new("n", nat.clone()), defined];
    let mut query = script.checker.query().with_context(&context);
    assert!(query.infer(&Term::free(1)).unwrap() == nat);
    assert!(query.reduce(&pred.apply([Term::free(1)]), Reduction::Full).unwrap() == Term::free(0));
    assert_eq!(query.infer(&Term::free(2)).unwrap_err().rule(), Rule::UnboundVariable);
}
