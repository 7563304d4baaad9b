//! Seeded fixpoints, cofixpoints and inductive types, which are well typed but may not be guarded or
//! positive. Each is compiled with the checks off, and we must reject just what Coq does with them on.

use std::collections::BTreeSet;

use rand::prelude::*;

use crate::support::coq::{COQ_8_16, Coq, ROCQ_9_2};

const PRELUDE: &str = "Unset Elimination Schemes.
    Inductive tree := Leaf | Node (label : nat) (children : list tree) | Limit (at_index : nat -> tree).
    CoInductive stream := Cons (head : nat) (tail : stream).
    Definition tail (s : stream) := let (_, t) := s in t.
    Definition total (f : tree -> nat) := fix go l := match l with nil => 0 | cons t r => f t + go r end.
    Inductive negative (A : Type) := Negative (f : A -> nat).
    Inductive changing (A : Type) := Stop (a : A) | Change (rest : changing (A * A)).\n";

/// How many of each kind.
const COUNT: usize = 150;

struct Generator {
    random: SmallRng,
    /// The variables in scope: trees, and lists of trees.
    trees: Vec<String>,
    lists: Vec<String>,
}

impl Generator {
    fn choose(&mut self, depth: u32, leaves: u32, all: u32) -> u32 {
        self.random.random_range(0..if depth == 0 { leaves } else { all })
    }

    /// Makes a term with a tree and a list more in scope, whose names it is given.
    fn under(
        &mut self,
        tree: bool,
        list: bool,
        make: impl FnOnce(&mut Self, &str, &str) -> String,
    ) -> String {
        let (before, fresh) =
            ((self.trees.len(), self.lists.len()), self.trees.len() + self.lists.len());
        let (t, l) = (format!("t{fresh}"), format!("l{fresh}"));
        self.trees.extend(tree.then(|| t.clone()));
        self.lists.extend(list.then(|| l.clone()));
        let made = make(self, &t, &l);
        self.trees.truncate(before.0);
        self.lists.truncate(before.1);
        made
    }

    fn list(&mut self) -> String {
        self.lists.choose(&mut self.random).cloned().unwrap_or("nil".into())
    }

    fn tree(&mut self, depth: u32) -> String {
        match self.choose(depth, 2, 6) {
            0 => self.trees.choose(&mut self.random).unwrap().clone(),
            1 | 2 => self.trees.last().unwrap().clone(),
            3 => format!("(if b then {} else {})", self.tree(depth - 1), self.tree(depth - 1)),
            4 => format!("((fun x : tree => x) {})", self.tree(depth - 1)),
            _ => format!("(Node 0 {})", self.list()),
        }
    }

    /// A number, in the body of `f : tree -> nat`.
    fn number(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.choose(depth, 2, 9) {
            0 if self.trees.len() > 1 || self.random.random_ratio(1, 4) => {
                format!("(f {})", self.tree(1))
            }
            0 | 1 => "0".into(),
            2 => format!("({} + {})", self.number(below), self.number(below)),
            3 => format!("(total f {})", self.list()),
            4 => {
                let value = self.tree(1);
                self.under(true, false, |generator, t, _| {
                    format!("(let {t} := {value} in {})", generator.number(below))
                })
            }
            5 => {
                let list = self.list();
                let body = self.under(true, true, |generator, t, l| {
                    format!("cons {t} {l} => {} + go {l}", generator.number(below))
                });
                format!(
                    "((fix go (l : list tree) : nat := match l with nil => 0 | {body} end) {list})"
                )
            }
            _ => {
                let (matched, leaf) = (self.tree(0), self.number(0));
                let node = self.under(false, true, |generator, _, l| {
                    format!("Node _ {l} => {}", generator.number(below))
                });
                let limit = self.under(true, false, |generator, t, _| {
                    format!("Limit g => let {t} := g 0 in {}", generator.number(below))
                });
                format!("(match {matched} with Leaf => {leaf} | {node} | {limit} end)")
            }
        }
    }

    /// A stream, in the body of `f : nat -> stream`.
    fn stream(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.choose(depth, 2, 10) {
            0 => "(f 0)".into(),
            1 => "s".into(),
            2 => format!("(if b then {} else {})", self.stream(below), self.stream(below)),
            3 => format!("(tail {})", self.stream(below)),
            4 => format!(
                "(match {} with Cons h r => Cons h {} end)",
                self.stream(0),
                self.stream(below)
            ),
            5 => format!("(cofix g : stream := Cons 1 (if b then g else {}))", self.stream(below)),
            6 => format!("((fun x : stream => x) {})", self.stream(below)),
            _ => format!("(Cons n {})", self.stream(below)),
        }
    }

    /// The type of a field of `T A`.
    fn field(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.choose(depth, 4, 11) {
            0 => "nat".into(),
            1 => "A".into(),
            2 => "(T A)".into(),
            3 => "(T nat)".into(),
            4 | 5 => format!("({} -> {})", self.field(below), self.field(below)),
            6 => format!("(list {})", self.field(below)),
            7 => format!("({} * {})%type", self.field(below), self.field(below)),
            8 => format!("(negative {})", self.field(below)),
            9 => format!("(changing {})", self.field(below)),
            _ => format!("((fun X : Type => X) {})", self.field(below)),
        }
    }

    fn declaration(&mut self, number: usize) -> String {
        match number % 3 {
            0 => format!("Fixpoint f (t : tree) : nat := {}.", self.number(3)),
            1 => format!("CoFixpoint f (n : nat) : stream := {}.", self.stream(3)),
            _ => format!("Inductive T (A : Type) : Type := C (x : {}).", self.field(3)),
        }
    }
}

fn verdicts_are_those_of(coq: Coq, seed: u64) {
    let mut generator =
        Generator { random: SmallRng::seed_from_u64(seed), trees: vec!["t".into()], lists: vec![] };
    let all: Vec<String> = (0..3 * COUNT).map(|number| generator.declaration(number)).collect();
    let modules =
        all.iter().enumerate().map(|(at, text)| format!("Module M{at}. {text} End M{at}.\n"));
    let text =
        format!("{PRELUDE} Parameters (b : bool) (s : stream).\n{}", modules.collect::<String>());
    let (folder, off) =
        (coq.folder(), "Unset Guard Checking. Unset Positivity Checking.\nParameters");

    // At its prompt Coq goes on after an error, and says afterwards what it has accepted.
    let located =
        (0..all.len()).map(|at| format!("Locate M{at}.{}.\n", if at % 3 == 2 { "T" } else { "f" }));
    std::fs::write(folder.path().join("asked"), text.clone() + &located.collect::<String>())
        .unwrap();
    let said = coq.run(folder.path(), &["sh", "-c", "coqtop -q < asked"]).expect(0).out;
    let is_refused = |at: &usize| said.contains(&format!("No object of suffix M{at}."));
    let theirs: BTreeSet<usize> = (0..all.len()).filter(is_refused).collect();

    coq.compile(folder.path(), "made", &text.replace("Parameters", off));
    let checked = coq.plumbago(
        &coq.coqlib(),
        folder.path(),
        "check --norec --keep-going --format json made.vo",
    );
    let number = |name: &String| name["made.M".len()..].split('.').next().unwrap().parse().unwrap();
    let ours: BTreeSet<usize> =
        checked.expect(1).with_status("rejected").iter().map(number).collect();

    let differing: Vec<_> =
        (&ours ^ &theirs).into_iter().map(|at| (ours.contains(&at), &all[at])).collect();
    assert!(differing.is_empty(), "whether we reject, where Coq differs: {differing:#?}");
    for kind in 0..3 {
        let rejected = ours.iter().filter(|at| *at % 3 == kind).count();
        assert!(rejected > COUNT / 8 && rejected < COUNT * 7 / 8, "{rejected} of the kind {kind}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn verdicts_are_those_of_coq_8_16() {
    verdicts_are_those_of(COQ_8_16, 1);
}

#[test]
#[ignore = "needs Coq"]
fn verdicts_are_those_of_rocq_9_2() {
    verdicts_are_those_of(ROCQ_9_2, 2);
}
