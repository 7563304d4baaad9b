//! A logic given by a table of rule instances, with short names for its terms.

use plumbago_tactics::hitac::*;

pub type Name = &'static str;
pub type T = Tactic<Name, Name, Name>;
pub type S = Hiproof<Name, Name>;

/// Instances `(atom, goal, premises)`. An atom written `a!γ` does what `a` does, and solves `γ` by side effect; the
/// state lists the goals so solved. The atom `limit` gives a fatal error.
pub struct Table(pub &'static [(Name, Name, &'static [Name])]);

/// Example 2 of the paper.
pub const ABC: Table = Table(&[("a", "γ1", &["γ2", "γ3"]), ("b", "γ2", &[]), ("c", "γ3", &[])]);

impl Logic for Table {
    type State = Vec<Name>;
    type Goal = Name;
    type Atom = Name;
    type Label = Name;
    type Pattern = Name;
    type Error = String;

    fn apply(&self, atom: &Name, state: &Vec<Name>, goal: &Name) -> Applied<Self> {
        let mut parts = atom.split('!');
        let name = parts.next().unwrap();
        match self.0.iter().find(|rule| (rule.0, rule.1) == (name, *goal)) {
            Some(rule) => Ok((state.iter().copied().chain(parts).collect(), rule.2.to_vec())),
            None if name == "limit" => Err("out of time".to_owned()),
            None => Err(format!("not for {goal}")),
        }
    }

    fn matches(&self, pattern: &Name, _: &Vec<Name>, goal: &Name) -> Result<bool, String> {
        Ok(pattern == goal)
    }

    fn is_fatal(&self, error: &String) -> bool {
        error == "out of time"
    }

    fn is_solved(&self, state: &Vec<Name>, goal: &Name) -> bool {
        state.contains(goal)
    }
}

pub fn atom(name: Name) -> T {
    T::atom(name)
}

/// Example 1: `([l] a ; b ⊗ id) ; [m] c`.
pub fn example_hiproof() -> S {
    S::label("l", S::atom("a", 2).then(S::atom("b", 0).tensor(S::id())))
        .then(S::label("m", S::atom("c", 0)))
}

/// Example 5.
pub fn example_program() -> ProgramOf<Table> {
    let mut program = Program::new();
    program.define("Tl", T::label("l", atom("a").then(atom("b").tensor(T::id())))).unwrap();
    program.define("Tm", T::label("m", atom("c"))).unwrap();
    program
        .define("Tu", T::assert("γ3").then(T::call("Tm")).or(T::call("Tl").then(T::call("Tu"))))
        .unwrap();
    program
}

/// The normal forms of all the results, as text.
pub fn results(evaluator: Evaluator<Table>, tactic: &T, goals: &[Name]) -> Vec<String> {
    let results = evaluator.results(tactic, vec![], goals.to_vec()).filter_map(Result::ok);
    results.map(|outcome| outcome.derivation.normalize().proof().to_string()).collect()
}
