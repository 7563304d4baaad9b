//! Turns formulas into propositions, and declares what is assumed and what is proved.
//!
//! A statement can stand for an identifier, so both are propositions:
//!
//! ```text
//! ⟦x⟧ = x            ⟦S₁ f … Sₙ⟧ = op_f ⟦S₁⟧ … ⟦Sₙ⟧     ⟦S T⟧ = both ⟦S⟧ ⟦T⟧
//! ⟦S = T⟧ = equal ⟦S⟧ ⟦T⟧     ⟦A => C⟧ = ⟦A⟧ → ⟦C⟧       ⟦S, with x⟧ = ∀x : Prop. x → ⟦S⟧
//! ```
//!
//! The assumptions of the file are axioms. Those of an implication that is being verified form a
//! local context, over which each theorem inside it is closed.

use plumbago_kernel::{Constant, Name, Term};
use rustc_hash::FxHashMap;

use super::connectives::{Connective, Connectives, arrow, prop};
use super::facts::Evidence;
use super::formula::{Formula, Formulas, Head, Operator};
use super::signature::{Referent, Signature};
use super::tree::{Node, Tree};
use super::{Body, Declaration, Fault, with_stack};

type Result<T> = std::result::Result<T, Fault>;

/// What a variable stands for.
#[derive(Clone, Copy)]
pub(super) enum Value {
    /// The binder that has this many others around it.
    Bound(usize),
    Formula(Formula),
}

/// What lasts from one declaration to the next.
pub(super) struct Embedding<'a> {
    tree: &'a Tree,
    signature: Signature<'a>,
    connectives: Connectives,
    operators: FxHashMap<Operator, Term>,
    names: FxHashMap<Node, Name>,
    constants: FxHashMap<Node, Referent>,
    /// The propositions that mention no binder outside them, and so are the same in any context.
    closed: FxHashMap<Formula, Term>,
    context: Vec<(Name, Term)>,
    nodes_left: u64,
}

impl<'a> Embedding<'a> {
    pub fn new(tree: &'a Tree, signature: Signature<'a>, nodes_left: u64) -> Embedding<'a> {
        let (connectives, operators, names, constants, closed, context) = Default::default();
        Embedding {
            tree,
            signature,
            connectives,
            operators,
            names,
            constants,
            closed,
            context,
            nodes_left,
        }
    }

    pub fn into_declarations(self) -> Vec<Declaration> {
        self.signature.declarations
    }

    /// The length of the local context.
    pub fn depth(&self) -> usize {
        self.context.len()
    }

    /// Cuts the local context back to `depth`, and returns what it drops.
    pub fn leave(&mut self, depth: usize) -> Vec<(Name, Term)> {
        self.context.split_off(depth)
    }

    /// Declares the constant that `node` introduces.
    pub fn introduce(&mut self, node: Node) -> Result<()> {
        let name = self.name(node);
        let referent = self.postulate(node, name, prop())?;
        self.constants.insert(node, referent);
        Ok(())
    }

    pub fn assume(
        &mut self,
        formulas: &Formulas,
        node: Node,
        formula: Formula,
    ) -> Result<Evidence> {
        let ty = self.proposition(formulas, formula, &mut Vec::new(), self.depth())?;
        self.postulate(node, format!("given{}", node.0).into(), ty).map(Evidence::Assumed)
    }

    fn postulate(&mut self, node: Node, name: Name, ty: Term) -> Result<Referent> {
        if self.tree.depth(node) == 0 {
            return self.signature.declare(name, ty, Body::Axiom).map(Referent::Axiom);
        }
        self.context.push((name, ty));
        Ok(Referent::Local(self.depth() - 1))
    }

    /// Has the kernel check that `proof` proves `formula` in the local context.
    pub fn theorem(
        &mut self,
        formulas: &Formulas,
        node: Node,
        formula: Formula,
        proof: Term,
    ) -> Result<Constant> {
        self.spend(2 * self.depth())?;
        let claim = self.proposition(formulas, formula, &mut Vec::new(), self.depth())?;
        let context = self.context.iter().cloned();
        let claim = context.rfold(claim, |claim, (name, ty)| Term::product(name, ty, claim));
        let proof = Body::Theorem(function(&self.context, proof));
        self.signature.declare(format!("step{}", node.0).into(), claim, proof)
    }

    pub fn spend(&mut self, nodes: usize) -> Result<()> {
        self.nodes_left = self.nodes_left.checked_sub(nodes as u64).ok_or(Fault::TermSize)?;
        Ok(())
    }

    fn name(&mut self, introduction: Node) -> Name {
        let text = self.tree.identifier(introduction).unwrap_or_default();
        self.names.entry(introduction).or_insert_with(|| self.signature.fresh("id", text)).clone()
    }

    pub fn apply<const N: usize>(
        &mut self,
        which: Connective,
        arguments: [Term; N],
    ) -> Result<Term> {
        self.spend(1)?;
        Ok(self.connectives.get(which, &mut self.signature)?.apply(arguments))
    }

    fn operator(&mut self, formulas: &Formulas, operator: Operator, arity: usize) -> Result<Term> {
        if let Some(term) = self.operators.get(&operator) {
            return Ok(term.clone());
        }
        let name = self.signature.fresh("op", formulas.spelling(operator));
        let ty = (0..arity).fold(prop(), |ty, _| arrow(prop(), ty));
        let term = self.signature.declare(name, ty, Body::Axiom)?.term();
        self.operators.insert(operator, term.clone());
        Ok(term)
    }

    /// `⟦formula⟧` under `depth` binders, with `values` for the variables around it.
    pub fn proposition(
        &mut self,
        formulas: &Formulas,
        formula: Formula,
        values: &mut Vec<Value>,
        depth: usize,
    ) -> Result<Term> {
        self.spend(1)?;
        if let Some(term) = self.closed.get(&formula) {
            return Ok(term.clone());
        }
        let term = with_stack(|| self.translate(formulas, formula, values, depth))?;
        if formulas[formula].loose == 0 && term.binders_needed() == 0 {
            self.closed.insert(formula, term.clone());
        }
        Ok(term)
    }

    fn translate(
        &mut self,
        formulas: &Formulas,
        formula: Formula,
        values: &mut Vec<Value>,
        depth: usize,
    ) -> Result<Term> {
        let entry = &formulas[formula];
        match entry.head {
            Head::Constant(node) => Ok(self.constants[&node].term(depth)),
            Head::Variable(index) => match values[values.len() - 1 - index] {
                Value::Bound(level) => Ok(Referent::Local(level).term(depth)),
                Value::Formula(value) => self.proposition(formulas, value, &mut Vec::new(), depth),
            },
            Head::Ordinary(operator) => {
                let operator = self.operator(formulas, operator, entry.parts.len())?;
                Ok(operator.apply(self.propositions(formulas, &entry.parts, values, depth)?))
            }
            Head::Group => {
                let members = self.propositions(formulas, &entry.parts, values, depth)?;
                self.conjunction(&members)
            }
            Head::Equality => {
                let sides = self.propositions(formulas, &entry.parts, values, depth)?;
                let links = self.links(&sides)?;
                self.conjunction(&links)
            }
            Head::Implication(count) => {
                let (assumptions, conclusions) = entry.parts.split_at(count);
                let mut domains = Vec::new();
                for (&assumption, depth) in assumptions.iter().zip(depth..) {
                    domains.push(self.proposition(formulas, assumption, values, depth)?);
                }
                let conclusions =
                    self.propositions(formulas, conclusions, values, depth + count)?;
                let codomain = self.conjunction(&conclusions)?;
                Ok(domains.into_iter().rfold(codomain, |rest, domain| arrow(domain, rest)))
            }
            Head::All(count) => {
                self.spend(3 * count)?;
                let names: Vec<Name> = entry.binders.iter().map(|&node| self.name(node)).collect();
                values.extend((0..count).map(|rank| Value::Bound(depth + 2 * rank)));
                let body = self.proposition(formulas, entry.parts[0], values, depth + 2 * count)?;
                values.truncate(values.len() - count);
                let bind = |rest, name| Term::product(name, prop(), arrow(Term::var(0), rest));
                Ok(names.into_iter().rfold(body, bind))
            }
        }
    }

    pub fn propositions(
        &mut self,
        formulas: &Formulas,
        parts: &[Formula],
        values: &mut Vec<Value>,
        depth: usize,
    ) -> Result<Vec<Term>> {
        parts.iter().map(|&part| self.proposition(formulas, part, values, depth)).collect()
    }

    /// That each side equals the next.
    pub fn links(&mut self, sides: &[Term]) -> Result<Vec<Term>> {
        let link =
            |pair: &[Term]| self.apply(Connective::Equal, [pair[0].clone(), pair[1].clone()]);
        sides.windows(2).map(link).collect()
    }

    /// The conjunction of `members` as a balanced tree, so that each is a few projections away.
    fn conjunction(&mut self, members: &[Term]) -> Result<Term> {
        match members {
            [] => self.apply(Connective::Empty, []),
            [only] => Ok(only.clone()),
            _ => {
                let halves = self.halves(members)?;
                self.apply(Connective::Both, halves)
            }
        }
    }

    pub fn halves(&mut self, members: &[Term]) -> Result<[Term; 2]> {
        let (left, right) = members.split_at(members.len() / 2);
        Ok([self.conjunction(left)?, self.conjunction(right)?])
    }
}

/// `λ context. body`.
pub(super) fn function(context: &[(Name, Term)], body: Term) -> Term {
    context.iter().cloned().rfold(body, |body, (name, ty)| Term::lambda(name, ty, body))
}
