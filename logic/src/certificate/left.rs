//! Case analysis of hypotheses: a branch for each way in which the search tried to solve them.
//!
//! A branch is closed by a clash of constructors, the occurs check, or a false atom of the table.
//! Those that stay open are the solutions, in the order in which the search found them.

use super::expr::{Binder, Expr, Node};
use super::right::{INVARIANT, PLAIN, UNFOLDED};
use super::{Certifier, Frame, replay_failed};
use crate::Result;
use crate::search::program::{Formula, FormulaId, Junction, PredicateId, SortId};
use crate::search::store::Side;
use crate::search::values::Value;

#[derive(Clone)]
pub(super) enum Hypothesis {
    Formula(FormulaId, Frame, Expr),
    Equation(SortId, [Value; 2], Expr),
}

/// The hypotheses still to be analysed, the next first.
pub(super) type Agenda = rpds::List<Hypothesis>;

pub(super) struct Sequent {
    /// What each branch proves.
    pub goal: Expr,
    /// The goal as a formula to be proved in each solution. Without it there must be no solution.
    pub conclusion: Option<(FormulaId, Frame)>,
}

pub(super) fn before(first: Vec<Hypothesis>, rest: &Agenda) -> Agenda {
    first.into_iter().rfold(rest.clone(), |agenda, hypothesis| agenda.push_front(hypothesis))
}

impl Certifier {
    pub(super) fn refutation(&mut self) -> Result<Sequent> {
        Ok(Sequent { goal: self.falsity()?, conclusion: None })
    }

    pub(super) fn close(&mut self, falsity: Expr, sequent: &Sequent) -> Result<Expr> {
        if sequent.conclusion.is_none() { Ok(falsity) } else { self.absurd(falsity, &sequent.goal) }
    }

    pub(super) fn left(&mut self, agenda: &Agenda, sequent: &Sequent) -> Result<Expr> {
        self.nested(|this| match (agenda.first().zip(agenda.drop_first()), &sequent.conclusion) {
            (Some((Hypothesis::Formula(formula, frame, proof), rest)), _) => {
                this.left_form(*formula, frame, proof.clone(), &rest, sequent)
            }
            (Some((Hypothesis::Equation(sort, sides, proof), rest)), _) => {
                this.left_equation(*sort, *sides, proof.clone(), &rest, sequent)
            }
            (None, Some((conclusion, frame))) => this.right(*conclusion, frame),
            (None, None) => Err(replay_failed()),
        })
    }

    fn left_form(
        &mut self,
        formula: FormulaId,
        frame: &Frame,
        proof: Expr,
        rest: &Agenda,
        sequent: &Sequent,
    ) -> Result<Expr> {
        let view = self.view();
        let view = view.as_deref();
        let given = |part: FormulaId, binder: Binder| {
            Hypothesis::Formula(part, frame.clone(), binder.into())
        };
        let (data, branches) = match self.engine.program[formula].clone() {
            Formula::Print(..) => return self.left(rest, sequent),
            Formula::Forall { .. } | Formula::Implies { .. } => {
                return self.left_universal(formula, frame, proof, rest, sequent);
            }
            Formula::Equal(sort, a, b) => {
                let sides = self.instantiate(&[a, b], frame);
                return self.left_equation(sort, [sides[0], sides[1]], proof, rest, sequent);
            }
            Formula::Call(predicate, arguments) => {
                let arguments = self.instantiate(&arguments, frame);
                return self.left_call(predicate, &arguments, proof, rest, sequent);
            }
            Formula::And(parts) => {
                let binders: Vec<_> = parts.iter().map(|_| self.local('h')).collect();
                let parts_given =
                    parts.iter().zip(&binders).map(|(part, binder)| given(*part, *binder));
                let body = self.left(&before(parts_given.collect(), rest), sequent)?;
                let claims = self.parts(&parts, frame, view)?;
                (self.junction(Junction::And, claims)?, vec![(binders, body)])
            }
            Formula::Or(parts) => {
                let branches = parts.iter().map(|part| {
                    let binder = self.local('h');
                    Ok((vec![binder], self.left(&rest.push_front(given(*part, binder)), sequent)?))
                });
                let branches = branches.collect::<Result<_>>()?;
                let claims = self.parts(&parts, frame, view)?;
                (self.junction(Junction::Or, claims)?, branches)
            }
            Formula::Exists(slot, sort, body) => {
                let ((inner, bindings), binder) =
                    (self.open(frame, &[(slot, sort)]), self.local('h'));
                let agenda = rest.push_front(Hypothesis::Formula(body, inner, binder.into()));
                let branch = (vec![bindings[0].0, binder], self.left(&agenda, sequent)?);
                (self.existential((slot, sort, body), frame, view)?, vec![branch])
            }
        };
        Ok(data.case(proof, &[], sequent.goal.clone(), branches))
    }

    /// `value` with the bindings at its head followed, and a proof of that if it needs one.
    fn expose(&mut self, sort: SortId, value: Value) -> Result<(Value, Option<Expr>)> {
        let (mut head, mut proof) = (value, None);
        while let Some(variable) = head.variable()
            && let Some(next) = self.engine.store.binding(variable)
        {
            if let Some((_, fact)) = self.draft.facts.get(&variable).cloned() {
                proof = Some(match proof {
                    Some(so_far) => self.transitivity(sort, [value, head, next], [so_far, fact])?,
                    None => fact,
                });
            }
            head = next;
        }
        Ok((head, proof))
    }

    fn left_equation(
        &mut self,
        sort: SortId,
        [a, b]: [Value; 2],
        mut proof: Expr,
        rest: &Agenda,
        sequent: &Sequent,
    ) -> Result<Expr> {
        let ((x, to_x), (y, to_y)) = (self.expose(sort, a)?, self.expose(sort, b)?);
        if x == y {
            return self.left(rest, sequent);
        }
        if let Some(to_x) = to_x {
            let back = self.symmetry(sort, [a, x], to_x)?;
            proof = self.transitivity(sort, [x, a, b], [back, proof])?;
        }
        if let Some(to_y) = to_y {
            proof = self.transitivity(sort, [x, b, y], [proof, to_y])?;
        }
        if x.variable() < y.variable() {
            let proof = self.symmetry(sort, [x, y], proof)?;
            return self.assign(sort, [y, x], proof, rest, sequent);
        } else if x.variable().is_some() {
            return self.assign(sort, [x, y], proof, rest, sequent);
        }
        let values = &self.engine.store.values;
        if values.symbol(x) != values.symbol(y) {
            let falsity = self.clash(sort, [x, y], proof)?;
            return self.close(falsity, sequent);
        }
        let sorts = self.engine.program[values.symbol(x)].arguments.clone();
        let pairs = values.arguments(x).iter().zip(values.arguments(y)).map(|(x, y)| [*x, *y]);
        let mut differing: Vec<_> = pairs.enumerate().filter(|(_, [x, y])| x != y).collect();
        if let Some(clash) = differing.iter().find(|(_, sides)| self.clashes(*sides)) {
            differing = vec![*clash];
        }
        let shared = differing.len() > 1;
        self.sharing(shared.then_some((sort, [x, y])), proof, |this, proof| {
            let parts = differing.into_iter().map(|(at, sides)| {
                Ok(Hypothesis::Equation(
                    sorts[at],
                    sides,
                    this.injection(sort, [x, y], at, proof.clone())?,
                ))
            });
            let parts = parts.collect::<Result<_>>()?;
            this.left(&before(parts, rest), sequent)
        })
    }

    /// Runs `work` with a proof that is cheap to repeat, if it is that of a `shared` equation.
    fn sharing(
        &mut self,
        shared: Option<(SortId, [Value; 2])>,
        proof: Expr,
        work: impl FnOnce(&mut Self, Expr) -> Result<Expr>,
    ) -> Result<Expr> {
        let (Some((sort, [a, b])), false) = (shared, matches!(proof.node(), Node::Bound(_))) else {
            return work(self, proof);
        };
        let binding = (self.local('h'), self.equal(sort, a, b)?);
        let body = work(self, binding.0.into())?;
        Ok(Expr::new(Node::Let(binding, proof, body)))
    }

    /// Whether two terms are seen at once not to unify.
    pub(super) fn clashes(&self, sides: [Value; 2]) -> bool {
        let store = &self.engine.store;
        let [a, b] = sides.map(|side| store.head(side));
        a.variable().or(b.variable()).is_none()
            && (store.values.symbol(a) != store.values.symbol(b)
                || a.is_ground() && b.is_ground() && a != b)
    }

    /// Goes on under the fact that an unbound eigenvariable is `value`.
    fn assign(
        &mut self,
        sort: SortId,
        [unknown, value]: [Value; 2],
        proof: Expr,
        rest: &Agenda,
        sequent: &Sequent,
    ) -> Result<Expr> {
        let variable = unknown
            .variable()
            .filter(|x| self.engine.store.side(*x) == Side::Left)
            .ok_or_else(replay_failed)?;
        if self.engine.store.mentions(&[value], |other, _| other == variable) {
            let falsity = self.cycle(sort, unknown, value, proof)?;
            return self.close(falsity, sequent);
        }
        self.sharing(Some((sort, [unknown, value])), proof, |this, proof| {
            let facts = this.draft.facts.insert(variable, (value, proof));
            let outer = std::mem::replace(&mut this.draft.facts, facts);
            this.engine.store.set(variable, value);
            let result = this.left(rest, sequent);
            this.engine.store.set(variable, Value::NONE);
            this.draft.facts = outer;
            result
        })
    }

    fn left_call(
        &mut self,
        predicate: PredicateId,
        arguments: &[Value],
        proof: Expr,
        rest: &Agenda,
        sequent: &Sequent,
    ) -> Result<Expr> {
        let annotation = self.annotation(predicate, arguments, self.view().as_deref())?;
        let reading = |this: &Self, rank| match &annotation {
            Some(readings) => this.project(readings, proof.clone(), rank),
            None => proof.clone(),
        };
        if !self.engine.program[predicate].tabled
            || self.engine.store.mentions(arguments, |_, _| true)
        {
            return self.invert(predicate, arguments, reading(self, UNFOLDED), rest, sequent);
        }
        let ground: Vec<_> = arguments.iter().map(|it| self.engine.store.resolve(*it)).collect();
        let Some(entry) = self.false_entry(predicate, &ground)? else {
            return self.left(rest, sequent);
        };
        let sorts = self.engine.program.sorts(predicate);
        let falsity = match self.invariant_of(entry) {
            Some(invariant) => {
                let outside =
                    self.convert(invariant, sorts, [arguments, &ground], reading(self, INVARIANT));
                outside.apply([self.membership(entry, vec![], &ground)?])
            }
            None => {
                let holds = self.convert(
                    self.plain(predicate),
                    sorts,
                    [arguments, &ground],
                    reading(self, PLAIN),
                );
                self.lemma(entry, vec![], &ground)?.apply([holds])
            }
        };
        self.close(falsity, sequent)
    }
}
