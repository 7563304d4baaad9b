//! The typing of applications and projections.

use super::substitution::Substitution;
use crate::machine::heap::{Args, Cell, Node};
use crate::machine::session::Session;
use crate::machine::telescope::Product;
use crate::{Block, Kind, Result, Rule};

impl<'a> Session<'a> {
    // f : ∀ x : A, B    t : A
    // ───────────────────────
    //     f t : B[x := t]
    pub(super) fn infer_application(&mut self, head: Cell, args: Args) -> Result<Cell> {
        let ty = self.infer_lazily(head)?;
        let Some(template) = self.template_of(head) else {
            return self.apply_arguments(head, ty, args, 0);
        };
        let (ty, sorts) = self.apply_template(template, ty, args)?;
        let ty = self.apply_arguments(head, ty, args, sorts.len())?;
        match self.heap[head] {
            Node::Inductive(..) => self.specialise(template, &sorts, ty),
            _ => Ok(ty),
        }
    }

    /// Takes the arguments of `head` from `at` on, where `ty` is what is left of its type.
    #[inline]
    fn apply_arguments(
        &mut self,
        head: Cell,
        mut ty: Cell,
        args: Args,
        mut at: usize,
    ) -> Result<Cell> {
        while at < args.len as usize {
            ty = match self.heap[ty] {
                Node::Arrow { .. } => self.apply_arrows(ty, args, &mut at)?,
                _ => {
                    let Some(product) = self.expose_product(ty)? else {
                        let function = self.apply(head, &self.heap.cells(args)[..at]);
                        let argument = ("argument", self.heap[args][at]);
                        let cells = [("term", function), ("its type", ty), argument];
                        return Err(self.refuse(Rule::NotAFunction, &cells));
                    };
                    self.apply_products(product, args, &mut at)?
                }
            };
        }
        Ok(ty)
    }

    /// Takes arguments from `at` on, for as long as the type is written as a product.
    fn apply_products(&mut self, product: Product<'a>, args: Args, at: &mut usize) -> Result<Cell> {
        let Product { mut domain, mut codomain, mut env, .. } = product;
        loop {
            let (argument, expected) = (self.heap[args][*at], self.suspend(domain, env));
            self.check(argument, expected, Rule::Argument)?;
            (env, *at) = (self.heap.push(env, argument), *at + 1);
            match codomain.kind() {
                Kind::Product(_, from, to) if *at < args.len as usize => {
                    (domain, codomain) = (from, to)
                }
                _ => return Ok(self.suspend(codomain, env)),
            }
        }
    }

    /// The same for as long as it is an arrow.
    fn apply_arrows(&mut self, mut ty: Cell, args: Args, at: &mut usize) -> Result<Cell> {
        let mut substitution = Substitution::default();
        while let Node::Arrow { variable, codomain } = self.heap[ty]
            && let Some(&argument) = self.heap[args].get(*at)
        {
            let expected = self.substitute(self.declared_type(variable), &mut substitution)?;
            self.check(argument, expected, Rule::Argument)?;
            substitution.insert(variable, argument);
            (ty, *at) = (codomain, *at + 1);
        }
        self.substitute(ty, &mut substitution)
    }

    //  r : R params    R has the fields x₁ : A₁, …, xₙ : Aₙ
    // ─────────────────────────────────────────────────────
    //      r.(pᵢ) : Aᵢ[params][xⱼ := r.(pⱼ) for j < i]
    pub(super) fn infer_projection(
        &mut self,
        block: &'a Block,
        number: u16,
        record: Cell,
    ) -> Result<Cell> {
        let ty = self.infer(record)?;
        let reduced = self.whnf(ty)?;
        let projection = block.projection(number);
        let found = self.as_inductive(reduced);
        let Some((.., instance, parameters)) =
            found.filter(|found| found.0 == block && found.1 == projection.family)
        else {
            return Err(self.refuse(Rule::Projection, &[("term", record), ("its type", ty)]));
        };
        let family = block.family(projection.family);
        let fields = &block.constructor(family.constructors.start).fields;
        let variables = fields.iter().enumerate().filter(|(_, field)| field.value.is_none());
        let (at, field) = { variables }.nth(projection.rank.into()).ok_or(Rule::Projection)?;
        let (env, mut next) =
            (self.parameters_env(block, instance, &parameters), family.projections.start);
        let before = self.bind_with(&fields[..at], env, |session, _, _| {
            next += 1;
            session.project(block, next - 1, record)
        });
        Ok(self.share(&field.ty, before.env))
    }
}
