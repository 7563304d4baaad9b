//! From cells back to terms, for results and for errors. No verdict depends on this.

use rustc_hash::FxHashMap;

use super::heap::{Cell, Env, InstanceId, Node};
use super::registers::Delta;
use super::session::{Analysis, Session};
use super::telescope::Bound;
use crate::{
    Array, Block, Constructor, Error, Fix, Function, Inductive, Instance, Kind, Level, Match, Name,
    Projection, Result, Rule, Scope, Term,
};

/// How much is reduced on the way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Unreduced,
    Normal,
    /// Everything, but for the definitions up to this height.
    #[cfg(feature = "partial")]
    NormalAbove(u32),
}

pub(crate) struct Reader<'s, 'a> {
    session: &'s mut Session<'a>,
    form: Form,
    /// The number of binders around the term being read.
    depth: u32,
    /// For each variable of such a binder, the number of binders outside it.
    bound: FxHashMap<Cell, u32>,
    /// The free variables, by position.
    free: Vec<Cell>,
    known: Known,
    /// The one term for each constructor that has no universes.
    constructors: FxHashMap<(&'a Block, u16), Term>,
}

/// The terms read so far. The key is a cell and the depth, which fixes the index of each bound
/// variable in it. Most cells are met at one depth, and that entry is found without hashing, so
/// that a large result is read in the order of the heap.
#[derive(Default)]
struct Known {
    /// By cell, one more than its place in `first`.
    places: Vec<u32>,
    first: Vec<(u32, Term)>,
    others: FxHashMap<(Cell, u32), Term>,
}

impl Known {
    fn get(&self, key @ (Cell(at), depth): (Cell, u32)) -> Option<&Term> {
        let (first_depth, term) =
            &self.first[self.places.get(at as usize)?.checked_sub(1)? as usize];
        if *first_depth == depth { Some(term) } else { self.others.get(&key) }
    }

    fn insert(&mut self, key @ (Cell(at), depth): (Cell, u32), term: Term) {
        self.places.resize(self.places.len().max(at as usize + 1), 0);
        if self.places[at as usize] == 0 {
            self.first.push((depth, term));
            self.places[at as usize] = self.first.len() as u32;
        } else {
            self.others.insert(key, term);
        }
    }
}

impl<'a> Analysis<'a> for Reader<'_, 'a> {
    fn session(&mut self) -> &mut Session<'a> {
        self.session
    }
}

impl<'a> Session<'a> {
    /// `cell` as a term.
    pub fn read_back(&mut self, cell: Cell, form: Form) -> Result<Term> {
        self.lift_judgement_limit();
        let free = self.context.clone();
        Reader::new(self, form, free).read(cell)
    }

    /// The error that `rule` failed on these cells.
    #[cold]
    pub fn refuse(&mut self, rule: Rule, cells: &[(&'static str, Cell)]) -> Error {
        let mut error = Error::from(rule);
        let mut reader = Reader::new(self, Form::Unreduced, Vec::new());
        for (role, cell) in cells {
            error.0.terms.extend(reader.read(*cell).ok().map(|term| (*role, term)));
        }
        while let Some(&variable) = reader.free.get(error.0.context.len()) {
            let Node::Variable { name, ty } = reader.session.heap[variable] else { break };
            error.0.context.push((name.clone(), reader.read(ty).ok()));
        }
        error
    }
}

impl<'s, 'a> Reader<'s, 'a> {
    fn new(session: &'s mut Session<'a>, form: Form, free: Vec<Cell>) -> Self {
        let (bound, known, constructors) = Default::default();
        Reader { session, form, depth: 0, bound, free, known, constructors }
    }

    fn read(&mut self, cell: Cell) -> Result<Term> {
        let outer = self.session.depth;
        let term = self.read_along(cell);
        self.session.depth = outer;
        term
    }

    /// Numerals and lists grow in their last argument, so a loop follows that one.
    fn read_along(&mut self, mut cell: Cell) -> Result<Term> {
        let (mut waiting, mut others) = (Vec::new(), Vec::new());
        let mut term = loop {
            cell = match self.form {
                Form::Unreduced => cell,
                Form::Normal => self.session.reduce(cell, Delta::All, 0)?,
                #[cfg(feature = "partial")]
                Form::NormalAbove(height) => self.session.reduce_above(cell, height)?.cell,
            };
            cell = self.session.heap.resolve(cell);
            if let Some(known) = self.known.get((cell, self.depth)) {
                break known.clone();
            }
            let Node::Apply { head, args, .. } = self.session.heap.form(cell) else {
                let term = self.nested(|reader| reader.read_node(cell))?;
                self.known.insert((cell, self.depth), term.clone());
                break term;
            };
            self.session.enter_judgement()?;
            waiting.push((cell, others.len()));
            cell = head;
            for next in self.session.heap.cells(args) {
                others.push(self.nested(|reader| reader.read(cell))?);
                cell = next;
            }
        };
        while let Some((cell, start)) = waiting.pop() {
            others.push(term);
            let mut parts = others.drain(start..);
            term = parts.next().ok_or(Rule::UnboundVariable)?.apply(parts);
            self.known.insert((cell, self.depth), term.clone());
        }
        Ok(term)
    }

    fn read_all(&mut self, cells: &[Cell]) -> Result<Box<[Term]>> {
        cells.iter().map(|cell| self.read(*cell)).collect()
    }

    fn read_in(&mut self, term: &'a Term, env: Env) -> Result<Term> {
        let cell = self.session.defer(term, env);
        self.read(cell)
    }

    /// Reads `cell` under binders for `variables`.
    fn read_under(&mut self, variables: &[Cell], cell: Cell) -> Result<Term> {
        let outer = self.depth;
        self.bound.extend(variables.iter().copied().zip(outer..));
        self.depth += variables.len() as u32;
        let term = self.read(cell);
        self.depth = outer;
        term
    }

    fn instance(&self, instance: InstanceId) -> Instance {
        self.session.tables.instance(instance).clone()
    }

    fn read_node(&mut self, cell: Cell) -> Result<Term> {
        if let Some(outside) = self.bound.get(&cell) {
            return Ok(Term::var(self.depth.saturating_sub(outside + 1)));
        }
        #[cfg(feature = "partial")]
        if let Some(term) = self.session.known_to_hook(cell) {
            return Ok(term);
        }
        Ok(Term::new(match self.session.heap.form(cell) {
            Node::Variable { .. } => {
                let at = self.free.iter().position(|free| *free == cell).unwrap_or(self.free.len());
                self.free.extend((at == self.free.len()).then_some(cell));
                return Ok(Term::free(at as u32));
            }
            Node::Local { value, .. } => return self.read(value),
            Node::Thunk(term, env) | Node::Closure(term, env) => {
                return self.read_closure(term, env);
            }
            Node::Fix { term, env, index } => self.read_fix(term, env, index)?,
            Node::Match { scrutinee, clauses, .. } => self.read_match(scrutinee, clauses)?,
            Node::Project { block, number, record, .. } => {
                Kind::Project(Projection { block: block.clone(), number }, self.read(record)?)
            }
            Node::Arrow { variable, codomain } => {
                let (name, domain) = self.binder(variable)?;
                Kind::Product(name, domain, self.read_under(&[variable], codomain)?)
            }
            Node::Sort(sort) => Kind::Sort(self.session.tables.sort(sort).clone()),
            Node::Constant(constant, u) => Kind::Constant(constant.clone(), self.instance(u)),
            Node::Inductive(block, number, u) => {
                Kind::Inductive(Inductive { block: block.clone(), number }, self.instance(u))
            }
            Node::Constructor(block, number, InstanceId(0)) => {
                let new = || Constructor { block: block.clone(), number }.term();
                return Ok(self.constructors.entry((block, number)).or_insert_with(new).clone());
            }
            Node::Constructor(block, number, u) => {
                Kind::Constructor(Constructor { block: block.clone(), number }, self.instance(u))
            }
            Node::Int(value) => Kind::Int(value),
            Node::Float(value) => Kind::Float(value),
            Node::String(text) => Kind::String(self.session.heap[text].clone()),
            Node::Array { len, tree, details } => {
                let (default, ty, instance) = self.session.array_details(details);
                let elements: Vec<_> =
                    (0..len).map(|at| self.session.element(len, tree, at)).collect();
                Kind::Array(Box::new(Array {
                    level: self.instance(instance).first().copied().unwrap_or(Level::SET),
                    element_type: self.read(ty)?,
                    elements: self.read_all(&elements)?,
                    default: self.read(default)?,
                }))
            }
            _ => return Err(Rule::UnboundVariable.into()),
        }))
    }

    fn binder(&mut self, variable: Cell) -> Result<(Name, Term)> {
        let Node::Variable { name, ty } = self.session.heap[variable] else {
            return Err(Rule::UnboundVariable.into());
        };
        Ok((name.clone(), self.read(ty)?))
    }

    fn read_closure(&mut self, term: &'a Term, env: Env) -> Result<Term> {
        let summary = term.summary();
        let is_kept = (self.form == Form::Unreduced || matches!(term.kind(), Kind::Hole(..)))
            && (!summary.level_variables() || self.session.heap.levels(env) == InstanceId(0));
        if is_kept && summary.bound == 0 && (!summary.positions() || self.session.has_hook()) {
            return Ok(term.clone());
        }
        #[cfg(feature = "partial")]
        if is_kept && let Some(hook) = self.session.order.hook {
            let indices = term.free_indices();
            let cells: Vec<Cell> =
                indices.iter().map(|at| self.session.heap.lookup(env, *at)).collect();
            let values = self.read_all(&cells)?;
            let value =
                |crate::Index(at)| values[indices.partition_point(|other| *other < at)].clone();
            return Ok(hook.substitute(term, &value));
        }
        Ok(Term::new(match term.kind() {
            Kind::Lambda(name, domain, body) | Kind::Product(name, domain, body) => {
                let [variable, body] = self.session.open(name, domain, body, env);
                let (name, domain) = self.binder(variable)?;
                let body = self.read_under(&[variable], body)?;
                match term.kind() {
                    Kind::Lambda(..) => Kind::Lambda(name, domain, body),
                    _ => Kind::Product(name, domain, body),
                }
            }
            Kind::Let(name, ty, value, body) => {
                let [variable, body] = self.session.open(name, ty, body, env);
                let (name, ty) = self.binder(variable)?;
                Kind::Let(name, ty, self.read_in(value, env)?, self.read_under(&[variable], body)?)
            }
            Kind::Cast(inner, ty, kind) => {
                Kind::Cast(self.read_in(inner, env)?, self.read_in(ty, env)?, *kind)
            }
            Kind::Hole(hole, arguments) => {
                let arguments = arguments.iter().map(|argument| self.read_in(argument, env));
                Kind::Hole(*hole, arguments.collect::<Result<_>>()?)
            }
            Kind::Array(array) => {
                let array = self.session.array_literal(array, env);
                return self.read(array);
            }
            _ => {
                let shared = self.session.share(term, env);
                return self.read(shared);
            }
        }))
    }

    fn read_fix(&mut self, term: &'a Term, env: Env, index: u16) -> Result<Kind> {
        let Kind::Fix(fix) = term.kind() else { return Err(Rule::FixShape.into()) };
        let (variables, inner) = self.session.open_functions(fix, env);
        let functions = fix.functions.iter().zip(&variables).map(|(function, variable)| {
            let (name, ty) = self.binder(*variable)?;
            let body = self.session.defer(&function.body, inner);
            let body = self.read_under(&variables, body)?;
            Ok(Function { name, ty, body, decreasing: function.decreasing })
        });
        let functions = functions.collect::<Result<_>>()?;
        Ok(Kind::Fix(Box::new(Fix { functions, selected: index.into() })))
    }

    fn read_match(&mut self, scrutinee: Cell, clauses: Cell) -> Result<Kind> {
        let (_, case, env) = self.session.clauses_of(clauses).ok_or(Rule::MatchShape)?;
        let clauses = self.session.clauses(case, env);
        let indices = &case.inductive.family().indices;
        let mut bound = self.session.bind_entries(indices, clauses.inner, &[], &case.motive.names);
        let ty = self.session.family_at(&clauses, &bound.arguments);
        bound.entries.extend(case.motive.names.last().map(|name| self.session.fresh(name, ty)));
        let motive = self.read_scope(&case.motive, env, &bound)?;
        let branches = clauses.ranks().map(|rank| {
            let bound = self.session.open_fields(&clauses, rank);
            self.read_scope(&case.branches[rank], env, &bound)
        });
        Ok(Kind::Match(Box::new(Match {
            branches: branches.collect::<Result<_>>()?,
            inductive: case.inductive.clone(),
            instance: self.instance(clauses.instance),
            parameters: self.read_all(&clauses.parameters)?,
            motive,
            scrutinee: self.read(scrutinee)?,
        })))
    }

    fn read_scope(&mut self, scope: &'a Scope, env: Env, bound: &Bound) -> Result<Scope> {
        let env = self.session.heap.bind_all(env, &bound.entries);
        let body = self.session.defer(&scope.body, env);
        Ok(Scope { names: scope.names.clone(), body: self.read_under(&bound.entries, body)? })
    }
}
