//! Adds a tactic, and uses it in a proof beside those of the language.

use plumbago::elaborator::{Expr, Fault, Goal, Result, State};
use plumbago::frontend::{Options, Project};
use plumbago::tactics::{Library, Tactic};

const LOGIC: &str = "
    inductive False: Prop ≝ .
    inductive And (A, B: Prop): Prop ≝ conj: A → B → And A B.
";

const CONSISTENT: Fault = Fault::Other("tactic.contradiction", "no hypothesis refutes another");

/// Proves any goal from two hypotheses, `h : A → False` and `a : A`.
struct Contradiction;

impl Tactic for Contradiction {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        let absurd = library.expr("False_ind").ok_or(Fault::UnknownName)?;
        let hypotheses = goal.context.variables_from(0);
        for (h, a) in hypotheses.iter().flat_map(|h| hypotheses.iter().map(move |a| (h, a))) {
            // The elaborator says whether `False_ind ? (h a)` fits. If not, nothing changes.
            let proof = absurd.apply([Expr::hole(), Expr::from(h).apply([Expr::from(a)])]);
            match state.refine(goal.id, &proof, None) {
                Err(error) if !error.is_limit() => continue,
                outcome => return outcome,
            }
        }
        Err(CONSISTENT.at(state, &goal.context).with("goal", &goal.ty))
    }
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let scope = Project::of_text("logic.ma", LOGIC, Options::default()).load(1)?.scope;
    let (proof, statement, term) = scope.start("∀A, B, C: Prop. A → (A → False) → And B C")?;

    // It is too early: the refutation is not yet a hypothesis.
    let mut proof = scope.run(&proof, "#A #B #C #a")?;
    let early = proof.run(&Contradiction).expect_err("there is no contradiction yet");
    print!("{}", scope.explain(&early).draw(false));

    // `%` leaves two goals, and the tactic runs on both.
    let mut proof = scope.run(&proof, "#h %")?;
    proof.run(&Contradiction)?;

    let ([statement, term], state) = proof.finish([&statement, &term])?;
    state.signature().define("explosion", statement, term.clone())?;
    println!("the kernel accepts {}", scope.show(&Default::default(), &term));
    Ok(())
}

#[test]
fn the_kernel_accepts_the_proof() {
    main().unwrap();
}
