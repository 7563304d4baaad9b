//! Theorems 1 to 4 on random programs, against a literal transcription of the big-step rules.

use std::collections::BTreeSet;

use plumbago_tactics::hitac::*;
use proptest::prelude::{BoxedStrategy, Just, Strategy, prop_oneof};
use proptest::sample::select;

use crate::table::*;

/// Every premise is smaller than its conclusion, so a loop that applies an atom each time round ends.
const LOGIC: Table = Table(&[
    ("fork", "3", &["2", "1"]),
    ("fork", "2", &["1", "0"]),
    ("fork", "1", &["0", "0"]),
    ("down", "3", &["2"]),
    ("down", "2", &["1"]),
    ("down", "1", &["0"]),
    ("end", "0", &[]),
    ("end", "2", &[]),
]);
const GOALS: [Name; 4] = ["0", "1", "2", "3"];
const NAMES: [Name; 2] = ["P", "Q"];

fn atoms() -> impl Strategy<Value = T> {
    select(&["fork", "down", "end"][..]).prop_map(atom)
}

fn tactics(depth: usize, calls: bool) -> BoxedStrategy<T> {
    let call = if calls { select(&NAMES[..]).prop_map(T::call).boxed() } else { atoms().boxed() };
    let leaf = prop_oneof![
        1 => Just(T::id()),
        1 => select(vec![T::empty(), T::all_id()]),
        1 => select(&GOALS[..]).prop_map(T::assert),
        2 => call,
        3 => atoms(),
    ];
    if depth == 0 {
        return leaf.boxed();
    }
    let part = tactics(depth - 1, calls);
    let two = || (part.clone(), part.clone());
    prop_oneof![
        8 => leaf,
        2 => (select(&["l", "m"][..]), part.clone()).prop_map(|(label, body)| T::label(label, body)),
        3 => two().prop_map(|(first, second)| first.then(second)),
        3 => two().prop_map(|(left, right)| left.tensor(right)),
        4 => two().prop_map(|(first, second)| first.or(second)),
        2 => part.clone().prop_map(T::all),
        1 => (atoms(), atoms()).prop_map(|(first, second)| T::repeat(T::all(first.or(second)))),
        1 => (atoms(), part.clone()).prop_map(|(first, rest)| T::repeat(first.then(rest))),
    ]
    .boxed()
}

struct Case {
    program: ProgramOf<Table>,
    tactic: T,
    goals: Vec<Name>,
}

type Evaluated = Vec<(S, Vec<Name>)>;
type Set = BTreeSet<(String, Vec<Name>)>;

impl Case {
    /// All `⟨s, g′⟩` with `⟨g, t⟩ ⇓ ⟨s, g′⟩`. The tacticals are unfolded, except where they could only add `⟨⟩`.
    fn big_step(&self, t: &T, g: &[Name]) -> Evaluated {
        let tensor = |left: &T, right: &T, from: usize| -> Evaluated {
            let mut all = Vec::new();
            for (g1, g2) in (from..=g.len()).map(|at| g.split_at(at)) {
                for (s1, h1) in self.big_step(left, g1) {
                    let join = |(s2, h2)| (s1.clone().tensor(s2), [h1.clone(), h2].concat());
                    all.extend(self.big_step(right, g2).into_iter().map(join));
                }
            }
            all
        };
        match (t.view(), g) {
            (Expression::Atom(a), [goal]) => LOGIC
                .apply(a, &vec![], goal)
                .map(|(_, h)| (S::atom(a, h.len()), h))
                .into_iter()
                .collect(),
            (Expression::Id, [_]) => vec![(S::id(), g.to_vec())],
            (Expression::Assert(pattern), [goal]) if pattern == goal => vec![(S::id(), g.to_vec())],
            (Expression::Empty | Expression::All(_) | Expression::Repeat(_), []) => {
                vec![(S::empty(), vec![])]
            }
            (Expression::Label(l, t), [_]) => {
                self.big_step(t, g).into_iter().map(|(s, h)| (S::label(l, s), h)).collect()
            }
            (Expression::Sequence(t1, t2), _) => (self.big_step(t1, g).into_iter())
                .flat_map(|(s1, h)| {
                    self.big_step(t2, &h).into_iter().map(move |(s2, k)| (s1.clone().then(s2), k))
                })
                .collect(),
            (Expression::Tensor(t1, t2), _) => tensor(t1, t2, 0),
            (Expression::Alternation(t1, t2), _) => {
                [self.big_step(t1, g), self.big_step(t2, g)].concat()
            }
            (Expression::Call(name), _) => self.big_step(self.program.get(name).unwrap(), g),
            (Expression::All(body), _) => tensor(body, t, 1),
            (Expression::AllId, _) => self.big_step(&T::all(T::id()), g),
            (Expression::Repeat(body), _) => {
                self.big_step(&body.clone().then(t.clone()).or(T::all_id()), g)
            }
            _ => vec![],
        }
    }

    /// The values that `g ; t` reduces to, a step at a time.
    fn small_step(&self, semantics: Semantics) -> Evaluated {
        let mut stepper =
            self.evaluator().semantics(semantics).stepper(&self.tactic, vec![], self.goals.clone());
        let mut values = Vec::new();
        while let Some(event) = stepper.step() {
            if let Event::Value(Outcome { derivation, .. }) = event {
                values.push((derivation.proof().clone(), derivation.remaining().to_vec()));
            }
        }
        assert!(
            matches!(stepper.into_failure(), None | Some(Failure::Stuck(_))),
            "{}",
            self.tactic
        );
        values
    }

    fn evaluator(&self) -> Evaluator<'_, Table> {
        Evaluator::new(&LOGIC, &self.program)
    }

    fn derivations(&self) -> impl Iterator<Item = DerivationOf<Table>> {
        let results = self.evaluator().results(&self.tactic, vec![], self.goals.clone());
        results.filter_map(Result::ok).map(|outcome| outcome.derivation)
    }
}

fn set(results: Evaluated) -> Set {
    results
        .into_iter()
        .map(|(proof, goals)| (proof.normalize().unwrap().to_string(), goals))
        .collect()
}

/// Checks a property of every case, and that enough of them had something to check.
fn for_all(mut nontrivial: impl FnMut(&Case) -> bool) {
    let definition = || {
        (atoms(), tactics(1, true), tactics(1, false))
            .prop_map(|(first, recursive, otherwise)| first.then(recursive).or(otherwise))
    };
    let goals = select(&[0, 1, 1, 1, 2, 2, 3][..])
        .prop_flat_map(|count: usize| proptest::collection::vec(select(&GOALS[..]), count));
    let (cases, mut count) = (([definition(), definition()], tactics(3, true), goals), 0);
    crate::property::for_all(3000, cases, |(bodies, tactic, goals)| {
        let mut program = Program::new();
        for (name, body) in NAMES.into_iter().zip(bodies) {
            program.define(name, body).unwrap();
        }
        count += usize::from(nontrivial(&Case { program, tactic, goals }));
    });
    assert!(count > 500, "only {count} cases had a result");
}

#[test]
fn theorem_1_results_are_valid() {
    for_all(|case| {
        let mut all = case.big_step(&case.tactic, &case.goals);
        all.extend(
            case.derivations().map(|result| (result.proof().clone(), result.remaining().to_vec())),
        );
        for (proof, remaining) in &all {
            let valid = validate(&LOGIC, proof, vec![], case.goals.clone()).unwrap();
            assert_eq!(valid.derivation.remaining(), remaining, "{}", case.tactic);
            assert!(case.program.arity(&case.tactic).is_none_or(|arity| arity == case.goals.len()));
        }
        !all.is_empty()
    });
}

#[test]
fn theorem_2_small_steps_reach_every_result() {
    for_all(|case| {
        let big = set(case.big_step(&case.tactic, &case.goals));
        assert!(big.is_subset(&set(case.small_step(Semantics::Backtracking))), "{}", case.tactic);
        !big.is_empty()
    });
}

#[test]
fn theorem_3_small_steps_reach_only_results() {
    for_all(|case| {
        let small = set(case.small_step(Semantics::Backtracking));
        assert!(small.is_subset(&set(case.big_step(&case.tactic, &case.goals))), "{}", case.tactic);
        !small.is_empty()
    });
}

#[test]
fn theorem_4_the_deterministic_semantics_is_a_restriction() {
    for_all(|case| {
        let values = case.small_step(Semantics::Deterministic);
        let all = case.small_step(Semantics::Backtracking);
        assert!(
            values.len() <= 1 && values.iter().all(|value| all.contains(value)),
            "{}",
            case.tactic
        );
        !values.is_empty()
    });
}

#[test]
fn normal_forms_and_skeletons_prove_the_same() {
    for_all(|case| {
        let checked = case.derivations().take(8).inspect(|derivation| {
            let normal = derivation.normalize();
            assert_eq!(normal.proof().normalize().as_ref(), Some(normal.proof()));
            assert_eq!(normal.proof().skeleton(), derivation.proof().skeleton());
            let replayed =
                |proof: &S| validate(&LOGIC, proof, vec![], case.goals.clone()).unwrap().derivation;
            assert_eq!(replayed(normal.proof()).to_json(), normal.to_json());
            assert_eq!(
                replayed(&normal.proof().skeleton().unwrap()).remaining(),
                derivation.remaining()
            );
            let again = results(case.evaluator(), &derivation.proof().into(), &case.goals);
            assert_eq!(again, [normal.proof().to_string()]);
        });
        checked.count() > 0
    });
}
