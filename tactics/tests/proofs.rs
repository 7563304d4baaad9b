//! Proof states through the public API, with no parser. The kernel checks every finished proof.

use std::sync::Arc;

use plumbago_tactics::elaborator::kernel::{Sort, Term, Theory};
use plumbago_tactics::elaborator::{
    Context, Expected, Expr, Fault, Goal, Result, Signature, State,
};
use plumbago_tactics::{Auto, Basic, Library, Proof, Punctuation, Repeat, Sequence, Tactic, Try};

/// A proof, with its statement and term.
#[derive(Clone)]
struct Claim {
    proof: Proof,
    terms: [Term; 2],
}

fn arrows(names: &[&str]) -> Expr {
    let parts = names.iter().rev().map(|name| Expr::var(*name));
    parts.reduce(|to, from| Expr::product("", from, to)).unwrap()
}

/// The goal `A B C : Prop, hypotheses ⊢ goal`. Each type is a chain of implications.
fn claim(hypotheses: &[(&str, &[&str])], goal: &[&str]) -> Claim {
    let atoms = ["A", "B", "C"].map(|name| (name, Expr::sort(Sort::Prop)));
    let given = hypotheses.iter().map(|(name, ty)| (*name, arrows(ty)));
    claim_under(atoms.into_iter().chain(given).collect(), arrows(goal))
}

fn claim_under(binders: Vec<(&str, Expr)>, goal: Expr) -> Claim {
    let bind = |body, (name, ty): &(&str, Expr)| Expr::product(*name, ty.clone(), body);
    let statement = binders.iter().rev().fold(goal, bind);
    let mut state = State::new(Signature::new(Theory::default()));
    let statement = state.elaborate(&Context::default(), &statement, &Expected::Type).unwrap().term;
    let (mut proof, term) = Proof::start(state, Library::default(), &statement);
    binders.iter().for_each(|(name, _)| proof.run(&intro(name)).unwrap());
    Claim { proof, terms: [statement, term] }
}

/// `a : A, b : B, f : A → B → C ⊢ C`
fn pair() -> Claim {
    claim(&[("a", &["A"]), ("b", &["B"]), ("f", &["A", "B", "C"])], &["C"])
}

fn intro(name: &str) -> Basic {
    Basic::Intro(Some(name.into()))
}

fn apply(name: &str) -> Basic {
    Basic::Apply(Expr::var(name))
}

fn code<T>(outcome: Result<T>) -> &'static str {
    outcome.err().expect("a failure").fault().code()
}

impl Claim {
    fn run(&mut self, tactic: impl Tactic) -> &mut Claim {
        self.proof.run(&tactic).unwrap();
        self
    }

    fn mark(&mut self, mark: Punctuation) -> &mut Claim {
        self.proof.punctuate(&mark).unwrap();
        self
    }

    /// The goals in focus, each of which is an atom.
    fn focus(&self) -> String {
        let atom = |id| {
            let Goal { context, ty, .. } = self.proof.goal(id).unwrap();
            let found = context.innermost_first().find(|(at, _)| context.variable(*at) == ty);
            found.unwrap().1.name.to_string()
        };
        self.proof.focused().into_iter().map(atom).collect()
    }

    fn qed(&self) -> Result<Term> {
        let ([ty, body], state) = self.proof.finish(self.terms.each_ref())?;
        state.signature().define("claim", ty, body.clone()).map(|_| body)
    }
}

#[test]
fn the_holes_of_a_partial_term_are_the_goals_from_left_to_right() {
    let mut claim = pair();
    claim.proof.refine(&Expr::var("f").apply([Expr::hole(), Expr::hole()])).unwrap();
    assert_eq!(claim.focus(), "AB");
    assert_eq!(code(claim.qed()), "proof.unfinished");
    claim.run(Basic::Assumption).qed().unwrap();
}

#[test]
fn a_failure_on_a_later_goal_takes_back_the_earlier_ones() {
    let mut claim = pair();
    claim.run(apply("f"));
    assert_eq!(code(claim.proof.run(&Basic::Exact(Expr::var("a")))), "type.mismatch");
    assert_eq!(claim.focus(), "AB");
    assert_eq!(claim.run(Try(Arc::new(apply("a")))).focus(), "B");
}

#[test]
fn forks_are_independent_on_any_thread() {
    let root = claim(&[("x", &["A"]), ("y", &["A"])], &["A"]);
    let finish = |name| {
        let mut fork = root.clone();
        std::thread::spawn(move || fork.run(apply(name)).qed().unwrap())
    };
    let [x, y, again] = ["x", "y", "x"].map(finish).map(|thread| thread.join().unwrap());
    assert!(x != y && x == again);
    assert_eq!(root.focus(), "A");
}

#[test]
fn punctuation_moves_the_focus() {
    let mut claim = pair();
    assert_eq!(code(claim.proof.punctuate(&Punctuation::Branch)), "tactic.focus");
    assert_eq!(claim.run(apply("f")).mark(Punctuation::Branch).focus(), "A");
    assert_eq!(claim.proof.goals().len(), 2);
    assert_eq!(claim.clone().mark(Punctuation::Shift).focus(), "B");
    assert_eq!(claim.mark(Punctuation::Numbers(vec![2])).run(apply("b")).focus(), "");
    assert_eq!(code(claim.qed()), "proof.unfinished");
    assert_eq!(claim.mark(Punctuation::Merge).focus(), "A");
    claim.run(apply("a")).qed().unwrap();
}

#[test]
fn a_goal_left_out_of_the_focus_is_still_owed() {
    let mut claim = pair();
    let first = claim.run(apply("f")).proof.focused()[0];
    claim.proof = claim.proof.only([first]);
    assert!(claim.run(apply("a")).proof.goals().is_empty());
    assert_eq!(code(claim.qed()), "proof.unfinished");
}

#[test]
fn unification_solves_a_goal_that_another_depends_on() {
    let [t, p, c, x] = ["T", "P", "C", "x"].map(Expr::var);
    let prop = || Expr::sort(Sort::Prop);
    let binders = vec![
        ("T", Expr::sort(Sort::set())),
        ("P", Expr::product("", t.clone(), prop())),
        ("C", prop()),
        ("x", t.clone()),
        ("p", p.apply([x.clone()])),
        ("f", Expr::product("x", t, Expr::product("", p.apply([x]), c.clone()))),
    ];
    let mut claim = claim_under(binders, c);
    assert_eq!(claim.run(apply("f")).proof.state().goal_count(), 2);
    let premise = claim.proof.goals().into_iter().find(|goal| goal.ty.has_metas()).unwrap();
    claim.proof = claim.proof.only([premise.id]);
    claim.run(apply("p")).qed().unwrap();
}

#[test]
fn the_steps_tell_which_goals_took_the_place_of_which() {
    let mut claim = pair();
    let before = claim.proof.focused();
    claim.run(apply("f"));
    let steps: Vec<_> =
        claim.proof.steps().map(|step| (step.goal.id, step.subgoals.clone())).collect();
    assert_eq!(steps, [(before[0], claim.proof.focused())]);
}

#[test]
fn tacticals_combine_tactics() {
    let steps: Vec<Arc<dyn Tactic>> = vec![Arc::new(apply("f")), Arc::new(Basic::Assumption)];
    pair().run(Sequence(steps)).qed().unwrap();
    let mut chain = claim(&[], &["A", "B", "C", "A"]);
    assert_eq!(chain.run(Repeat(Arc::new(intro("h")))).proof.goals()[0].context.len(), 6);
    chain.run(Basic::Assumption).qed().unwrap();
}

#[test]
fn an_endless_repetition_is_a_limit_that_try_does_not_hide() {
    let endless = Try(Arc::new(Repeat(Arc::new(Sequence(Vec::new())))));
    assert_eq!(code(pair().proof.run(&endless)), "limit.tactic");
}

#[test]
fn automation_goes_as_deep_as_it_is_told() {
    let mut claim = claim(&[("a", &["A"]), ("f", &["A", "B"]), ("g", &["B", "C"])], &["C"]);
    assert_eq!(code(claim.proof.run(&Auto::new(1))), "tactic.automation");
    claim.run(Auto::new(3)).qed().unwrap();
}

/// Applies the innermost hypothesis that fits.
struct Backchain;

impl Tactic for Backchain {
    fn on_goal(&self, state: &mut State, goal: &Goal, library: &Library) -> Result<()> {
        let mut hypotheses = goal.context.variables_from(0).into_iter().rev();
        match hypotheses
            .any(|hypothesis| Basic::Apply(hypothesis.into()).on_goal(state, goal, library).is_ok())
        {
            true => Ok(()),
            false => Err(Fault::Other("test.stuck", "nothing fits").into()),
        }
    }
}

#[test]
fn an_embedders_tactic_works_under_the_tacticals() {
    pair().run(Repeat(Arc::new(Backchain))).qed().unwrap();
    assert_eq!(code(claim(&[("a", &["A"])], &["B"]).proof.run(&Backchain)), "test.stuck");
}
