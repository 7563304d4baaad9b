//! What conversion must know about types: proofs of a strict proposition are all equal, and in
//! some theories so are any two proofs that are given as arguments.
//!
//! Terms carry no relevance marks that could be wrong; the types are inferred when needed.
//! Conversion may ask before it has found two earlier arguments to differ, so the term need not
//! be well typed. It then has no type here, and none of these rules applies to it.

use super::goal::Relation;
use super::heap::{Cell, Cells, Env, InstanceId, Node};
use super::reduction::function;
use super::session::Session;
use crate::syntax::derived::ProofArguments;
use crate::{Kind, Match, Quality, Result, Sort, Term};

impl ProofArguments {
    /// Those of a constant, an inductive type or a constructor.
    pub fn of(head: &Term) -> ProofArguments {
        match head.kind() {
            Kind::Constant(constant, _) => constant.0.proofs,
            Kind::Inductive(inductive, _) => inductive.family().proofs,
            Kind::Constructor(constructor, _) => {
                constructor.block.constructor(constructor.number).proofs
            }
            _ => ProofArguments::default(),
        }
    }

    /// Whether the argument at this place, counted from 0, is one.
    #[inline]
    pub fn has(self, at: usize) -> bool {
        at < 64 && self.0 >> at & 1 == 1
    }
}

/// From the sorts of the types of the arguments.
impl<'s> FromIterator<&'s Sort> for ProofArguments {
    fn from_iter<I: IntoIterator<Item = &'s Sort>>(sorts: I) -> ProofArguments {
        let bits =
            sorts.into_iter().zip(0..64).map(|(sort, at)| u64::from(*sort == Sort::Prop) << at);
        ProofArguments(bits.sum())
    }
}

impl<'a> Session<'a> {
    /// Runs a typing judgement from inside the machine.
    fn if_typed<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.settle();
        let other_side = self.other_side;
        let result = self.nested(work);
        self.other_side = other_side;
        match result {
            Err(error) if !error.rule().is_limit() => Ok(None),
            result => result.map(Some),
        }
    }

    pub fn retype(&mut self, cell: Cell) -> Result<Option<Cell>> {
        self.if_typed(|session| session.infer(cell))
    }

    //   f : ∀ x₁ : A₁, …, xₙ : Aₙ, B        for each i, Aᵢ : Prop or tᵢ ≡ uᵢ
    // ───────────────────────────────────────────────────────────────────────
    //                        f t₁ … tₙ ≡ f u₁ … uₙ
    #[inline]
    pub(super) fn proofs_of_head(&mut self, head: Cell) -> Result<ProofArguments> {
        if !self.checker.environment.theory().irrelevant_arguments {
            return Ok(ProofArguments::default());
        }
        let ty = match self.heap.form(head) {
            Node::Constant(constant, _) => return Ok(constant.0.proofs),
            Node::Inductive(block, number, _) => return Ok(block.family(number).proofs),
            Node::Constructor(block, number, _) => return Ok(block.constructor(number).proofs),
            Node::Variable { ty, .. } => Some(ty),
            Node::Fix { term, env, index } => function(term, index).map(|f| self.delay(&f.ty, env)),
            _ => None,
        };
        let Some(ty) = ty else { return Ok(ProofArguments::default()) };
        Ok(self.if_typed(|session| session.proofs_of_type(ty))?.unwrap_or_default())
    }

    /// The proof arguments of a function of type `ty`.
    pub fn proofs_of_type(&mut self, mut ty: Cell) -> Result<ProofArguments> {
        let mut sorts = Vec::new();
        while sorts.len() < 64
            && let Some([variable, codomain]) = self.open_product(ty)?
        {
            sorts.push(self.sort_of(self.declared_type(variable))?);
            ty = codomain;
        }
        Ok(sorts.iter().collect())
    }

    /// The domain of the function `cell`.
    pub(super) fn retype_domain(&mut self, cell: Cell) -> Result<Option<Cell>> {
        let Some(ty) = self.retype(cell)? else { return Ok(None) };
        Ok(self.open_product(ty)?.map(|[variable, _]| self.declared_type(variable)))
    }

    /// Whether `quality`, which is over the variables of a declaration, is `SProp` at `instance`.
    pub(super) fn is_strict(&self, quality: Quality, instance: InstanceId) -> bool {
        quality.at(self.tables.instance(instance).qualities()) == Quality::SProp
    }

    /// Whether the reduced term `cell` proves a strict proposition. A function does just if its
    /// results do, so the head decides. A λ is left to the rule that opens it.
    pub fn irrelevant(&mut self, cell: Cell) -> Result<bool> {
        let head = self.heap.spine(cell).0;
        let ty = match self.heap.form(head) {
            Node::Constant(constant, instance) => {
                return Ok(constant
                    .0
                    .quality
                    .is_some_and(|quality| self.is_strict(quality, instance)));
            }
            Node::Constructor(block, number, instance) => {
                let sort = &block.family(block.constructor(number).family).sort;
                return Ok(self.is_strict(sort.quality(), instance));
            }
            Node::Project { block, number, .. } => match block.projection(number).quality {
                // A projection has no instance; that of its record shows in its type.
                Quality::Variable(_) => self.retype(head)?,
                quality => return Ok(quality == Quality::SProp),
            },
            Node::Variable { ty, .. } | Node::Local { ty, .. } => Some(ty),
            Node::Fix { term, env, index } => function(term, index).map(|f| self.delay(&f.ty, env)),
            Node::Match { clauses, .. } => self.clauses_of(clauses).map(|(_, case, env)| {
                let clauses = self.clauses(case, env);
                self.generic_motive(&clauses)
            }),
            _ => None,
        };
        let Some(ty) = ty else { return Ok(false) };
        Ok(self.if_typed(|session| session.sort_of(ty))? == Some(Sort::SProp))
    }

    /// Whether `scrutinee` has the type of the only constructor of the type that `case` is for.
    pub(super) fn has_constructor_type(
        &mut self,
        case: &'a Match,
        env: Env,
        scrutinee: Cell,
    ) -> Result<bool> {
        let same = self.if_typed(|session| {
            let clauses = session.clauses(case, env);
            let Some(rank) = clauses.ranks().next() else { return Ok(false) };
            let indices = clauses.constructor(rank).indices.iter();
            let indices: Cells = indices.map(|index| session.delay(index, clauses.inner)).collect();
            if indices.is_empty() {
                return Ok(true);
            }
            let (expected, ty) = (session.family_at(&clauses, &indices), session.infer(scrutinee)?);
            session.convert(ty, expected, Relation::Subtype)
        })?;
        Ok(same == Some(true))
    }
}
