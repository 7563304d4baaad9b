//! The search on inductive types that no reader made.

use plumbago_elaborator::Context;
use plumbago_kernel::*;
use plumbago_logic::{Fault, Target, tactic};

use crate::matita;

/// A small library. In a constructor, `own` is the type being declared and `v` a de Bruijn index.
struct Library {
    target: Target,
    nat: Inductive,
}

type Rule = (Vec<Term>, Vec<Term>);

fn v(index: u32) -> Term {
    Term::var(index)
}

fn itself(arguments: impl IntoIterator<Item = Term>) -> Term {
    Term::free(0).apply(arguments)
}

fn declare(
    target: &Target,
    sort: Sort,
    recursion: Recursion,
    [parameters, indices]: [Vec<Term>; 2],
    rules: Vec<Rule>,
) -> Inductive {
    let entries = |types: Vec<Term>| types.into_iter().map(|ty| Entry::new("x", ty)).collect();
    let constructors = rules.into_iter().map(|(fields, indices)| ConstructorSpec {
        name: "rule".into(),
        fields: entries(fields),
        indices,
    });
    let family = FamilySpec {
        name: "p".into(),
        indices: entries(indices),
        sort,
        constructors: constructors.collect(),
    };
    let mut spec = BlockSpec::new(entries(parameters), vec![family]);
    spec.recursion = recursion;
    target.checker.inductive(&spec).unwrap().inductive(0).unwrap()
}

fn make(data: &Inductive, rank: usize, arguments: impl IntoIterator<Item = Term>) -> Term {
    data.constructor(rank).unwrap().term().apply(arguments)
}

impl Library {
    fn new() -> Library {
        let (target, rules) = (matita(), vec![(vec![], vec![]), (vec![itself([])], vec![])]);
        Library {
            nat: declare(
                &target,
                target.sort.clone(),
                Recursion::Inductive,
                [vec![], vec![]],
                rules,
            ),
            target,
        }
    }

    fn predicate(&self, parameters: Vec<Term>, indices: Vec<Term>, rules: Vec<Rule>) -> Term {
        declare(&self.target, Sort::Prop, Recursion::Inductive, [parameters, indices], rules).term()
    }

    fn succ(&self, number: Term) -> Term {
        make(&self.nat, 1, [number])
    }

    fn number(&self, number: u32) -> Term {
        (0..number).fold(make(&self.nat, 0, []), |it, _| self.succ(it))
    }

    fn not(&self, claim: Term) -> Term {
        Term::product("", claim, self.predicate(vec![], vec![], vec![]))
    }

    /// `le (n : nat) : nat -> Prop`, whose first argument is a parameter.
    fn le(&self) -> Term {
        let rules = vec![
            (vec![], vec![v(0)]),
            (vec![self.nat.term(), itself([v(1), v(0)])], vec![self.succ(v(1))]),
        ];
        self.predicate(vec![self.nat.term()], vec![self.nat.term()], rules)
    }

    /// The edges 0 → 1 → 2 → 0 and 3 → 4.
    fn edge(&self) -> Term {
        let edges = [(0, 1), (1, 2), (2, 0), (3, 4)]
            .map(|(a, b)| (vec![], vec![self.number(a), self.number(b)]));
        self.predicate(vec![], vec![self.nat.term(); 2], edges.into())
    }

    /// Proves `goal`, and has the kernel check the proof against it.
    fn prove(&self, context: &Context, goal: &Term) -> std::result::Result<(), Fault> {
        let proof =
            tactic::prove(&self.target, context, goal).map_err(|error| dbg!(error).fault())?;
        let statement = Statement::new("goal", context.products(0, goal));
        let (theorem, job) =
            self.target.checker.theorem(statement, context.lambdas(0, &proof.term)).unwrap();
        job.run().unwrap();
        assert!(Audit::of([theorem.into()]).unwrap().axioms().is_empty());
        Ok(())
    }

    /// Asserts that just the right one of a closed atom and its negation is proved.
    fn decide(&self, atom: Term, holds: bool) {
        let results =
            [atom.clone(), self.not(atom)].map(|goal| self.prove(&Context::default(), &goal));
        assert_eq!(
            results,
            if holds { [Ok(()), Err(Fault::Refuted)] } else { [Err(Fault::Refuted), Ok(())] }
        );
    }
}

#[test]
fn closed_goals_are_decided_up_to_computation() {
    let library = Library::new();
    let (le, nat) = (library.le(), library.nat.term());
    let statement = Statement::new("next", Term::product("n", nat.clone(), nat.clone()));
    let next = library
        .target
        .checker
        .define(statement, Term::lambda("n", nat, library.succ(v(0))))
        .unwrap();
    library.decide(le.apply([library.number(3), next.term().apply([library.number(70)])]), true);
    library.decide(le.apply([next.term().apply([library.number(7)]), library.number(7)]), false);
}

#[test]
fn loops_are_closed_by_induction_and_coinduction() {
    let library = Library::new();
    let (nat, edge) = (library.nat.term(), library.edge());
    // star (A : Type) (R : A -> A -> Prop) (x : A) : A -> Prop, where `x` varies in the recursion.
    let relation = Term::product("", v(0), Term::product("", v(1), Term::sort(Sort::Prop)));
    let step = vec![v(2), v(2).apply([v(1), v(0)]), v(4), itself([v(5), v(4), v(2), v(0)])];
    let parameters = vec![Term::sort(library.target.sort.clone()), relation, v(1)];
    let star =
        library.predicate(parameters, vec![v(2)], vec![(vec![], vec![v(0)]), (step, vec![v(1)])]);
    let path = |a, b| star.apply([nat.clone(), edge.clone(), library.number(a), library.number(b)]);
    library.decide(path(1, 0), true);
    library.decide(path(1, 4), false);

    let rules = vec![(vec![nat.clone(), edge.apply([v(1), v(0)]), itself([v(1)])], vec![])];
    let endless =
        declare(&library.target, Sort::Prop, Recursion::Coinductive, [vec![nat], vec![]], rules);
    library.decide(endless.term().apply([library.number(0)]), true);
    library.decide(endless.term().apply([library.number(3)]), false);
}

#[test]
fn variables_of_the_context_stand_for_any_value() {
    let library = Library::new();
    let (le, (context, n)) = (library.le(), Context::default().assume("n", library.nat.term()));
    let prove = |goal: Term| library.prove(&context, &goal);
    assert_eq!(prove(le.apply([n.clone(), library.succ(library.succ(n.clone()))])), Ok(()));
    assert_eq!(prove(library.not(le.apply([library.succ(n.clone()), library.number(0)]))), Ok(()));
    assert_eq!(prove(library.not(library.edge().apply([n.clone(), n.clone()]))), Ok(()));
    assert_eq!(prove(le.apply([n.clone(), library.number(2)])), Err(Fault::Refuted));
    assert_eq!(prove(library.not(le.apply([n, library.number(2)]))), Err(Fault::Refuted));
    assert_eq!(
        prove(Term::product("m", library.nat.term(), le.apply([v(0), library.succ(v(0))]))),
        Ok(())
    );
}

#[test]
fn types_may_come_from_the_context() {
    let library = Library::new();
    let (target, ty) = (&library.target, Term::sort(library.target.sort.clone()));
    let rules = vec![(vec![], vec![]), (vec![v(0), itself([v(1)])], vec![])];
    let list = declare(
        target,
        target.sort.clone(),
        Recursion::Inductive,
        [vec![ty.clone()], vec![]],
        rules,
    );
    let of = |element| list.term().apply([element]);
    let here = (vec![of(v(1))], vec![make(&list, 1, [v(2), v(1), v(0)])]);
    let there = (
        vec![v(1), of(v(2)), itself([v(3), v(2), v(0)])],
        vec![make(&list, 1, [v(4), v(2), v(1)])],
    );
    let member = library.predicate(vec![ty.clone(), v(0)], vec![of(v(1))], vec![here, there]);
    let equal = library.predicate(vec![ty.clone(), v(0)], vec![v(1)], vec![(vec![], vec![v(0)])]);
    let negation = library.predicate(
        vec![Term::sort(Sort::Prop)],
        vec![],
        vec![(vec![library.not(v(0))], vec![])],
    );

    let (context, a) = Context::default().assume("A", ty);
    let (context, x) = context.assume("x", a.clone());
    let (context, y) = context.assume("y", a.clone());
    let (context, rest) = context.assume("l", of(a.clone()));
    let (nil, cons) = (make(&list, 0, [a.clone()]), |head: &Term, tail| {
        make(&list, 1, [a.clone(), head.clone(), tail])
    });
    let prove = |goal: Term| library.prove(&context, &goal);
    assert_eq!(
        prove(member.apply([a.clone(), x.clone(), cons(&y, cons(&x, rest.clone()))])),
        Ok(())
    );
    assert_eq!(prove(negation.apply([member.apply([a.clone(), x.clone(), nil])])), Ok(()));
    assert_eq!(
        prove(library.not(equal.apply([of(a.clone()), rest.clone(), cons(&x, rest)]))),
        Ok(())
    );
}

#[test]
fn what_is_not_a_horn_clause_is_refused() {
    let library = Library::new();
    let nat = library.nat.term();
    let premise = Term::product("m", nat.clone(), itself([v(0)]));
    let wide = library.predicate(
        vec![],
        vec![nat.clone()],
        vec![(vec![premise], vec![library.number(0)])],
    );
    let (context, p) = Context::default().assume("P", Term::sort(Sort::Prop));
    for goal in [wide.apply([library.number(0)]), p, nat, library.number(0)] {
        assert_eq!(library.prove(&context, &goal), Err(Fault::Unsupported));
    }
}
