//! Going under binders: those of a telescope, of the clauses of a match, and of a fixpoint.

use super::heap::{Args, Cell, Cells, Env, InstanceId, Node};
use super::reduction::is_cofix;
use super::session::Session;
use super::stack::Control;
use crate::syntax::global::ConstructorData;
use crate::syntax::name::ANONYMOUS;
use crate::{Block, Entry, Fix, Kind, Match, Name, Result, Term};

/// A telescope that has been given values.
pub(crate) struct Bound {
    /// The environment under it.
    pub env: Env,
    /// The values of its variables.
    pub arguments: Cells,
    /// The values of all its entries, local definitions too.
    pub entries: Cells,
}

/// The clauses of a match, in their environment.
pub(crate) struct Clauses<'a> {
    pub case: &'a Match,
    pub env: Env,
    pub instance: InstanceId,
    pub parameters: Cells,
    /// The environment of the indices and fields of the inductive type, at these parameters.
    pub inner: Env,
}

impl<'a> Clauses<'a> {
    pub fn block(&self) -> &'a Block {
        &self.case.inductive.block
    }

    /// The number in its block of the constructor of the branch at `rank`.
    pub fn number(&self, rank: usize) -> u16 {
        self.case.inductive.family().constructors.start + rank as u16
    }

    pub fn constructor(&self, rank: usize) -> &'a ConstructorData {
        self.block().constructor(self.number(rank))
    }

    /// The ranks of the branches.
    pub fn ranks(&self) -> std::ops::Range<usize> {
        0..self.case.branches.len().min(self.case.inductive.family().constructors.len())
    }
}

/// A product, taken apart.
pub(crate) struct Product<'a> {
    pub name: &'a Name,
    pub domain: &'a Term,
    pub codomain: &'a Term,
    pub env: Env,
}

impl<'a> Session<'a> {
    /// Goes through `entries`. `supply` gives the value of each variable, from its place among
    /// the entries and its environment.
    pub fn bind_with(
        &mut self,
        entries: &'a [Entry],
        env: Env,
        mut supply: impl FnMut(&mut Self, usize, Env) -> Cell,
    ) -> Bound {
        let mut bound = Bound { env, arguments: Cells::new(), entries: Cells::new() };
        for (at, entry) in entries.iter().enumerate() {
            let cell = match &entry.value {
                Some(value) => {
                    let (value, ty) =
                        (self.delay(value, bound.env), self.delay(&entry.ty, bound.env));
                    self.heap.alloc(Node::Local { value, ty })
                }
                None => {
                    let argument = supply(self, at, bound.env);
                    bound.arguments.push(argument);
                    argument
                }
            };
            bound.entries.push(cell);
            bound.env = self.heap.bind(bound.env, cell);
        }
        bound
    }

    /// Gives the variables of `entries` these values, and fresh variables when they run out.
    /// `names` are the names of the entries, if they have others here.
    pub fn bind_entries(
        &mut self,
        entries: &'a [Entry],
        env: Env,
        values: &[Cell],
        names: &'a [Name],
    ) -> Bound {
        let mut values = values.iter();
        self.bind_with(entries, env, |session, at, env| {
            values.next().copied().unwrap_or_else(|| {
                let ty = session.delay(&entries[at].ty, env);
                session.fresh(names.get(at).unwrap_or(&entries[at].name), ty)
            })
        })
    }

    /// The environment of the terms of `block`: its own types, at `instance`.
    pub fn block_env(&mut self, block: &'a Block, instance: InstanceId) -> Env {
        (0..block.0.families.len() as u16).fold(self.levels(instance), |env, number| {
            let former = self.inductive(block, number, instance);
            self.heap.bind(env, former)
        })
    }

    /// The same, under the parameters of the block.
    pub fn parameters_env(&mut self, block: &'a Block, instance: InstanceId, at: &[Cell]) -> Env {
        let env = self.block_env(block, instance);
        self.bind_entries(&block.0.parameters, env, at, &[]).env
    }

    /// The term, match and environment of the `clauses` of a [`Node::Match`].
    #[inline]
    pub fn clauses_of(&self, clauses: Cell) -> Option<(&'a Term, &'a Match, Env)> {
        let Node::Closure(term, env) = self.heap[clauses] else { return None };
        let Kind::Match(case) = term.kind() else { return None };
        Some((term, case, env))
    }

    pub fn clauses(&mut self, case: &'a Match, env: Env) -> Clauses<'a> {
        let instance = self.tables.instantiate(&case.instance, self.heap.levels(env));
        let parameters: Cells = case.parameters.iter().map(|term| self.delay(term, env)).collect();
        let inner = self.parameters_env(&case.inductive.block, instance, &parameters);
        Clauses { case, env, instance, parameters, inner }
    }

    /// The inductive type of `clauses` at its parameters and `indices`.
    pub fn family_at(&mut self, clauses: &Clauses<'a>, indices: &[Cell]) -> Cell {
        let head = self.inductive(clauses.block(), clauses.case.inductive.number, clauses.instance);
        let arguments: Cells = clauses.parameters.iter().chain(indices).copied().collect();
        self.apply(head, &arguments)
    }

    /// Fresh variables for the indices of the motive, and one for the matched term.
    pub fn open_motive(&mut self, clauses: &Clauses<'a>) -> (Cells, Cell) {
        let (indices, names) =
            (&clauses.case.inductive.family().indices, &clauses.case.motive.names);
        let indices = self.bind_entries(indices, clauses.inner, &[], names).arguments;
        let ty = self.family_at(clauses, &indices);
        (indices, self.fresh(names.last().unwrap_or(&ANONYMOUS), ty))
    }

    /// The motive at `indices` and a matched term.
    pub fn motive_at(&mut self, clauses: &Clauses<'a>, indices: &[Cell], matched: Cell) -> Cell {
        let entries = &clauses.case.inductive.family().indices;
        let env = self.clause_env(clauses, entries, indices);
        let env = self.heap.bind(env, matched);
        self.delay(&clauses.case.motive.body, env)
    }

    /// The motive at fresh variables.
    pub fn generic_motive(&mut self, clauses: &Clauses<'a>) -> Cell {
        let (indices, matched) = self.open_motive(clauses);
        self.motive_at(clauses, &indices, matched)
    }

    /// The same, if the motive mentions any of them.
    pub fn dependent_motive(&mut self, clauses: &Clauses<'a>) -> Option<Cell> {
        let motive = &clauses.case.motive;
        let first = *motive.body.free_indices().first()?;
        ((first as usize) < motive.names.len()).then(|| self.generic_motive(clauses))
    }

    /// Fresh variables for the fields of the branch at `rank`.
    pub fn open_fields(&mut self, clauses: &Clauses<'a>, rank: usize) -> Bound {
        let names = &clauses.case.branches[rank].names;
        self.bind_entries(&clauses.constructor(rank).fields, clauses.inner, &[], names)
    }

    /// The environment of the branch at `rank` when it gets these `fields`.
    pub fn branch_env(&mut self, clauses: &Clauses<'a>, rank: usize, fields: &[Cell]) -> Env {
        match clauses.ranks().contains(&rank) {
            true => self.clause_env(clauses, &clauses.constructor(rank).fields, fields),
            false => clauses.env,
        }
    }

    /// The branch at `rank` with these `fields`.
    pub fn branch_at(&mut self, clauses: &Clauses<'a>, rank: usize, fields: &[Cell]) -> Cell {
        let env = self.branch_env(clauses, rank, fields);
        self.delay(&clauses.case.branches[rank].body, env)
    }

    fn clause_env(&mut self, clauses: &Clauses<'a>, entries: &'a [Entry], values: &[Cell]) -> Env {
        if entries.len() == values.len() {
            return self.heap.bind_all(clauses.env, values);
        }
        let all = self.bind_entries(entries, clauses.inner, values, &[]).entries;
        self.heap.bind_all(clauses.env, &all)
    }

    /// Fresh variables for the functions of `fix`, and the environment of their bodies.
    pub fn open_functions(&mut self, fix: &'a Fix, env: Env) -> (Cells, Env) {
        let mut variables = Cells::new();
        for function in &fix.functions {
            let ty = self.delay(&function.ty, env);
            variables.push(self.fresh(&function.name, ty));
        }
        let inner = self.heap.bind_all(env, &variables);
        (variables, inner)
    }

    /// The body of the fixpoint `cell`, with the fixpoint for its own name.
    pub fn fix_body(&mut self, cell: Cell) -> Cell {
        if let Node::Fix { term, env, index } = self.heap[cell]
            && let Control::Eval(body, env) = self.unfold_fix(cell, term, env, index)
        {
            return self.delay(body, env);
        }
        Cell::NONE
    }

    /// `cell` as a constructor and its arguments, unfolding definitions and cofixpoints.
    pub fn expose(&mut self, cell: Cell) -> Result<Option<(&'a Block, u16, Args)>> {
        let value = self.whnf(cell)?;
        let (head, args) = self.heap.spine(value);
        if matches!(self.heap[head], Node::Fix { term, .. } if is_cofix(term)) {
            let body = self.fix_body(head);
            let unfolded = self.apply(body, &self.heap.cells(args));
            return self.nested(|session| session.expose(unfolded));
        }
        Ok(self.as_data(value))
    }

    /// `body`, which lies under one binder, with `value` for its variable.
    #[inline]
    pub fn instantiate(&mut self, body: &'a Term, env: Env, value: Cell) -> Cell {
        let env = self.heap.bind(env, value);
        self.delay(body, env)
    }

    /// A fresh variable of type `domain`, and `body` at that variable.
    pub fn open(
        &mut self,
        name: &'a Name,
        domain: &'a Term,
        body: &'a Term,
        env: Env,
    ) -> [Cell; 2] {
        let domain = self.delay(domain, env);
        let variable = self.fresh(name, domain);
        [variable, self.instantiate(body, env, variable)]
    }

    /// The type of a variable.
    pub fn declared_type(&self, variable: Cell) -> Cell {
        match self.heap[variable] {
            Node::Variable { ty, .. } => ty,
            _ => Cell::NONE,
        }
    }

    /// `cell` as a product, if it is already one.
    #[inline]
    pub fn as_product(&self, cell: Cell) -> Option<Product<'a>> {
        let (Node::Closure(term, env) | Node::Thunk(term, env)) = self.heap[cell] else {
            return None;
        };
        let Kind::Product(name, domain, codomain) = term.kind() else { return None };
        Some(Product { name, domain, codomain, env })
    }

    /// If `ty` reduces to a product, a fresh variable of its domain, and its codomain.
    pub fn open_product(&mut self, ty: Cell) -> Result<Option<[Cell; 2]>> {
        let ty = self.whnf(ty)?;
        if let Node::Arrow { variable, codomain } = self.heap[ty] {
            return Ok(Some([variable, codomain]));
        }
        Ok(self.as_product(ty).map(|p| self.open(p.name, p.domain, p.codomain, p.env)))
    }

    /// The weak head normal form of what is left of `ty` under all its products.
    pub fn conclusion(&mut self, mut ty: Cell) -> Result<Cell> {
        while let Some([_, codomain]) = self.open_product(ty)? {
            ty = codomain;
        }
        self.whnf(ty)
    }

    /// A weak head normal form as an inductive type and its arguments.
    pub fn as_inductive(&self, ty: Cell) -> Option<(&'a Block, u16, InstanceId, Cells)> {
        let (head, args) = self.heap.spine(ty);
        let Node::Inductive(block, number, instance) = self.heap[head] else { return None };
        Some((block, number, instance, self.heap.cells(args)))
    }
}
