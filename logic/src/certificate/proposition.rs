//! Formulas as propositions.
//!
//! The connectives are inductive types, each declared when it is first needed.

use super::declaration::{ConstructorDraft, FamilyDraft};
use super::expr::{Binding, Data, Expr, UNUSED, exprs, variables};
use super::{Certifier, Frame};
use crate::Result;
use crate::limits::with_stack;
use crate::search::program::{ComponentId, Formula, FormulaId, Junction, PredicateId, SortId};
use crate::search::values::{Value, Variable};

/// How the calls to the predicates of one component are read.
pub(super) struct View {
    pub component: ComponentId,
    /// For each member, what is called.
    pub heads: Vec<Expr>,
    /// For each member, its (co)invariant; empty if calls are plain. Otherwise `p t` is read as
    /// `I t`, `p t` and `head t` together if `p` is inductive, and as any of them if not.
    pub invariants: Vec<Expr>,
}

impl Certifier {
    /// The conjunction or disjunction of `parts`.
    pub(super) fn junction(&mut self, kind: Junction, parts: Vec<Expr>) -> Result<Data> {
        let count = parts.len();
        if let Some(known) = self.cache.junctions.get(&(kind, count)) {
            return Ok(known.at(parts));
        }
        let name = self.output.name(&match (kind, count) {
            (Junction::And, 0) => "Truth".into(),
            (Junction::Or, 0) => "Falsity".into(),
            (Junction::And, _) => format!("All{count}"),
            (Junction::Or, _) => format!("Any{count}"),
        });
        let parameters: Vec<_> = (0..count).map(|_| (self.local('A'), Expr::prop())).collect();
        let fields = variables(&parameters).into_iter().map(|part| ((UNUSED, part), None));
        let all: Vec<Vec<_>> = match kind {
            Junction::And => vec![fields.collect()],
            Junction::Or => fields.map(|field| vec![field]).collect(),
        };
        let constructors = all.into_iter().map(|fields| ConstructorDraft {
            name: self.output.name(&format!("{name}_intro")),
            fields,
            indices: vec![],
        });
        let family = FamilyDraft { constructors: constructors.collect(), name, indices: vec![] };
        let data = self.inductive(&parameters, family)?;
        Ok(self.cache.junctions.entry((kind, count)).or_insert(data).at(parts))
    }

    pub(super) fn falsity(&mut self) -> Result<Expr> {
        Ok(self.junction(Junction::Or, vec![])?.ty([]))
    }

    pub(super) fn trivial(&mut self) -> Result<Expr> {
        Ok(self.junction(Junction::And, vec![])?.construct(0, []))
    }

    /// A proof of `goal` from one of falsity.
    pub(super) fn absurd(&mut self, proof: Expr, goal: &Expr) -> Result<Expr> {
        Ok(self.junction(Junction::Or, vec![])?.case(proof, &[], goal.clone(), vec![]))
    }

    /// `frame` with `values` in some slots.
    pub(super) fn extend(
        frame: &[Value],
        values: impl IntoIterator<Item = (Variable, Value)>,
    ) -> Frame {
        let mut frame = frame.to_vec();
        values.into_iter().for_each(|(slot, value)| frame[slot.index()] = value);
        frame.into()
    }

    /// `frame` with new eigenvariables in the slots `bound`.
    pub(super) fn open(
        &mut self,
        frame: &[Value],
        bound: &[(Variable, SortId)],
    ) -> (Frame, Vec<Binding>) {
        let (values, bindings): (Vec<_>, Vec<_>) =
            bound.iter().map(|(_, sort)| self.eigenvariable(*sort)).unzip();
        (Self::extend(frame, bound.iter().map(|(slot, _)| *slot).zip(values)), bindings)
    }

    /// `exists slot, body`.
    pub(super) fn existential(
        &mut self,
        (slot, sort, body): (Variable, SortId, FormulaId),
        frame: &[Value],
        view: Option<&View>,
    ) -> Result<Data> {
        let (frame, bindings) = self.open(frame, &[(slot, sort)]);
        let property = self.proposition(body, &frame, view)?.lambdas(&bindings);
        if let Some(known) = self.cache.existentials.get(&sort) {
            return Ok(known.at([property]));
        }
        let (p, x, ty) = (self.local('P'), self.local('x'), self.signature.ty(sort));
        let fields =
            vec![((x, ty.clone()), None), ((UNUSED, Expr::from(p).apply([x.into()])), None)];
        let constructor =
            ConstructorDraft { name: self.output.name("Exists_intro"), fields, indices: vec![] };
        let family = FamilyDraft {
            name: self.output.name("Exists"),
            indices: vec![],
            constructors: vec![constructor],
        };
        let data = self.inductive(&[(p, ty.arrow(Expr::prop()))], family)?;
        Ok(self.cache.existentials.entry(sort).or_insert(data).at([property]))
    }

    pub(super) fn parts(
        &mut self,
        parts: &[FormulaId],
        frame: &[Value],
        view: Option<&View>,
    ) -> Result<Vec<Expr>> {
        parts.iter().map(|part| self.proposition(*part, frame, view)).collect()
    }

    /// The place of `predicate` in its component.
    pub(super) fn position(&self, predicate: PredicateId) -> usize {
        let program = &self.engine.program;
        program[program[predicate].component].members.binary_search(&predicate).unwrap_or(0)
    }

    pub(super) fn plain(&self, predicate: PredicateId) -> Expr {
        self.signature.predicates[&predicate].data.ty([])
    }

    /// The three readings of a call as a connective, if `view` annotates it.
    pub(super) fn annotation(
        &mut self,
        predicate: PredicateId,
        arguments: &[Value],
        view: Option<&View>,
    ) -> Result<Option<Data>> {
        let component = self.engine.program[predicate].component;
        let Some(view) =
            view.filter(|view| view.component == component && !view.invariants.is_empty())
        else {
            return Ok(None);
        };
        let at = self.position(predicate);
        let heads = [view.invariants[at].clone(), self.plain(predicate), view.heads[at].clone()];
        let kind =
            if self.engine.program[component].coinductive { Junction::Or } else { Junction::And };
        self.junction(kind, heads.map(|head| head.apply(exprs(arguments))).into()).map(Some)
    }

    pub(super) fn proposition(
        &mut self,
        formula: FormulaId,
        frame: &[Value],
        view: Option<&View>,
    ) -> Result<Expr> {
        self.tick()?;
        with_stack(|| match self.engine.program[formula].clone() {
            Formula::And(parts) => {
                let parts = self.parts(&parts, frame, view)?;
                Ok(self.junction(Junction::And, parts)?.ty([]))
            }
            Formula::Or(parts) => {
                let parts = self.parts(&parts, frame, view)?;
                Ok(self.junction(Junction::Or, parts)?.ty([]))
            }
            Formula::Print(..) => Ok(self.junction(Junction::And, vec![])?.ty([])),
            Formula::Equal(sort, a, b) => {
                let sides = exprs(&self.instantiate(&[a, b], frame));
                Ok(self.equality(sort)?.data.ty(sides))
            }
            Formula::Call(predicate, arguments) => {
                let arguments = self.instantiate(&arguments, frame);
                let same_component =
                    view.filter(|view| view.component == self.engine.program[predicate].component);
                Ok(match (self.annotation(predicate, &arguments, view)?, same_component) {
                    (Some(annotated), _) => annotated.ty([]),
                    (None, Some(view)) => {
                        view.heads[self.position(predicate)].apply(exprs(&arguments))
                    }
                    (None, None) => self.plain(predicate).apply(exprs(&arguments)),
                })
            }
            Formula::Exists(slot, sort, body) => {
                Ok(self.existential((slot, sort, body), frame, view)?.ty([]))
            }
            Formula::Forall { bound, body, .. } => {
                let (frame, bindings) = self.open(frame, &bound);
                Ok(self.proposition(body, &frame, view)?.products(&bindings))
            }
            Formula::Implies { premise, conclusion, .. } => {
                let premise = self.proposition(premise, frame, view)?;
                Ok(premise.arrow(self.proposition(conclusion, frame, view)?))
            }
        })
    }
}
