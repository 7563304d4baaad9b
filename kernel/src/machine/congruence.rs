//! The congruence rules of conversion: equal heads under the same eliminations of equal things.
//!
//! These rules hold for any two terms, reduced or not. They are complete for weak head normal forms.

use super::goal::Goal;
use super::goal::Relation::{self, Equal};
use super::heap::{Args, Cell, Env, InstanceId, Node, State};
use super::reduction::function;
use super::session::Session;
use crate::primitive::compute::same_float;
use crate::syntax::global::Body;
use crate::{Block, Constraint, Kind, Match, Order, Result, Sort, Term, Variance};

impl<'a> Session<'a> {
    /// Whether two cells are the same, or the same term with the same values for its variables.
    #[inline]
    pub(super) fn identical(&self, [left, right]: [Cell; 2]) -> bool {
        left == right
            || match (self.heap.form(left), self.heap.form(right)) {
                (Node::Thunk(a, left), Node::Thunk(b, right))
                | (Node::Closure(a, left), Node::Closure(b, right)) => {
                    self.same_closure((a, left), (b, right), 0)
                }
                _ => false,
            }
    }

    /// The same for two terms that lie `under` some binders.
    #[inline]
    pub(super) fn same_closure(
        &self,
        (a, left): (&Term, Env),
        (b, right): (&Term, Env),
        under: u32,
    ) -> bool {
        let summary = a.summary();
        if a.address() != b.address()
            || self.is_plain()
            || summary.level_variables() && self.heap.levels(left) != self.heap.levels(right)
        {
            return false;
        }
        let (mut envs, mut used) = ([left, right], summary.used as i64 >> under.min(63));
        for _ in under..summary.bound {
            match envs.map(|env| self.heap[env.0]) {
                _ if envs[0] == envs[1] => break,
                [
                    Node::Bind { value: a, next: left, .. },
                    Node::Bind { value: b, next: right, .. },
                ] if used & 1 == 0 || self.heap.resolve(a) == self.heap.resolve(b) => {
                    (envs, used) = ([left, right], used >> 1);
                }
                _ => return false,
            }
        }
        true
    }

    /// The argument whose value a fixpoint or a primitive operation waits for.
    #[inline]
    pub(super) fn principal_argument(&self, head: Cell, args: Args) -> Option<usize> {
        let args = &self.heap[args];
        match self.heap[head] {
            Node::Fix { term, index, .. } => {
                function(term, index)?.decreasing.filter(|at| *at < args.len())
            }
            Node::Constant(constant, _) => match &constant.0.body {
                Body::Operation(operation) if args.len() >= operation.primitive.arity() => {
                    operation.primitive.operands().find(|at| !self.is_literal(args[*at]))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Adds the goals that show `goal` by congruence, or says that its sides differ in shape.
    pub(super) fn compare_spines(&mut self, goal: Goal) -> Result<bool> {
        let first = self.goals.len();
        let same = self.descend(goal)?;
        // Coq's order: the outermost elimination first, and arguments from the last.
        self.goals[first..].reverse();
        Ok(same)
    }

    /// Adds the goals in the order in which they are to be tried.
    fn descend(&mut self, Goal { mut sides, mut relation, .. }: Goal) -> Result<bool> {
        loop {
            let [left, right] = sides.map(|side| self.heap.resolve(side));
            sides = match (self.heap.form(left), self.heap.form(right)) {
                _ if left == right => return Ok(true),
                (
                    Node::Apply { head: f, args: xs, state },
                    Node::Apply { head: g, args: ys, .. },
                ) => {
                    if xs.len != ys.len {
                        return Ok(false);
                    }
                    let proofs = self.proofs_of_head(f)?;
                    let unused = self.unused_arguments(f, xs.len);
                    let principal = self.principal_argument(f, xs).filter(|at| !proofs.has(*at));
                    // A computation takes the last field last, as that is where lists go on.
                    let forwards = state == State::Rigid && self.heap.is_collected();
                    let count = xs.len as usize;
                    for at in (0..count).map(|at| if forwards { at } else { count - 1 - at }) {
                        if Some(at) != principal && !proofs.has(at) && !unused.has(at) {
                            self.require(self.heap[xs][at], self.heap[ys][at], Equal);
                        }
                    }
                    let heads = self.compare_heads([f, g], [left, right], count, relation)?;
                    match (heads, principal) {
                        (None, _) => [f, g],
                        (Some(true), Some(at)) => [self.heap[xs][at], self.heap[ys][at]],
                        (Some(same), _) => return Ok(same),
                    }
                }
                (
                    Node::Project { block: a, number: i, record: r, .. },
                    Node::Project { block: b, number: j, record: s, .. },
                ) if a == b && i == j => [r, s],
                (
                    Node::Match { scrutinee: s, clauses: a, .. },
                    Node::Match { scrutinee: t, clauses: b, .. },
                ) => {
                    let (Some(a), Some(b)) = (self.clauses_of(a), self.clauses_of(b)) else {
                        return Ok(false);
                    };
                    if !self.compare_clauses((a.1, a.2), (b.1, b.2)) {
                        return Ok(false);
                    }
                    let (family, theory) =
                        (a.1.inductive.family(), self.checker.environment.theory());
                    let instance = self.tables.instantiate(&a.1.instance, self.heap.levels(a.2));
                    if self.is_strict(family.sort.quality(), instance)
                        || theory.irrelevant_arguments && family.sort == Sort::Prop
                    {
                        return self.compare_proofs([s, t]);
                    }
                    [s, t]
                }
                _ => return Ok(self.compare_heads(sides, sides, 0, relation)? == Some(true)),
            };
            relation = Equal;
        }
    }

    /// Compares the `heads` of `sides`, which have `count` arguments; `None` if they are not heads.
    fn compare_heads(
        &mut self,
        heads: [Cell; 2],
        sides: [Cell; 2],
        count: usize,
        relation: Relation,
    ) -> Result<Option<bool>> {
        let [left, right] = heads.map(|head| self.heap.resolve(head));
        Ok(Some(match (self.heap[left], self.heap[right]) {
            _ if left == right => true,
            (Node::Sort(a), Node::Sort(b)) => {
                let (a, b) = (self.tables.sort(a), self.tables.sort(b));
                self.order.includes(a, b) && (relation != Equal || self.order.includes(b, a))
            }
            // As in `compare_rigid`: only an elaborator's questions have metavariables.
            #[cfg(feature = "partial")]
            (Node::Closure(a, _), Node::Closure(b, _)) if a.has_metas() => {
                use crate::Kind::Hole;
                matches!((a.kind(), b.kind()), (Hole(a, _), Hole(b, _)) if a == b)
            }
            // The level of `array A` is irrelevant.
            (Node::Constant(a, u), Node::Constant(b, v)) if a == b => {
                matches!(a.0.body, Body::BuiltinType) && count == 1
                    || self.compare_instances([u, v], None, Equal)
            }
            (Node::Inductive(a, i, u), Node::Inductive(b, j, v)) if a == b && i == j => {
                let full = count == a.0.arity + crate::Entry::arity(&a.family(i).indices);
                let variance = if full { a.0.variance.as_deref() } else { None };
                self.compare_instances([u, v], variance, relation)
                    || !full && self.expand_cumulative(a, sides, relation)?
            }
            // Constructors of a cumulative type are equal at a common supertype.
            (Node::Constructor(a, i, u), Node::Constructor(b, j, v)) if a == b && i == j => {
                let full = count == a.0.arity + a.constructor(i).arity;
                full && a.0.variance.is_some() && self.same_qualities([u, v])
                    || self.compare_instances([u, v], None, Equal)
                    || !full && self.expand_cumulative(a, sides, Equal)?
            }
            (Node::Fix { term: a, env: e, index: i }, Node::Fix { term: b, env: f, index: j }) => {
                i == j && self.compare_fixpoints((a, e), (b, f))
            }
            (Node::Int(a), Node::Int(b)) => a == b,
            (Node::Float(a), Node::Float(b)) => same_float(a, b),
            (Node::String(a), Node::String(b)) => self.heap[a] == self.heap[b],
            // The level of an array literal is irrelevant, as that of its type is.
            (Node::Levels(_), Node::Levels(_)) => true,
            (Node::Array { len: m, .. }, Node::Array { len: n, .. }) if m != n => false,
            (Node::Array { tree: a, details: b, .. }, Node::Array { tree: c, details: d, .. })
            | (Node::Pair(a, b), Node::Pair(c, d)) => {
                self.require(a, c, Equal);
                self.require(b, d, Equal);
                true
            }
            _ => return Ok(None),
        }))
    }

    /// Variance speaks of full applications, so partial ones are compared at one more argument.
    fn expand_cumulative(&mut self, block: &Block, sides: [Cell; 2], by: Relation) -> Result<bool> {
        if block.0.variance.is_none() {
            return Ok(false);
        }
        let Some(domain) = self.retype_domain(sides[0])? else { return Ok(false) };
        let variable = self.unnamed(domain);
        let [left, right] = sides.map(|side| self.apply(side, &[variable]));
        self.require(left, right, by);
        Ok(true)
    }

    fn compare_instances(
        &self,
        [left, right]: [InstanceId; 2],
        variance: Option<&[Variance]>,
        relation: Relation,
    ) -> bool {
        let (lower, upper) = (self.tables.instance(left), self.tables.instance(right));
        let related = |at: usize| match variance.and_then(|all| all.get(at)) {
            Some(Variance::Irrelevant) => true,
            Some(Variance::Covariant) if relation != Equal => {
                self.order.holds(Constraint(lower[at], Order::AtMost, upper[at]))
            }
            _ => self.order.holds(Constraint(lower[at], Order::Equal, upper[at])),
        };
        left == right
            || self.same_qualities([left, right])
                && lower.len() == upper.len()
                && (0..lower.len()).all(related)
    }

    /// Qualities have no variance.
    fn same_qualities(&self, [left, right]: [InstanceId; 2]) -> bool {
        self.tables.instance(left).qualities() == self.tables.instance(right).qualities()
    }

    fn compare_clauses(
        &mut self,
        (a, left): (&'a Match, Env),
        (b, right): (&'a Match, Env),
    ) -> bool {
        if a.inductive != b.inductive || a.branches.len() != b.branches.len() {
            return false;
        }
        let same = |session: &Self, (s, under): (&Term, u32), (t, _): (&Term, u32)| {
            session.same_closure((s, left), (t, right), under)
        };
        let instances = [(a, left), (b, right)]
            .map(|(case, env)| self.tables.instantiate(&case.instance, self.heap.levels(env)));
        if instances[0] == instances[1]
            && a.clauses().zip(b.clauses()).all(|(s, t)| same(self, s, t))
        {
            return true;
        }
        if !self.compare_instances(instances, a.inductive.block.0.variance.as_deref(), Equal) {
            return false;
        }
        let (left, right) = (self.clauses(a, left), self.clauses(b, right));
        for (s, t) in left.parameters.iter().zip(&right.parameters).rev() {
            self.require(*s, *t, Equal);
        }
        let (indices, matched) = self.open_motive(&left);
        let [s, t] = [&left, &right].map(|clauses| self.motive_at(clauses, &indices, matched));
        self.require(s, t, Equal);
        for rank in left.ranks().rev() {
            let fields = self.open_fields(&left, rank).arguments;
            let [s, t] = [&left, &right].map(|clauses| self.branch_at(clauses, rank, &fields));
            self.require(s, t, Equal);
        }
        true
    }

    fn compare_fixpoints(
        &mut self,
        (a, left): (&'a Term, Env),
        (b, right): (&'a Term, Env),
    ) -> bool {
        if self.same_closure((a, left), (b, right), 0) {
            return true;
        }
        let (Kind::Fix(a), Kind::Fix(b)) = (a.kind(), b.kind()) else { return false };
        if !a.recurses_like(b) {
            return false;
        }
        let (variables, inner_left) = self.open_functions(a, left);
        let inner_right = self.heap.bind_all(right, &variables);
        for (variable, other) in variables.iter().zip(&b.functions) {
            let other = self.delay(&other.ty, right);
            self.require(self.declared_type(*variable), other, Equal);
        }
        for (f, g) in a.functions.iter().zip(&b.functions) {
            let (f, g) = (self.delay(&f.body, inner_left), self.delay(&g.body, inner_right));
            self.require(f, g, Equal);
        }
        true
    }

    /// Two irrelevant proofs are equal only if they prove the same thing.
    fn compare_proofs(&mut self, [left, right]: [Cell; 2]) -> Result<bool> {
        let (Some(left), Some(right)) = (self.retype(left)?, self.retype(right)?) else {
            return Ok(false);
        };
        self.require(left, right, Equal);
        Ok(true)
    }
}
