//! The clause index, reflected in the kernel, so that inverting an atom does not cost a branch for
//! every clause of a large predicate.
//!
//! The clauses that are ground at one argument are split by that term into small families, the
//! *leaves*. `select` is a decision tree from a term to its leaf, and one lemma shows that
//! `p t̄` implies `select tᵢ t̄`, or else the family of the clauses that are not ground there.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::expr::{Binding, Data, Expr, UNUSED, binders, exprs, variables};
use super::family::Family;
use super::proposition::View;
use super::{Certifier, replay_failed};
use crate::Result;
use crate::limits::with_stack;
use crate::search::program::{Junction, PredicateId, SortId};
use crate::search::values::{Symbol, Value};

/// With no more ground clauses than this, a predicate is inverted as it stands.
const DIRECT: usize = 16;

/// A family without the parameters of a view, and the clauses that it has.
type Leaf = (Data, Rc<[u32]>);

enum Decision {
    Leaf(Leaf),
    /// On the head of the next subterm, in preorder. A head that is absent has no clause.
    Split(FxHashMap<Symbol, usize>),
}

pub(super) struct Index {
    /// The root is the last.
    decisions: Vec<Decision>,
    empty: Leaf,
    others: Option<Leaf>,
    lemma: Expr,
}

/// A proof of an atom, as one of the disjunction of some families, or of the only one.
pub(super) struct Narrowed {
    pub arguments: Vec<Value>,
    pub proof: Expr,
    pub leaves: Vec<(Family, Rc<[u32]>)>,
}

/// A clause, and the subterms of its key that have not been looked at, the next last.
type Key = (u32, Vec<Value>);

struct Builder<'v> {
    predicate: PredicateId,
    parameters: Vec<Binding>,
    view: Option<&'v View>,
    /// The type of a leaf.
    arity: Expr,
    decisions: Vec<Decision>,
    /// For each clause, its leaf and its rank there.
    homes: FxHashMap<u32, (Data, usize)>,
}

impl Certifier {
    pub(super) fn narrow(
        &mut self,
        predicate: PredicateId,
        arguments: &[Value],
        proof: Expr,
    ) -> Result<Narrowed> {
        let (family, mut arguments) = (self.family(predicate), arguments.to_vec());
        let Some((at, key)) = self.best_key(predicate, &arguments) else {
            let clauses = (0..self.engine.program[predicate].clauses.len() as u32).collect();
            return Ok(Narrowed { arguments, proof, leaves: vec![(family, clauses)] });
        };
        let view =
            self.view().filter(|view| view.component == self.engine.program[predicate].component);
        let invariants = view.map(|view| view.invariants.clone()).unwrap_or_default();
        let name = (predicate, at, !invariants.is_empty());
        if !self.cache.indexes.contains_key(&name) {
            let index = self.build_index(name)?;
            self.cache.indexes.insert(name, index);
        }
        let written = arguments.clone();
        arguments[at] = key;
        let proof = self.convert(
            family.data.ty([]),
            self.engine.program.sorts(predicate),
            [&written, &arguments],
            proof,
        );
        let index = &self.cache.indexes[&name];
        let proof =
            index.lemma.apply([invariants.clone(), exprs(&arguments), vec![proof]].concat());
        let leaves = [self.leaf(index, key)].into_iter().chain(&index.others);
        let leaves = leaves
            .map(|(data, clauses)| (Family::from(data.at(invariants.clone())), clauses.clone()));
        Ok(Narrowed { arguments, proof, leaves: leaves.collect() })
    }

    /// The ground argument that tells most clauses apart, if that is worth an index.
    fn best_key(&mut self, predicate: PredicateId, arguments: &[Value]) -> Option<(usize, Value)> {
        let clauses = &self.engine.program[predicate].clauses;
        if clauses.len() <= DIRECT {
            return None;
        }
        let counts = self.cache.key_counts.entry(predicate).or_insert_with(|| {
            let keys =
                |at: usize| clauses.iter().map(move |it| it.head[at]).filter(|it| it.is_ground());
            let distinct = |at| keys(at).collect::<rustc_hash::FxHashSet<_>>().len();
            (0..arguments.len())
                .map(|at| if keys(at).count() > DIRECT { distinct(at) } else { 0 })
                .collect()
        });
        let store = &mut self.engine.store;
        let usable = (0..arguments.len())
            .filter(|at| counts[*at] > 1 && !store.mentions(&arguments[*at..=*at], |_, _| true));
        let at = usable.min_by_key(|at| std::cmp::Reverse(counts[*at]))?;
        Some((at, store.resolve(arguments[at])))
    }

    fn leaf<'i>(&self, index: &'i Index, key: Value) -> &'i Leaf {
        let (values, mut pending) = (&self.engine.store.values, vec![key]);
        let mut decision = index.decisions.last();
        while let (Some(Decision::Split(children)), Some(term)) = (decision, pending.pop()) {
            decision = children.get(&values.symbol(term)).map(|child| &index.decisions[*child]);
            pending.extend(values.arguments(term).iter().rev());
        }
        if let Some(Decision::Leaf(leaf)) = decision { leaf } else { &index.empty }
    }

    fn declare_leaf(&mut self, builder: &mut Builder, clauses: Vec<u32>) -> Result<Leaf> {
        let name =
            self.output.name(&format!("{}_part", self.engine.program.name(builder.predicate)));
        let draft =
            self.draft(builder.predicate, clauses.iter().copied(), (name, vec![]), builder.view)?;
        let data = self.inductive(&builder.parameters, draft)?;
        builder.homes.extend(
            clauses.iter().enumerate().map(|(rank, number)| (*number, (data.clone(), rank))),
        );
        Ok((data, clauses.into()))
    }

    /// The decision tree for `keys`, whose subterms are bound to `pending`.
    fn decide(
        &mut self,
        builder: &mut Builder,
        empty: &Expr,
        keys: Vec<Key>,
        mut pending: Vec<(Expr, SortId)>,
    ) -> Result<Expr> {
        self.tick()?;
        if keys.iter().all(|(_, rest)| *rest == keys[0].1) {
            let leaf =
                self.declare_leaf(builder, keys.iter().map(|(number, _)| *number).collect())?;
            let head = leaf.0.ty([]);
            builder.decisions.push(Decision::Leaf(leaf));
            return Ok(head);
        }
        let mut parts = FxHashMap::<Symbol, Vec<Key>>::default();
        for (number, mut rest) in keys {
            let (values, term) = (&self.engine.store.values, rest.pop().ok_or_else(replay_failed)?);
            rest.extend(values.arguments(term).iter().rev());
            parts.entry(values.symbol(term)).or_default().push((number, rest));
        }
        let ((scrutinee, sort), mut children) =
            (pending.pop().ok_or_else(replay_failed)?, FxHashMap::default());
        let tree = self.analyse(
            sort,
            scrutinee,
            (UNUSED, builder.arity.clone()),
            |this, symbol, fields| {
                let Some(keys) = parts.remove(&symbol) else { return Ok(empty.clone()) };
                let sorts = this.engine.program[symbol].arguments.clone();
                let fields =
                    fields.iter().map(|field| Expr::from(*field)).zip(sorts.iter().copied());
                let pending = pending.iter().cloned().chain(fields.rev()).collect();
                let tree = with_stack(|| this.decide(builder, empty, keys, pending))?;
                children.insert(symbol, builder.decisions.len() - 1);
                Ok(tree)
            },
        )?;
        builder.decisions.push(Decision::Split(children));
        Ok(tree)
    }

    fn build_index(
        &mut self,
        (predicate, at, annotated): (PredicateId, usize, bool),
    ) -> Result<Index> {
        let (component, sorts) =
            (self.engine.program[predicate].component, self.engine.program.sorts(predicate));
        let (mut parameters, mut view, mut source) =
            (Vec::new(), None, self.signature.predicates[&predicate].clone());
        if annotated {
            parameters = self.invariant_parameters(component);
            let (locals, families) = self.annotated(component, variables(&parameters))?;
            (view, source) =
                (Some(locals), Family::from(families[self.position(predicate)].clone()));
        }
        let (locals, key) = (self.locals(&sorts), self.locals(&sorts[at..=at]));
        let (invariants, arguments) = (variables(&parameters), variables(&locals));
        let arity = Expr::prop().products(&[parameters.clone(), locals.clone()].concat());
        let (decisions, homes) = Default::default();
        let mut builder =
            Builder { predicate, parameters, view: view.as_ref(), arity, decisions, homes };

        let clauses = self.engine.program[predicate].clauses.clone();
        let keys = clauses.iter().zip(0..).map(|(clause, number)| (number, vec![clause.head[at]]));
        let (keys, others): (Vec<Key>, Vec<Key>) = keys.partition(|(_, key)| key[0].is_ground());
        let others: Vec<u32> = others.into_iter().map(|(number, _)| number).collect();
        let others =
            (!others.is_empty()).then(|| self.declare_leaf(&mut builder, others)).transpose()?;
        let empty = self.declare_leaf(&mut builder, vec![])?;
        let tree =
            self.decide(&mut builder, &empty.0.ty([]), keys, vec![(key[0].0.into(), sorts[at])])?;
        let name = self.engine.program.name(predicate).to_owned();
        let select = self.define(
            &format!("{name}_select"),
            builder.arity.clone().products(&key),
            tree.lambdas(&key),
        )?;

        // What is claimed of some arguments; with other clauses, as a disjunction.
        let claim = |this: &mut Self, arguments: &[Expr]| -> Result<(Expr, Option<Data>)> {
            let all = [&invariants, arguments].concat();
            let selected = select.apply([arguments[at].clone()]).apply(all.clone());
            let Some((others, _)) = &others else { return Ok((selected, None)) };
            let either = this.junction(Junction::Or, vec![selected, others.ty(all)])?;
            Ok((either.ty([]), Some(either)))
        };
        let leading: Vec<Value> =
            locals[..source.leading].iter().filter_map(|(binder, _)| binder.value()).collect();
        let mut branches = Vec::new();
        for (clause, number) in clauses.iter().zip(0..) {
            let (frame, fields) = self.open_clause(clause, &leading);
            let given =
                exprs(&leading).into_iter().chain(fields.iter().map(|field| Expr::from(*field)));
            let (leaf, rank) = &builder.homes[&number];
            let proof = leaf.at(invariants.clone()).construct(*rank, given);
            let head = exprs(&self.instantiate(&clause.head, &frame));
            let side = usize::from(!clause.head[at].is_ground());
            branches.push((
                fields,
                claim(self, &head)?.1.map_or(proof.clone(), |it| it.construct(side, [proof])),
            ));
        }
        let (given, claim) =
            ((self.local('h'), source.data.ty(arguments.clone())), claim(self, &arguments)?.0);
        let motive = (&binders(&locals[source.leading..])[..], claim.clone());
        let proof = self.clause_cases(&source, &leading, given.0.into(), motive, branches);
        let bindings = [builder.parameters, locals, vec![given]].concat();
        let lemma = self.theorem(
            &format!("{name}_selected"),
            claim.products(&bindings),
            proof.lambdas(&bindings),
        )?;
        Ok(Index { decisions: builder.decisions, empty, others, lemma })
    }
}
