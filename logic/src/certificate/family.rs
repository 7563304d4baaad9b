//! Predicates as inductive families of the kernel, with a constructor for each clause.
//!
//! A block can have only so many constructors. So the clauses of a very large predicate that is
//! not recursive go to several families, its *parts*, and it has a constructor for each of those.

use std::rc::Rc;

use plumbago_kernel::Recursion;

use super::declaration::{ConstructorDraft, FamilyDraft};
use super::expr::{Binder, Branch, Data, Expr, Node, UNUSED, exprs, variables};
use super::proposition::View;
use super::{Certifier, Frame};
use crate::Result;
use crate::search::large::WHOLE;
use crate::search::program::{Clause, ComponentId, Field, PredicateId};
use crate::search::values::Value;

/// How many clauses a part has.
const PART: usize = 4096;

/// The names of a predicate and of its clauses.
pub(crate) type Names = (String, Vec<String>);

/// An inductive predicate of the kernel that stands for some clauses.
#[derive(Clone)]
pub(crate) struct Family {
    pub data: Data,
    /// How many of the first arguments are further parameters. Each clause then has its first
    /// fields for them.
    pub leading: usize,
    pub parts: Option<Rc<[Data]>>,
}

impl From<Data> for Family {
    fn from(data: Data) -> Family {
        Family { data, leading: 0, parts: None }
    }
}

impl Family {
    /// A proof of the `head` of the clause at `rank`, from its fields.
    pub(super) fn construct(&self, rank: usize, head: &[Value], fields: Vec<Expr>) -> Expr {
        let Some(parts) = &self.parts else { return self.data.construct(rank, fields) };
        let proof = parts[rank / PART].construct(rank % PART, fields);
        self.data.construct(rank / PART, exprs(head).into_iter().chain([proof]))
    }
}

impl Certifier {
    /// A match on a proof of `family` at some `leading` arguments, with a branch for each clause.
    pub(super) fn clause_cases(
        &self,
        family: &Family,
        leading: &[Value],
        proof: Expr,
        (indices, motive): (&[Binder], Expr),
        mut branches: Vec<Branch>,
    ) -> Expr {
        if let Some(parts) = &family.parts {
            let given = self.local('h');
            let cases = parts.iter().zip(branches.chunks(PART)).map(|(part, chunk)| {
                (
                    [indices, &[given]].concat(),
                    part.case(given.into(), indices, motive.clone(), chunk.to_vec()),
                )
            });
            branches = cases.collect();
        }
        family.data.at(exprs(leading)).case(proof, indices, motive, branches)
    }

    /// A frame for `clause`, and a binder for each of its fields but the first, which are `given`.
    pub(super) fn open_clause(&mut self, clause: &Clause, given: &[Value]) -> (Frame, Vec<Binder>) {
        let (mut frame, mut binders) = (vec![Value::NONE; clause.slots as usize], Vec::new());
        for (at, field) in clause.fields.iter().enumerate() {
            match (field, given.get(at)) {
                (Field::Variable(slot, ..), Some(value)) => frame[slot.index()] = *value,
                (Field::Variable(slot, sort, _), None) => {
                    let (value, (binder, _)) = self.eigenvariable(*sort);
                    frame[slot.index()] = value;
                    binders.push(binder);
                }
                (Field::Premise(_), _) => binders.push(self.local('h')),
            }
        }
        (frame.into(), binders)
    }

    pub(super) fn clause(&self, predicate: PredicateId, number: u32) -> Rc<Clause> {
        self.engine.program[predicate].clauses[number as usize].clone()
    }

    /// A family with a constructor for each of some clauses of `predicate`.
    pub(super) fn draft(
        &mut self,
        predicate: PredicateId,
        clauses: impl Iterator<Item = u32>,
        (name, names): Names,
        view: Option<&View>,
    ) -> Result<FamilyDraft> {
        let (mut constructors, mut names) = (Vec::new(), names.into_iter());
        for number in clauses {
            let clause = self.clause(predicate, number);
            let (frame, binders) = self.open_clause(&clause, &[]);
            let fields = clause.fields.iter().zip(binders).map(|(field, binder)| match field {
                Field::Variable(_, sort, name) => Ok((
                    (binder, self.signature.ty(*sort)),
                    (!name.is_empty()).then(|| (**name).into()),
                )),
                Field::Premise(premise) => {
                    Ok(((UNUSED, self.proposition(*premise, &frame, view)?), None))
                }
            });
            let fields = fields.collect::<Result<_>>()?;
            let name =
                names.next().unwrap_or_else(|| self.output.name(&format!("{name}_{}", number + 1)));
            let indices = exprs(&self.instantiate(&clause.head, &frame));
            constructors.push(ConstructorDraft { name, fields, indices });
        }
        let indices = self
            .engine
            .program
            .sorts(predicate)
            .iter()
            .map(|sort| self.signature.ty(*sort))
            .collect();
        Ok(FamilyDraft { name, indices, constructors })
    }

    /// Declares a component as a block, with a type for each predicate and a constructor for each
    /// clause. The clauses that `names` does not name are numbered.
    pub fn declare_component(
        &mut self,
        component: ComponentId,
        mut names: impl FnMut(PredicateId) -> Names,
    ) -> Result<()> {
        self.engine.begin_with(u64::MAX);
        let members = self.engine.program[component].members.clone();
        if let [only] = members[..]
            && self.engine.program[only].clauses.len() > WHOLE
            && !self.engine.program.calls_any(only, |callee| callee == only)
        {
            return self.scratch(|this| this.declare_in_parts(only, names(only)));
        }
        let heads = (0..members.len()).map(|rank| Expr::new(Node::Own(rank))).collect();
        let (view, mark) =
            (View { component, heads, invariants: vec![] }, self.engine.store.mark());
        let drafts = members.iter().map(|member| {
            let clauses = 0..self.engine.program[*member].clauses.len() as u32;
            self.draft(*member, clauses, names(*member), Some(&view))
        });
        let drafts = drafts.collect::<Result<_>>()?;
        let coinductive = self.engine.program[component].coinductive;
        let recursion = if coinductive { Recursion::Coinductive } else { Recursion::Inductive };
        let families = self.block(&[], drafts, recursion)?.into_iter().map(Family::from);
        self.signature.predicates.extend(members.iter().copied().zip(families));
        self.engine.store.undo(mark);
        Ok(())
    }

    fn declare_in_parts(&mut self, predicate: PredicateId, (name, names): Names) -> Result<()> {
        let (count, mut names) =
            (self.engine.program[predicate].clauses.len() as u32, names.into_iter());
        let (locals, mut parts, mut constructors) =
            (self.locals(&self.engine.program.sorts(predicate)), Vec::new(), Vec::new());
        for start in (0..count).step_by(PART) {
            let names =
                (self.output.name(&format!("{name}_part")), names.by_ref().take(PART).collect());
            let draft = self.draft(predicate, (start..count).take(PART), names, None)?;
            let part = self.inductive(&[], draft)?;
            let fields = locals
                .iter()
                .cloned()
                .chain([(UNUSED, part.ty(variables(&locals)))])
                .map(|field| (field, None));
            let name = self.output.name(&format!("{name}_by_part"));
            constructors.push(ConstructorDraft {
                name,
                fields: fields.collect(),
                indices: variables(&locals),
            });
            parts.push(part);
        }
        let indices = locals.into_iter().map(|(_, ty)| ty).collect();
        let data = self.inductive(&[], FamilyDraft { name, indices, constructors })?;
        self.signature
            .predicates
            .insert(predicate, Family { data, leading: 0, parts: Some(parts.into()) });
        Ok(())
    }
}
