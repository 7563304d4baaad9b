//! The guard condition of `cofix`: every call is a recursive field of a constructor, with only
//! constructors, functions, branches and inner cofixpoints between it and the top of the body.
//!
//! The body of an inner cofixpoint comes to stand wherever that is called, so it is judged again
//! at each of its own calls: `t := Node (cofix s := Cons t s)` has `t` in every element.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::Tree;
use crate::machine::heap::{Cell, Env, Node};
use crate::machine::occurrence::Occurrences;
use crate::machine::reduction::is_cofix;
use crate::machine::session::{Analysis, Session};
use crate::{Kind, Recursion, Result, Rule, Term};

struct Walk<'s, 'a> {
    session: &'s mut Session<'a>,
    functions: &'s [Cell],
    /// The functions of inner cofixpoints, with their bodies.
    inner: FxHashMap<Cell, Cell>,
    /// Of the functions, and of the inner ones.
    occurrences: Occurrences,
    /// The terms that were found guarded, with the positions that they were judged at.
    guarded: FxHashSet<(Cell, bool, Tree<'a>)>,
}

impl<'a> Analysis<'a> for Walk<'_, 'a> {
    fn session(&mut self) -> &mut Session<'a> {
        self.session
    }
}

impl<'a> Session<'a> {
    /// Checks the `bodies` of a cofixpoint, in which `functions` stand for the calls.
    pub fn check_corecursion(&mut self, functions: &[Cell], bodies: &[Cell]) -> Result<()> {
        if self.checker.waivers().guard {
            return Ok(());
        }
        let (occurrences, (inner, guarded)) = (Occurrences::of(functions), Default::default());
        let mut walk = Walk { session: self, functions, inner, occurrences, guarded };
        functions.iter().zip(bodies).try_for_each(|(function, body)| {
            let tree = walk.result_tree(*function)?;
            walk.visit(*body, false, &tree)
        })
    }
}

impl<'a> Walk<'_, 'a> {
    /// The recursive positions of the coinductive type that `function` returns.
    fn result_tree(&mut self, function: Cell) -> Result<Tree<'a>> {
        let ty = self.session.declared_type(function);
        let result = self.session.conclusion(ty)?;
        match self.session.as_inductive(result) {
            Some((block, number, ..)) if block.0.recursion == Recursion::Coinductive => {
                Ok(Tree::of(block, number))
            }
            _ => Err(self
                .session
                .refuse(Rule::CofixType, &[("function", function), ("its type", ty)])),
        }
    }

    /// Fails if one of `cells` has a call.
    fn forbid(&mut self, cells: &[Cell]) -> Result<()> {
        match cells.iter().find(|cell| self.occurrences.in_cell(&self.session.heap, **cell)) {
            Some(cell) => Err(self.session.refuse(Rule::CofixGuard, &[("term", *cell)])),
            None => Ok(()),
        }
    }

    /// Walks `cell`, which stands at `tree`, and `under` a constructor or not.
    fn visit(&mut self, cell: Cell, under: bool, tree: &Tree<'a>) -> Result<()> {
        if !self.occurrences.in_cell(&self.session.heap, cell)
            || !self.guarded.insert((cell, under, tree.clone()))
        {
            return Ok(());
        }
        let value = self.session.whnf(cell)?;
        self.nested(|walk| walk.visit_value(value, under, tree))
    }

    fn visit_value(&mut self, value: Cell, under: bool, tree: &Tree<'a>) -> Result<()> {
        let (head, args) = self.session.heap.spine(value);
        let args = self.session.heap.cells(args);
        match self.session.heap.form(head) {
            Node::Variable { .. } if under && self.functions.contains(&head) => self.forbid(&args),
            Node::Variable { .. } if self.inner.contains_key(&head) => {
                self.forbid(&args)?;
                self.visit(self.inner[&head], under, tree)
            }
            Node::Constructor(block, number, _) => {
                let (parameters, fields) = args.split_at(block.0.arity.min(args.len()));
                let constructor = block.constructor(number);
                self.forbid(parameters)?;
                fields.iter().enumerate().try_for_each(|(at, field)| {
                    let head = Some((block, constructor.family));
                    match tree.child(head, (constructor.rank.into(), at)) {
                        Some(child) => self.visit(*field, true, &child),
                        None => self.forbid(&[*field]),
                    }
                })
            }
            Node::Closure(term, env) => match term.kind() {
                Kind::Lambda(name, domain, body) => {
                    let [variable, body] = self.session.open(name, domain, body, env);
                    self.forbid(&[self.session.declared_type(variable)])?;
                    self.visit(body, under, tree)
                }
                _ => self.forbid(&[value]),
            },
            Node::Match { scrutinee, clauses, .. } => {
                self.forbid(&args)?;
                self.visit_match(value, scrutinee, clauses, under, tree)
            }
            Node::Fix { term, env, index } if is_cofix(term) => {
                self.forbid(&args)?;
                self.visit_cofix(term, env, index.into(), under, tree)
            }
            _ => self.forbid(&[value]),
        }
    }

    fn visit_match(
        &mut self,
        whole: Cell,
        scrutinee: Cell,
        clauses: Cell,
        under: bool,
        tree: &Tree<'a>,
    ) -> Result<()> {
        let (_, case, env) = self.session.clauses_of(clauses).ok_or(Rule::MatchShape)?;
        let clauses = self.session.clauses(case, env);
        let motive = self.session.generic_motive(&clauses);
        self.forbid(&[scrutinee, motive])?;
        self.forbid(&clauses.parameters)?;
        let tree = match self.session.dependent_motive(&clauses) {
            Some(motive) => self.session.prune(tree, motive)?,
            None => Some(tree.clone()),
        };
        let Some(tree) = tree else { return self.forbid(&[whole]) };
        clauses.ranks().try_for_each(|rank| {
            let fields = self.session.open_fields(&clauses, rank).arguments;
            let branch = self.session.branch_at(&clauses, rank, &fields);
            self.visit(branch, under, &tree)
        })
    }

    /// The selected body stands where the cofixpoint does. So may another of the same type.
    fn visit_cofix(
        &mut self,
        term: &'a Term,
        env: Env,
        index: usize,
        under: bool,
        tree: &Tree<'a>,
    ) -> Result<()> {
        let Kind::Fix(fix) = term.kind() else { return Err(Rule::FixShape.into()) };
        let (functions, inner) = self.session.open_functions(fix, env);
        functions.iter().for_each(|function| self.occurrences.add(*function));
        for (function, variable) in fix.functions.iter().zip(&functions) {
            self.inner.insert(*variable, self.session.share(&function.body, inner));
        }
        functions.iter().enumerate().try_for_each(|(at, variable)| {
            self.forbid(&[self.session.declared_type(*variable)])?;
            if at == index {
                return self.visit(self.inner[variable], under, tree);
            }
            let result = self.result_tree(*variable)?;
            let is_alike = tree.of_its_type().as_ref() == Some(&result);
            self.visit(self.inner[variable], under, if is_alike { tree } else { &result })
        })
    }
}
