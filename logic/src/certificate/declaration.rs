//! Handing drafts to the kernel.
//!
//! Every declaration is closed over the base context, and is handed back applied to it.

use plumbago_kernel::{BlockSpec, Constant, Entry, Name, Recursion, Term};

use super::Certifier;
use super::expr::{Binding, Data, Expr};
use crate::Result;
use crate::limits::with_stack;
use crate::search::values::{Arguments, Value};

/// A ground term with more nodes than this gets a definition, so that no lemma repeats it.
const NAMED: u32 = 48;

pub(super) struct FamilyDraft {
    pub name: String,
    pub indices: Vec<Expr>,
    pub constructors: Vec<ConstructorDraft>,
}

pub(super) struct ConstructorDraft {
    pub name: String,
    pub fields: Vec<(Binding, Option<Name>)>,
    pub indices: Vec<Expr>,
}

impl Certifier {
    /// The term for a ground value and its size, once its large arguments have been named.
    pub(super) fn ground(&mut self, value: Value) -> Result<(Term, u32)> {
        if let Some(known) = self.signature.ground.get(&value) {
            return Ok(known.clone());
        }
        let values = &self.engine.store.values;
        let (symbol, parts) =
            (values.symbol(value), Arguments::from_slice(values.arguments(value)));
        let (mut arguments, mut size) = (Vec::new(), 1);
        for (part, sort) in
            parts.into_iter().zip(self.engine.program[symbol].arguments.clone().iter())
        {
            let mut known = with_stack(|| self.ground(part))?;
            if known.1 > NAMED && self.names_terms {
                let ty = self.signature.ty(*sort);
                let constant = self.declare("value", &ty, &Expr::kernel(known.0), false)?;
                known = (constant.term().apply(self.base_variables()), 1);
                self.signature.ground.insert(part, known.clone());
            }
            size = known.1.saturating_add(size);
            arguments.push(known.0);
        }
        let known = (self.signature.symbols[&symbol].apply(arguments), size);
        self.signature.ground.insert(value, known.clone());
        Ok(known)
    }

    pub fn base_variables(&self) -> impl Iterator<Item = Term> + use<> {
        (0..self.base.len() as u32).map(Term::free)
    }

    /// Declares a theorem or a definition under a name like `wanted`.
    pub(super) fn declare(
        &mut self,
        wanted: &str,
        ty: &Expr,
        body: &Expr,
        opaque: bool,
    ) -> Result<Constant> {
        let name = self.output.name(wanted);
        self.declare_as(name, ty, body, opaque)
    }

    pub(super) fn declare_as(
        &mut self,
        name: String,
        ty: &Expr,
        body: &Expr,
        opaque: bool,
    ) -> Result<Constant> {
        let mut lowering = self.lowering();
        let (mut ty, mut body) = (lowering.term(ty)?, lowering.term(body)?);
        self.nodes += lowering.nodes;
        for Entry { name, ty: domain, .. } in self.base.iter().rev() {
            ty = Term::product(name.clone(), domain.clone(), ty);
            body = Term::lambda(name.clone(), domain.clone(), body);
        }
        if opaque {
            self.output.theorem(name, ty, body)
        } else {
            self.output.define(name, ty, body)
        }
    }

    pub(super) fn applied(&self, constant: &Constant) -> Expr {
        Expr::kernel(constant.term().apply(self.base_variables()))
    }

    pub(super) fn theorem(&mut self, wanted: &str, ty: Expr, proof: Expr) -> Result<Expr> {
        self.declare(wanted, &ty, &proof, true).map(|constant| self.applied(&constant))
    }

    pub(super) fn define(&mut self, wanted: &str, ty: Expr, body: Expr) -> Result<Expr> {
        self.declare(wanted, &ty, &body, false).map(|constant| self.applied(&constant))
    }

    /// Declares a block of predicates, and gives them without their `parameters`.
    pub(super) fn block(
        &mut self,
        parameters: &[Binding],
        families: Vec<FamilyDraft>,
        recursion: Recursion,
    ) -> Result<Vec<Data>> {
        let (mut all, mut lowering) = (self.base.clone(), self.lowering());
        all.extend(lowering.telescope(parameters.iter().map(|parameter| (parameter, None)))?);
        let families = families.into_iter().map(|draft| lowering.family(draft));
        let mut spec = BlockSpec::new(all, families.collect::<Result<_>>()?);
        spec.recursion = recursion;
        self.nodes += lowering.nodes;
        let block = self.output.block(spec)?;
        let parameters: Vec<_> = self.base_variables().map(Expr::kernel).collect();
        let types = (0..).map_while(|rank| block.inductive(rank));
        Ok(types.map(|inductive| Data { inductive, parameters: parameters.clone() }).collect())
    }

    /// The same for one inductive predicate.
    pub(super) fn inductive(
        &mut self,
        parameters: &[Binding],
        family: FamilyDraft,
    ) -> Result<Data> {
        self.block(parameters, vec![family], Recursion::Inductive)?
            .pop()
            .ok_or_else(super::replay_failed)
    }
}
