//! Embeds the kernel alone: declares a type and a function, computes, and checks a proof.

use plumbago_kernel::{
    Audit, BlockSpec, Checker, ConstructorSpec, Entry, Environment, FamilySpec, Reduction, Result,
    Sort, Statement, Term, Theory,
};

fn main() -> Result<()> {
    let checker = Checker::new(Environment::new(Theory::default()));

    // Inductive nat : Set := O | S (n : nat).   `Term::free(0)` is the type being declared.
    let predecessor = Entry::new("n", Term::free(0));
    let constructors = vec![
        ConstructorSpec { name: "O".into(), fields: vec![], indices: vec![] },
        ConstructorSpec { name: "S".into(), fields: vec![predecessor], indices: vec![] },
    ];
    let nat = FamilySpec { name: "nat".into(), indices: vec![], sort: Sort::set(), constructors };
    let nat = checker.inductive(&BlockSpec::new(vec![], vec![nat]))?.inductive(0).unwrap();
    let [zero, succ] = [0, 1].map(|rank| nat.constructor(rank).unwrap().term());

    // Definition twice (f : nat -> nat) (n : nat) := f (f n).   Variables are de Bruijn indices.
    let unary = Term::product("n", nat.term(), nat.term());
    let body =
        Term::lambda("n", nat.term(), Term::var(1).apply([Term::var(1).apply([Term::var(0)])]));
    let statement = Statement::new("twice", Term::product("f", unary.clone(), unary.clone()));
    let twice = checker.define(statement, Term::lambda("f", unary, body))?.term();

    let four = twice.apply([twice.apply([succ.clone()]), zero]);
    let value = checker.query().reduce(&four, Reduction::Full)?;
    println!("twice (twice S) O has {} successors", value.depth());

    let refusal = checker.query().infer(&succ.apply([twice])).unwrap_err();
    println!("S twice is refused: {refusal}");

    // Theorem identity : forall P : Prop, P -> P.   Its proof is a job, for any thread.
    let prop = Term::sort(Sort::Prop);
    let claim = Term::product("P", prop.clone(), Term::product("p", Term::var(0), Term::var(1)));
    let proof = Term::lambda("P", prop, Term::lambda("p", Term::var(0), Term::var(0)));
    let (identity, job) = checker.theorem(Statement::new("identity", claim), proof)?;
    job.run()?;
    println!("identity rests on {} axioms", Audit::of([identity.into()])?.axioms().len());
    Ok(())
}
