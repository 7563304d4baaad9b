//! Equality: its lemmas, the freeness of constructors, and rewriting by what case analysis found.
//!
//! Unifying on the left never substitutes in a draft. An eigenvariable keeps its binder and gains
//! a *fact* `x = t`, and a proof is carried along the facts only where the two sides differ.

use std::rc::Rc;

use super::Certifier;
use super::declaration::{ConstructorDraft, FamilyDraft};
use super::expr::{Binder, Binding, Data, Expr, Node, UNUSED, exprs, variables};
use crate::Result;
use crate::limits::with_stack;
use crate::search::program::{Junction, SortId};
use crate::search::values::{Symbol, Value, Variable};

/// For each bound eigenvariable, its value and a proof that it is that.
pub(super) type Facts = rpds::HashTrieMap<Variable, (Value, Expr)>;

/// Leibniz equality on one sort. Its first side is a parameter.
pub(super) struct Equality {
    pub data: Data,
    /// `forall P x y, x = y -> P x -> P y`, and symmetry and transitivity.
    lemmas: Option<[Expr; 3]>,
}

/// A proof of `head from`, as one of `head to`. It is worked out once all witnesses are known.
pub(crate) struct Conversion {
    head: Expr,
    sorts: Rc<[SortId]>,
    from: Vec<Value>,
    to: Vec<Value>,
    proof: Expr,
    facts: Facts,
}

impl Certifier {
    pub(super) fn equality(&mut self, sort: SortId) -> Result<&mut Equality> {
        if let Some(inductive) = self.output.target.equality.clone() {
            let data = Data { inductive, parameters: vec![self.signature.ty(sort)] };
            return Ok(self
                .cache
                .equalities
                .entry(sort)
                .or_insert(Equality { data, lemmas: None }));
        }
        if !self.cache.equalities.contains_key(&sort) {
            let (x, ty) = (self.local('x'), self.signature.ty(sort));
            let name = self.output.name("Equal_refl");
            let constructors =
                vec![ConstructorDraft { name, fields: vec![], indices: vec![x.into()] }];
            let family = FamilyDraft {
                name: self.output.name("Equal"),
                indices: vec![ty.clone()],
                constructors,
            };
            let data = self.inductive(&[(x, ty)], family)?;
            self.cache.equalities.insert(sort, Equality { data, lemmas: None });
        }
        self.cache.equalities.get_mut(&sort).ok_or_else(super::replay_failed)
    }

    pub(super) fn equal(
        &mut self,
        sort: SortId,
        a: impl Into<Expr>,
        b: impl Into<Expr>,
    ) -> Result<Expr> {
        Ok(self.equality(sort)?.data.ty([a.into(), b.into()]))
    }

    pub(super) fn reflexivity(&mut self, sort: SortId, a: impl Into<Expr>) -> Result<Expr> {
        Ok(self.equality(sort)?.data.construct(0, [a.into()]))
    }

    fn equality_lemmas(&mut self, sort: SortId) -> Result<[Expr; 3]> {
        let Equality { data, lemmas: None } = self.equality(sort)? else {
            return self.equality(sort)?.lemmas.clone().ok_or_else(super::replay_failed);
        };
        let (data, ty) = (data.clone(), self.signature.ty(sort));
        let [p, x, y, z, e, h] = ['P', 'x', 'x', 'x', 'h', 'h'].map(|letter| self.local(letter));
        let [vx, vy, vz] = [x, y, z].map(|binder| (binder, ty.clone()));
        let eq = |a: Binder, b: Binder| data.ty([a.into(), b.into()]);
        let holds = |a: Binder| Expr::from(p).apply([a.into()]);
        let along = |from: Binder, motive, base| {
            data.at([from.into()]).case(e.into(), &[z], motive, vec![(vec![], base)])
        };
        let mut state = |name, bindings: &[Binding], claim: Expr, proof: Expr| {
            self.theorem(name, claim.products(bindings), proof.lambdas(bindings))
        };
        let property = (p, ty.clone().arrow(Expr::prop()));
        let bindings = [property, vx.clone(), vy.clone(), (e, eq(x, y)), (h, holds(x))];
        let subst = state("Equal_subst", &bindings, holds(y), along(x, holds(z), h.into()))?;
        let proof = along(x, eq(z, x), data.construct(0, [x.into()]));
        let sym = state("Equal_sym", &bindings[1..4], eq(y, x), proof)?;
        let bindings = [vx, vy, vz, (h, eq(x, y)), (e, eq(y, z))];
        let trans = state("Equal_trans", &bindings, eq(x, z), along(y, eq(x, z), h.into()))?;
        Ok(self.equality(sort)?.lemmas.insert([subst, sym, trans]).clone())
    }

    /// A proof of `property b` from proofs of `a = b` and `property a`.
    pub(super) fn substitute(
        &mut self,
        sort: SortId,
        property: Expr,
        [a, b]: [Expr; 2],
        [e, h]: [Expr; 2],
    ) -> Result<Expr> {
        Ok(self.equality_lemmas(sort)?[0].apply([property, a, b, e, h]))
    }

    pub(super) fn symmetry(
        &mut self,
        sort: SortId,
        sides: [Value; 2],
        proof: Expr,
    ) -> Result<Expr> {
        Ok(self.equality_lemmas(sort)?[1].apply(exprs(&sides).into_iter().chain([proof])))
    }

    pub(super) fn transitivity(
        &mut self,
        sort: SortId,
        terms: [Value; 3],
        proofs: [Expr; 2],
    ) -> Result<Expr> {
        Ok(self.equality_lemmas(sort)?[2].apply(exprs(&terms).into_iter().chain(proofs)))
    }

    /// A match on a term of `sort`, of the type `motive` under a binder for that term.
    pub(super) fn analyse(
        &mut self,
        sort: SortId,
        scrutinee: Expr,
        (bound, motive): (Binder, Expr),
        mut branch: impl FnMut(&mut Self, Symbol, &[Binder]) -> Result<Expr>,
    ) -> Result<Expr> {
        let (data, symbols) =
            self.signature.sorts[sort.0 as usize].data.clone().ok_or_else(super::replay_failed)?;
        let branches = symbols.iter().map(|symbol| {
            let fields: Vec<_> =
                self.engine.program[*symbol].arguments.iter().map(|_| self.local('x')).collect();
            branch(self, *symbol, &fields).map(|body| (fields, body))
        });
        let branches = branches.collect::<Result<_>>()?;
        Ok(Expr::new(Node::Match { data, scrutinee, motive: (vec![bound], motive), branches }))
    }

    /// Falsity, from a proof that two terms with different heads are equal.
    pub(super) fn clash(&mut self, sort: SortId, [a, b]: [Value; 2], proof: Expr) -> Result<Expr> {
        let symbol = self.engine.store.values.symbol(a);
        if !self.cache.recognisers.contains_key(&symbol) {
            let (x, ty) = (self.local('x'), self.signature.ty(sort));
            let body = self.analyse(sort, x.into(), (UNUSED, Expr::prop()), |this, other, _| {
                Ok(this
                    .junction(if other == symbol { Junction::And } else { Junction::Or }, vec![])?
                    .ty([]))
            })?;
            let name = format!("is_{}", self.engine.program[symbol].name);
            let test =
                self.define(&name, ty.clone().arrow(Expr::prop()), body.lambdas(&[(x, ty)]))?;
            self.cache.recognisers.insert(symbol, test);
        }
        let (test, trivial) = (self.cache.recognisers[&symbol].clone(), self.trivial()?);
        self.substitute(sort, test, [a.into(), b.into()], [proof, trivial])
    }

    /// That the arguments `at` of two terms with one head are equal, if the terms are.
    pub(super) fn injection(
        &mut self,
        sort: SortId,
        [a, b]: [Value; 2],
        at: usize,
        proof: Expr,
    ) -> Result<Expr> {
        let symbol = self.engine.store.values.symbol(a);
        if !self.cache.injections.contains_key(&(symbol, at)) {
            let sorts = self.engine.program[symbol].arguments.clone();
            let [xs, ys] = [self.locals(&sorts), self.locals(&sorts)];
            let head = Expr::kernel(self.signature.symbols[&symbol].clone());
            let sides = [&xs, &ys].map(|side| head.apply(variables(side)));
            let (z, e) = (self.local('x'), self.local('h'));
            let property =
                self.analyse(sort, z.into(), (UNUSED, Expr::prop()), |this, other, fields| {
                    if other == symbol {
                        this.equal(sorts[at], xs[at].0, fields[at])
                    } else {
                        this.falsity()
                    }
                })?;
            let property = property.lambdas(&[(z, self.signature.ty(sort))]);
            let given = (e, self.equal(sort, sides[0].clone(), sides[1].clone())?);
            let (same, claim) = (
                self.reflexivity(sorts[at], xs[at].0)?,
                self.equal(sorts[at], xs[at].0, ys[at].0)?,
            );
            let body = self.substitute(sort, property, sides, [e.into(), same])?;
            let bindings = [xs, ys, vec![given]].concat();
            let name = format!("injective_{}", self.engine.program[symbol].name);
            let lemma = self.theorem(&name, claim.products(&bindings), body.lambdas(&bindings))?;
            self.cache.injections.insert((symbol, at), lemma);
        }
        let arguments = [a, b].map(|side| exprs(self.engine.store.values.arguments(side))).concat();
        Ok(self.cache.injections[&(symbol, at)].apply(arguments.into_iter().chain([proof])))
    }

    /// A proof of `head to` from one of `head from`, which the present facts make equal.
    pub(super) fn convert(
        &self,
        head: Expr,
        sorts: Rc<[SortId]>,
        [from, to]: [&[Value]; 2],
        proof: Expr,
    ) -> Expr {
        if from == to {
            return proof;
        }
        let (from, to, facts) = (from.to_vec(), to.to_vec(), self.draft.facts.clone());
        Expr::new(Node::Convert(Box::new(Conversion { head, sorts, from, to, proof, facts })))
    }

    /// A proof of `a = b`, which the present facts make true.
    pub(super) fn equation(&mut self, sort: SortId, a: Value, b: Value) -> Result<Expr> {
        let (head, same) = (self.equality(sort)?.data.ty([a.into()]), self.reflexivity(sort, a)?);
        Ok(self.convert(head, [sort].into(), [&[a], &[b]], same))
    }

    pub(super) fn apply_conversion(&mut self, conversion: &Conversion) -> Result<Expr> {
        let Conversion { head, sorts, from, to, proof, facts } = conversion;
        let mut settle =
            |all: &[Value]| all.iter().map(|it| self.settle(*it)).collect::<Result<Vec<_>>>();
        let (from, to) = (settle(from)?, settle(to)?);
        self.rewrite_arguments(
            &|arguments| head.apply(arguments),
            sorts,
            [&from, &to],
            proof.clone(),
            facts,
        )
    }

    /// Turns a proof of `claim(from)` into one of `claim(to)`, an argument at a time.
    fn rewrite_arguments(
        &mut self,
        claim: &dyn Fn(Vec<Expr>) -> Expr,
        sorts: &[SortId],
        [from, to]: [&[Value]; 2],
        mut proof: Expr,
        facts: &Facts,
    ) -> Result<Expr> {
        for at in (0..from.len()).filter(|at| from[*at] != to[*at]) {
            let hole = self.local('x');
            let property =
                claim([exprs(&to[..at]), vec![hole.into()], exprs(&from[at + 1..])].concat());
            let property = property.lambdas(&[(hole, self.signature.ty(sorts[at]))]);
            let equal = with_stack(|| self.equate(sorts[at], from[at], to[at], facts))?;
            proof = self.substitute(
                sorts[at],
                property,
                [from[at].into(), to[at].into()],
                [equal, proof],
            )?;
        }
        Ok(proof)
    }

    /// A proof of `a = b` from `facts`, for two settled terms that differ.
    fn equate(&mut self, sort: SortId, a: Value, b: Value, facts: &Facts) -> Result<Expr> {
        self.tick()?;
        let fact = |value: Value| value.variable().and_then(|x| Some((x, facts.get(&x)?.clone())));
        // The younger variable first: it may be bound to the other.
        let known = [fact(a), fact(b)].into_iter().flatten().max_by_key(|(variable, _)| *variable);
        if let Some((variable, (value, proof))) = known {
            let (value, other) = (self.settle(value)?, if variable.value() == a { b } else { a });
            let mut proof = proof;
            if value != other {
                let rest = with_stack(|| self.equate(sort, value, other, facts))?;
                proof = self.transitivity(sort, [variable.value(), value, other], [proof, rest])?;
            }
            return if variable.value() == a {
                Ok(proof)
            } else {
                self.symmetry(sort, [b, a], proof)
            };
        }
        let values = &self.engine.store.values;
        if a.variable().or(b.variable()).is_some() || values.symbol(a) != values.symbol(b) {
            return Err(super::replay_failed());
        }
        let (symbol, [from, to]) =
            (values.symbol(a), [a, b].map(|side| values.arguments(side).to_vec()));
        let head = Expr::kernel(self.signature.symbols[&symbol].clone());
        let (left, same) = (self.equality(sort)?.data.ty([a.into()]), self.reflexivity(sort, a)?);
        let sorts = self.engine.program[symbol].arguments.clone();
        self.rewrite_arguments(
            &|arguments| left.apply([head.apply(arguments)]),
            &sorts,
            [&from, &to],
            same,
            facts,
        )
    }
}
