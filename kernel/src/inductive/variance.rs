//! Checking the declared variance of a cumulative block.
//!
//! If two instances are related as their variances say, each field and index type of one must be
//! a subtype of the other's. So a variable may occur only where conversion would not mind.

use Variance::{Covariant, Invariant};
use rustc_hash::FxHashMap;

use super::formation::{Draft, Opened};
use crate::machine::heap::{Cell, Cells, InstanceId, Node, State};
use crate::machine::registers::{Delta, OtherSide};
use crate::machine::session::{Analysis, Session};
use crate::{Entry, Kind, Level, Result, Rule, Variance};

struct Walk<'s, 'a> {
    session: &'s mut Session<'a>,
    declared: &'s [Variance],
    /// By cell and position. The declared variances do not change.
    known: FxHashMap<(Cell, Variance), bool>,
}

impl<'a> Analysis<'a> for Walk<'_, 'a> {
    fn session(&mut self) -> &mut Session<'a> {
        self.session
    }
}

impl Session<'_> {
    pub(super) fn check_variance(&mut self, draft: &Draft, opened: &Opened) -> Result<()> {
        let Some(declared) = &draft.spec.variance else { return Ok(()) };
        if declared.len() != draft.spec.levels.variables as usize {
            return Err(Rule::InductiveShape.because("it needs one variance for each universe"));
        }
        let telescopes = opened.indices.iter().chain(opened.fields.iter().map(|fields| &fields.0));
        let types = telescopes.flat_map(|telescope| &telescope.variables);
        let mut parts: Vec<_> =
            types.map(|variable| (self.declared_type(*variable), Covariant)).collect();
        parts.extend(
            opened.fields.iter().flat_map(|fields| &fields.1).map(|index| (*index, Invariant)),
        );
        let mut walk = Walk { session: self, declared, known: FxHashMap::default() };
        for (part, position) in parts {
            if !walk.allows(part, position)? {
                return Err(self.refuse(Rule::Variance, &[("it is used in", part)]));
            }
        }
        Ok(())
    }
}

impl Walk<'_, '_> {
    fn allows_level(&self, level: Level, position: Variance) -> bool {
        let declared = level.as_variable().and_then(|index| self.declared.get(index as usize));
        declared.is_none_or(|declared| *declared >= position)
    }

    fn allows_instance(
        &self,
        instance: InstanceId,
        of: Option<&[Variance]>,
        position: Variance,
    ) -> bool {
        self.session.tables.instance(instance).iter().enumerate().all(|(at, level)| {
            let declared = of.and_then(|all| all.get(at)).copied().unwrap_or(Invariant);
            self.allows_level(*level, if declared == Covariant { position } else { declared })
        })
    }

    fn allows_all(&mut self, cells: &[Cell]) -> Result<bool> {
        cells.iter().try_fold(true, |allowed, cell| Ok(allowed && self.allows(*cell, Invariant)?))
    }

    /// Whether `cell`, or something that it unfolds to, may stand at `position`.
    fn allows(&mut self, cell: Cell, position: Variance) -> Result<bool> {
        if let Some(known) = self.known.get(&(cell, position)) {
            return Ok(*known);
        }
        let allowed = self.nested(|walk| {
            let value = walk.session.reduce(cell, Delta::None, usize::MAX)?;
            let allowed = walk.allows_value(value, position)?;
            if allowed || walk.session.state(value) == State::Rigid {
                return Ok(allowed);
            }
            walk.session.other_side = OtherSide::ONCE;
            let unfolded = walk.session.reduce(value, Delta::Some, usize::MAX)?;
            walk.allows(unfolded, position)
        })?;
        self.known.insert((cell, position), allowed);
        Ok(allowed)
    }

    fn allows_value(&mut self, value: Cell, position: Variance) -> Result<bool> {
        let (head, args) = self.session.heap.spine(value);
        let mut parts = self.session.heap.cells(args);
        let variances = match self.session.heap.form(head) {
            Node::Sort(sort) => self
                .session
                .tables
                .sort(sort)
                .levels()
                .all(|level| self.allows_level(level, position)),
            Node::Constant(_, instance) | Node::Levels(instance) => {
                self.allows_instance(instance, None, position)
            }
            Node::Inductive(block, number, instance) => {
                let full =
                    parts.len() == block.0.arity + Entry::arity(&block.family(number).indices);
                self.allows_instance(
                    instance,
                    if full { block.0.variance.as_deref() } else { None },
                    position,
                )
            }
            Node::Constructor(block, number, instance) => {
                let full = parts.len() == block.0.arity + block.constructor(number).arity;
                full && block.0.variance.is_some() || self.allows_instance(instance, None, position)
            }
            Node::Closure(term, env) => match term.kind() {
                Kind::Product(name, domain, body) | Kind::Lambda(name, domain, body) => {
                    let [variable, body] = self.session.open(name, domain, body, env);
                    parts.push(self.session.declared_type(variable));
                    self.allows(
                        body,
                        if let Kind::Product(..) = term.kind() { position } else { Invariant },
                    )?
                }
                _ => false,
            },
            Node::Fix { term, env, .. } => {
                let Kind::Fix(fix) = term.kind() else { return Ok(false) };
                let (variables, inner) = self.session.open_functions(fix, env);
                parts
                    .extend(variables.iter().map(|variable| self.session.declared_type(*variable)));
                parts.extend(fix.functions.iter().map(|f| self.session.share(&f.body, inner)));
                true
            }
            Node::Match { scrutinee, clauses, .. } => {
                self.add_match(scrutinee, clauses, &mut parts)?
            }
            Node::Variable { .. } => true,
            Node::Local { value, .. } => self.allows(value, Invariant)?,
            Node::Apply { .. } | Node::Thunk(..) => self.allows(head, Invariant)?,
            mut other => {
                parts.extend(other.links().into_iter().flatten().map(|part| *part));
                true
            }
        };
        Ok(variances && self.allows_all(&parts)?)
    }

    fn add_match(&mut self, scrutinee: Cell, clauses: Cell, parts: &mut Cells) -> Result<bool> {
        let Some((_, case, env)) = self.session.clauses_of(clauses) else { return Ok(false) };
        let clauses = self.session.clauses(case, env);
        let by_type = case.inductive.family().matched_by_type;
        parts.push(if by_type { self.session.infer(scrutinee)? } else { scrutinee });
        parts.extend_from_slice(&clauses.parameters);
        parts.push(self.session.generic_motive(&clauses));
        for rank in clauses.ranks() {
            let fields = self.session.open_fields(&clauses, rank).arguments;
            parts.push(self.session.branch_at(&clauses, rank, &fields));
        }
        Ok(self.allows_instance(clauses.instance, clauses.block().0.variance.as_deref(), Invariant))
    }
}
