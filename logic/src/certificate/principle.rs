//! Strong induction and coinduction for a component, proved once for all its loops.
//!
//! Given a predicate `I` for each member `p`, the *annotated* `p⁺ I` is inductive, and has the
//! clauses of `p` with each recursive call `q t` read as `I t`, `q t` and `q⁺ I t`: all three if
//! the component is inductive, any of them if it is coinductive. Then
//!
//! ```text
//! inductive:    (∀ x, p⁺ I x → I x)  →  ∀ x, p x → p⁺ I x        by recursion on p x
//! coinductive:  (∀ x, I x → p⁺ I x)  →  ∀ x, p⁺ I x → p x        by corecursion
//! ```
//!
//! So a loop may pass through calls that are not in the table, and may use earlier results.

use std::rc::Rc;

use plumbago_kernel::Recursion;

use super::declaration::{ConstructorDraft, FamilyDraft};
use super::expr::{
    Binder, Binding, Data, Expr, Node, Recursive, UNUSED, binders, exprs, variables,
};
use super::family::Family;
use super::proposition::View;
use super::{Certifier, Frame, replay_failed};
use crate::Result;
use crate::search::program::{
    Component, ComponentId, Field, Formula, FormulaId, Junction, PredicateId,
};
use crate::search::values::Value;

/// The functions of a larger component are declared only as they are needed, since the kernel
/// checks all their bodies for each.
const ALL_AT_ONCE: usize = 8;

/// What the bodies of the functions are written in.
struct Scope {
    view: View,
    coinductive: bool,
    /// For each member, the hypothesis on its invariant, and its function at all those.
    steps: Vec<Expr>,
    calls: Vec<Expr>,
}

impl Scope {
    /// The views that a function takes its argument in, and gives its result in.
    fn views(&self) -> [Option<&View>; 2] {
        if self.coinductive { [Some(&self.view), None] } else { [None, Some(&self.view)] }
    }
}

impl Certifier {
    pub(super) fn invariant_parameters(&mut self, component: ComponentId) -> Vec<Binding> {
        let members = self.engine.program[component].members.clone();
        let parameter = |member: &PredicateId| {
            let arguments = self.locals(&self.engine.program.sorts(*member));
            (self.local('I'), Expr::prop().products(&arguments))
        };
        members.iter().map(parameter).collect()
    }

    /// The annotated predicates of `component` at some invariants, and the view that calls them.
    pub(super) fn annotated(
        &mut self,
        component: ComponentId,
        invariants: Vec<Expr>,
    ) -> Result<(View, Vec<Data>)> {
        if !self.cache.annotations.contains_key(&component) {
            let members = self.engine.program[component].members.clone();
            let parameters = self.invariant_parameters(component);
            let member_at = |rank| Expr::new(Node::Own(rank)).apply(variables(&parameters));
            let view = View {
                component,
                heads: (0..members.len()).map(member_at).collect(),
                invariants: variables(&parameters),
            };
            let drafts = members.iter().map(|member| {
                let name =
                    self.output.name(&format!("{}_under", self.engine.program.name(*member)));
                let clauses = 0..self.engine.program[*member].clauses.len() as u32;
                self.draft(*member, clauses, (name, vec![]), Some(&view))
            });
            let drafts = drafts.collect::<Result<_>>()?;
            let families = self.block(&parameters, drafts, Recursion::Inductive)?;
            self.cache.annotations.insert(component, families);
        }
        let families: Vec<_> =
            self.cache.annotations[&component].iter().map(|it| it.at(invariants.clone())).collect();
        Ok((
            View { component, heads: families.iter().map(|it| it.ty([])).collect(), invariants },
            families,
        ))
    }

    /// For each member, what the principle asks of its invariant.
    fn step_claims(&mut self, view: &View) -> Vec<Expr> {
        let Component { ref members, coinductive, .. } = self.engine.program[view.component];
        let members = members.clone();
        let claim = |(at, member): (usize, &PredicateId)| {
            let locals = self.locals(&self.engine.program.sorts(*member));
            let [invariant, unfolded] =
                [&view.invariants[at], &view.heads[at]].map(|it| it.apply(variables(&locals)));
            if coinductive { invariant.arrow(unfolded) } else { unfolded.arrow(invariant) }
                .products(&locals)
        };
        members.iter().enumerate().map(claim).collect()
    }

    /// The record of those claims, over the invariants. It keeps the type of each function short.
    pub(super) fn hypotheses(&mut self, component: ComponentId) -> Result<Data> {
        if !self.cache.hypotheses.contains_key(&component) {
            let parameters = self.invariant_parameters(component);
            let (view, _) = self.annotated(component, variables(&parameters))?;
            let fields =
                self.step_claims(&view).into_iter().map(|claim| ((UNUSED, claim), None)).collect();
            let first = self.engine.program[component].members[0];
            let name = self.output.name(&format!("{}_invariant", self.engine.program.name(first)));
            let constructor = ConstructorDraft {
                name: self.output.name(&format!("{name}_intro")),
                fields,
                indices: vec![],
            };
            let data = self.inductive(
                &parameters,
                FamilyDraft { name, indices: vec![], constructors: vec![constructor] },
            )?;
            self.cache.hypotheses.insert(component, data);
        }
        Ok(self.cache.hypotheses[&component].clone())
    }

    /// The principle for `predicate`. It takes the invariants, their hypotheses, and the atom.
    pub(super) fn principle(&mut self, predicate: PredicateId) -> Result<Expr> {
        if let Some(known) = self.cache.principles.get(&predicate) {
            return Ok(known.clone());
        }
        let component = self.engine.program[predicate].component;
        let members = self.engine.program[component].members.clone();
        let functions = self.functions(component)?;
        for (selected, member) in members.iter().enumerate() {
            if *member == predicate || members.len() <= ALL_AT_ONCE {
                let Recursive { name, binding: (_, ty), .. } = &functions[selected];
                let fix = Expr::new(Node::Fix { functions: functions.clone(), selected });
                let constant = self.declare_as(name.clone(), ty, &fix, false)?;
                self.cache.principles.insert(*member, self.applied(&constant));
            }
        }
        self.cache.principles.get(&predicate).cloned().ok_or_else(replay_failed)
    }

    fn functions(&mut self, component: ComponentId) -> Result<Rc<[Recursive]>> {
        let (members, coinductive) = (
            self.engine.program[component].members.clone(),
            self.engine.program[component].coinductive,
        );
        let mut parameters = self.invariant_parameters(component);
        let (view, families) = self.annotated(component, variables(&parameters))?;
        let (claims, given) = (self.step_claims(&view), self.local('h'));
        let all = self.hypotheses(component)?.at(variables(&parameters));
        let fields: Vec<_> = claims.iter().map(|_| self.local('h')).collect();
        let step = |(claim, field): (Expr, &Binder)| {
            all.case(given.into(), &[], claim, vec![(fields.clone(), (*field).into())])
        };
        let steps = claims.into_iter().zip(&fields).map(step).collect();
        parameters.push((given, all.ty([])));
        let names: Vec<Binder> = members.iter().map(|_| self.local('f')).collect();
        let calls =
            names.iter().map(|name| Expr::from(*name).apply(variables(&parameters))).collect();
        let scope = Scope { view, coinductive, steps, calls };
        let functions = members.iter().zip(families).zip(names).map(|((member, data), binder)| {
            let mut ends = [self.signature.predicates[member].clone(), Family::from(data)];
            if coinductive {
                ends.reverse();
            }
            let (locals, given) =
                (self.locals(&self.engine.program.sorts(*member)), self.local('h'));
            let body = self.function_body(&scope, *member, &ends, &locals, given)?;
            let [from, to] = ends.map(|family| family.data.ty(variables(&locals)));
            let bindings = [parameters.clone(), locals, vec![(given, from)]].concat();
            let suffix = if coinductive { "coinduction" } else { "induction" };
            Ok(Recursive {
                name: self.output.name(&format!("{}_{suffix}", self.engine.program.name(*member))),
                binding: (binder, to.products(&bindings)),
                body: body.lambdas(&bindings),
                decreasing: (!coinductive).then(|| bindings.len() - 1),
            })
        });
        functions.collect()
    }

    /// Takes `given` apart, and puts it together with the same constructor of the other family.
    fn function_body(
        &mut self,
        scope: &Scope,
        predicate: PredicateId,
        [from, to]: &[Family; 2],
        locals: &[Binding],
        given: Binder,
    ) -> Result<Expr> {
        let leading: Vec<_> =
            locals[..from.leading].iter().filter_map(|(binder, _)| binder.value()).collect();
        let mut branches = Vec::new();
        for (rank, clause) in self.engine.program[predicate].clauses.clone().iter().enumerate() {
            let ((frame, fields), mut images) =
                (self.open_clause(clause, &leading), exprs(&leading));
            for (field, binder) in clause.fields[from.leading..].iter().zip(&fields) {
                images.push(match field {
                    Field::Variable(..) => (*binder).into(),
                    Field::Premise(premise) => {
                        self.carry(scope, *premise, &frame, (*binder).into())?
                    }
                });
            }
            branches.push((fields, to.data.construct(rank, images)));
        }
        let motive = to.data.ty(variables(locals));
        Ok(from.data.at(exprs(&leading)).case(
            given.into(),
            &binders(&locals[from.leading..]),
            motive,
            branches,
        ))
    }

    /// Carries a proof of `formula` from one view to the other. Formulas are monotone.
    fn carry(
        &mut self,
        scope: &Scope,
        formula: FormulaId,
        frame: &Frame,
        proof: Expr,
    ) -> Result<Expr> {
        let program = &self.engine.program;
        let (calls, _) = program.calls([formula].into_iter());
        if calls.iter().all(|(callee, _)| program[*callee].component != scope.view.component) {
            return Ok(proof);
        }
        self.engine.store.values.work += calls.len() as u64;
        self.nested(|this| this.carry_form(scope, formula, frame, proof))
    }

    fn carry_form(
        &mut self,
        scope: &Scope,
        formula: FormulaId,
        frame: &Frame,
        proof: Expr,
    ) -> Result<Expr> {
        let [from, to] = scope.views();
        let (kind, parts) = match self.engine.program[formula].clone() {
            Formula::And(parts) => (Junction::And, parts),
            Formula::Or(parts) => (Junction::Or, parts),
            Formula::Equal(..) | Formula::Print(..) => return Ok(proof),
            Formula::Call(predicate, arguments) => {
                return self.carry_call(scope, predicate, &arguments, frame, proof);
            }
            Formula::Exists(slot, sort, body) => {
                let source = self.existential((slot, sort, body), frame, from)?;
                let target = self.existential((slot, sort, body), frame, to)?;
                let ((inner, locals), given) = (self.open(frame, &[(slot, sort)]), self.local('h'));
                let image = target.construct(
                    0,
                    [locals[0].0.into(), self.carry(scope, body, &inner, given.into())?],
                );
                return Ok(source.case(
                    proof,
                    &[],
                    target.ty([]),
                    vec![(vec![locals[0].0, given], image)],
                ));
            }
            Formula::Forall { bound, body, .. } => {
                let (inner, locals) = self.open(frame, &bound);
                return Ok(self
                    .carry(scope, body, &inner, proof.apply(variables(&locals)))?
                    .lambdas(&locals));
            }
            Formula::Implies { premise, conclusion, .. } => {
                let given = (self.local('h'), self.proposition(premise, frame, None)?);
                return Ok(self
                    .carry(scope, conclusion, frame, proof.apply([given.0.into()]))?
                    .lambdas(&[given]));
            }
        };
        let (source, target) = (self.parts(&parts, frame, from)?, self.parts(&parts, frame, to)?);
        let (source, target) = (self.junction(kind, source)?, self.junction(kind, target)?);
        let fields: Vec<_> = parts.iter().map(|_| self.local('h')).collect();
        let images = parts
            .iter()
            .zip(&fields)
            .map(|(part, field)| self.carry(scope, *part, frame, (*field).into()));
        let images = images.collect::<Result<Vec<_>>>()?;
        let branches = match kind {
            Junction::And => vec![(fields, target.construct(0, images))],
            Junction::Or => (fields.into_iter().zip(images).enumerate())
                .map(|(rank, (field, image))| (vec![field], target.construct(rank, [image])))
                .collect(),
        };
        Ok(source.case(proof, &[], target.ty([]), branches))
    }

    fn carry_call(
        &mut self,
        scope: &Scope,
        predicate: PredicateId,
        templates: &[Value],
        frame: &Frame,
        proof: Expr,
    ) -> Result<Expr> {
        let (at, arguments) = (self.position(predicate), self.instantiate(templates, frame));
        let readings =
            self.annotation(predicate, &arguments, Some(&scope.view))?.ok_or_else(replay_failed)?;
        let [step, call] =
            [&scope.steps[at], &scope.calls[at]].map(|it| it.apply(exprs(&arguments)));
        if !scope.coinductive {
            let unfolded = call.apply([proof.clone()]);
            return Ok(readings.construct(0, [step.apply([unfolded.clone()]), proof, unfolded]));
        }
        let given = self.local('h');
        let images =
            [call.apply([step.apply([given.into()])]), given.into(), call.apply([given.into()])];
        let motive = self.plain(predicate).apply(exprs(&arguments));
        Ok(readings.case(proof, &[], motive, images.map(|image| (vec![given], image)).into()))
    }
}
