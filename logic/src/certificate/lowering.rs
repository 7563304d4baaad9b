//! From drafts to kernel terms, under binders for the base context.

use plumbago_elaborator::terms::rewrite;
use plumbago_kernel::{
    ConstructorSpec, Entry, FamilySpec, Fix, Function, Kind, Match, Name, Scope, Sort, Term,
};
use rustc_hash::FxHashMap;

use super::Certifier;
use super::declaration::FamilyDraft;
use super::expr::{Binder, Binding, Branch, Expr, Node, UNUSED};
use crate::limits::{LEMMA_NODES, with_stack};
use crate::search::store::Side;
use crate::search::values::{Arguments, Value};
use crate::{Fault, Result};

pub(super) struct Lowering<'c> {
    certifier: &'c mut Certifier,
    /// How many binders stand outside each of those in scope.
    levels: FxHashMap<Binder, u32>,
    scope: Vec<(Binder, Option<u32>)>,
    pub(super) nodes: u64,
}

impl Lowering<'_> {
    fn depth(&self) -> u32 {
        (self.certifier.base.len() + self.scope.len()) as u32
    }

    fn enter(&mut self, binder: Binder) -> Name {
        let depth = self.depth();
        self.scope.push((binder, self.levels.insert(binder, depth)));
        let letter = match binder {
            UNUSED => return Name::default(),
            Binder::Local(_, letter) => letter,
            Binder::Eigen(_) => 'x',
        };
        let names = &mut self.certifier.cache.binder_names;
        names.entry((letter, depth)).or_insert_with(|| format!("{letter}_{depth}_").into()).clone()
    }

    fn leave(&mut self, count: usize) {
        for (binder, old) in self.scope.drain(self.scope.len() - count..).rev() {
            match old {
                Some(level) => self.levels.insert(binder, level),
                None => self.levels.remove(&binder),
            };
        }
    }

    fn under(&mut self, (binders, body): &Branch) -> Result<Scope> {
        let names = binders.iter().map(|binder| self.enter(*binder)).collect();
        let body = self.term(body)?;
        self.leave(binders.len());
        Ok(Scope { names, body })
    }

    fn bound(&mut self, (binder, ty): &Binding, body: &Expr) -> Result<(Name, Term, Term)> {
        let ty = self.term(ty)?;
        let (name, body) = (self.enter(*binder), self.term(body)?);
        self.leave(1);
        Ok((name, ty, body))
    }

    fn variable(&self, binder: Binder) -> Result<Term> {
        let level = self.levels.get(&binder).ok_or_else(super::replay_failed)?;
        Ok(Term::var(self.depth() - 1 - level))
    }

    fn rebase(&self, term: &Term) -> Term {
        if term.positions_needed() == 0 {
            return term.clone();
        }
        let step = &mut |term: &Term, under| match term.kind() {
            Kind::Free(at) => Some(Term::var(self.depth() + under - 1 - at.0)),
            _ => (term.positions_needed() == 0).then(|| term.clone()),
        };
        rewrite(term, step, &|term| term)
    }

    fn all(&mut self, exprs: &[Expr]) -> Result<Vec<Term>> {
        exprs.iter().map(|expr| self.term(expr)).collect()
    }

    fn count(&mut self) -> Result<()> {
        self.nodes += 1;
        if self.nodes > LEMMA_NODES {
            let reason = format!("a lemma of the certificate has more than {LEMMA_NODES} nodes");
            return Err(Fault::Limit.because(reason));
        }
        Ok(())
    }

    pub(super) fn term(&mut self, expr: &Expr) -> Result<Term> {
        self.count()?;
        match expr.node() {
            Node::Kernel(term) => Ok(self.rebase(term)),
            Node::Bound(binder) => self.variable(*binder),
            node => with_stack(|| self.compound(node)),
        }
    }

    fn compound(&mut self, node: &Node) -> Result<Term> {
        Ok(match node {
            Node::Kernel(_) | Node::Bound(_) => return Err(super::replay_failed()),
            Node::Own(rank) => {
                let base = (0..self.certifier.base.len() as u32)
                    .map(|at| Term::var(self.depth() - 1 - at));
                Term::free(*rank as u32).apply(base)
            }
            Node::Value(value) => {
                let value = self.certifier.settle(*value)?;
                self.value(value)?
            }
            Node::App(head, arguments) => self.term(head)?.apply(self.all(arguments)?),
            Node::Lambda(binding, body) => {
                self.bound(binding, body).map(|(name, ty, body)| Term::lambda(name, ty, body))?
            }
            Node::Product(binding, body) => {
                self.bound(binding, body).map(|(name, ty, body)| Term::product(name, ty, body))?
            }
            Node::Let(binding, value, body) => {
                let (value, (name, ty, body)) = (self.term(value)?, self.bound(binding, body)?);
                Term::new(Kind::Let(name, ty, value, body))
            }
            Node::Match { data, scrutinee, motive, branches } => {
                Term::new(Kind::Match(Box::new(Match {
                    inductive: data.inductive.clone(),
                    instance: Default::default(),
                    parameters: self.all(&data.parameters)?.into(),
                    motive: self.under(motive)?,
                    scrutinee: self.term(scrutinee)?,
                    branches: branches
                        .iter()
                        .map(|branch| self.under(branch))
                        .collect::<Result<_>>()?,
                })))
            }
            Node::Fix { functions, selected } => {
                let variables: Vec<_> =
                    functions.iter().map(|function| function.binding.0).collect();
                let functions = functions.iter().map(|function| {
                    let ty = self.term(&function.binding.1)?;
                    let body = self.under(&(variables.clone(), function.body.clone()))?.body;
                    let (name, decreasing) = (function.name.as_str().into(), function.decreasing);
                    Ok(Function { name, ty, body, decreasing })
                });
                let functions = functions.collect::<Result<_>>()?;
                Term::new(Kind::Fix(Box::new(Fix { functions, selected: *selected })))
            }
            Node::Convert(conversion) => {
                let proof = self.certifier.apply_conversion(conversion)?;
                self.term(&proof)?
            }
        })
    }

    fn value(&mut self, value: Value) -> Result<Term> {
        self.count()?;
        if let Some(variable) = value.variable() {
            return self.variable(Binder::Eigen(variable));
        } else if value.is_ground() {
            return self.certifier.ground(value).map(|(term, _)| self.rebase(&term));
        }
        let values = &self.certifier.engine.store.values;
        let head = self.rebase(&self.certifier.signature.symbols[&values.symbol(value)]);
        let arguments = Arguments::from_slice(values.arguments(value));
        let arguments = arguments.iter().map(|part| with_stack(|| self.value(*part)));
        Ok(head.apply(arguments.collect::<Result<Vec<_>>>()?))
    }

    /// Lowers `bindings` as a telescope, and stays under them.
    pub(super) fn telescope<'b>(
        &mut self,
        bindings: impl Iterator<Item = (&'b Binding, Option<Name>)>,
    ) -> Result<Vec<Entry>> {
        let entry = |((binder, ty), name): (&Binding, Option<Name>)| {
            let (ty, variable) = (self.term(ty)?, self.enter(*binder));
            Ok(Entry::new(name.unwrap_or(variable), ty))
        };
        bindings.map(entry).collect()
    }

    pub(super) fn family(&mut self, draft: FamilyDraft) -> Result<FamilySpec> {
        let indices: Vec<_> = draft.indices.into_iter().map(|ty| (UNUSED, ty)).collect();
        let indices = self.telescope(indices.iter().map(|index| (index, None)))?;
        self.leave(indices.len());
        let constructors = draft.constructors.into_iter().map(|draft| {
            let fields =
                self.telescope(draft.fields.iter().map(|(field, name)| (field, name.clone())))?;
            let indices = self.all(&draft.indices)?;
            self.leave(fields.len());
            Ok(ConstructorSpec { name: draft.name.into(), fields, indices })
        });
        let constructors = constructors.collect::<Result<_>>()?;
        Ok(FamilySpec { name: draft.name.into(), indices, sort: Sort::Prop, constructors })
    }
}

impl Certifier {
    pub(super) fn lowering(&mut self) -> Lowering<'_> {
        Lowering { certifier: self, levels: FxHashMap::default(), scope: Vec::new(), nodes: 0 }
    }

    /// `value` with its logic variables replaced. One that is still unbound gets any value.
    pub(super) fn settle(&mut self, value: Value) -> Result<Value> {
        if value.is_ground() {
            return Ok(value);
        }
        self.tick()?;
        let store = &self.engine.store;
        let Some(variable) = value.variable() else {
            let (symbol, parts) = (store.values.symbol(value), store.values.arguments(value));
            let parts = Arguments::from_slice(parts).into_iter();
            let parts: Result<Arguments> =
                with_stack(|| parts.map(|part| self.settle(part)).collect());
            return Ok(self.engine.store.values.apply(symbol, &parts?));
        };
        if store.side(variable) == Side::Left {
            return Ok(value);
        }
        let any = || self.signature.sorts[self.draft.sorts[variable.index()].0 as usize].inhabitant;
        let Some(bound) = store.binding(variable).or_else(any) else {
            return Err(
                Fault::Uncertified.because("a witness is needed of a type with no known value")
            );
        };
        let settled = with_stack(|| self.settle(bound))?;
        if settled != bound || self.engine.store.binding(variable).is_none() {
            self.engine.store.set(variable, settled);
        }
        Ok(settled)
    }
}
