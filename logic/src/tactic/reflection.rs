//! Reading inductive types of the kernel as a program.
//!
//! A predicate or a type of terms is an inductive type at fixed parameters. The parameters of a
//! predicate that come after its last type or function are ordinary arguments.

use std::rc::Rc;

use plumbago_elaborator::terms::{any, instantiate, position, spine};
use plumbago_kernel::{
    Checker, Constructor, Entry, Inductive, Kind, Recursion, Reduction, Sort, Term,
};

use crate::certificate::signature::{Signature, SortInfo};
use crate::certificate::{Data, Expr, Family};
use crate::limits::with_stack;
use crate::search::Engine;
use crate::search::program::{Clause, Field, Formula, FormulaId, PredicateId, SortId};
use crate::search::values::{Symbol, Value, Variable};
use crate::{Error, Fault, Result};

/// How many types and predicates one goal may lead to.
const INSTANCES: usize = 1_000;

pub(super) struct Reflection<'c> {
    checker: &'c Checker,
    /// The goal's context, and after `outer` entries the fields of the clause at hand.
    pub entries: Vec<Entry>,
    outer: u32,
    /// How many entries the sorts and the fixed parameters need.
    pub base: u32,
    pub engine: Engine,
    pub signature: Signature,
    predicates: Vec<(Inductive, Vec<Term>)>,
    /// The terms of the goal that are not built of constructors. Each has a slot.
    pub unknowns: Vec<(Term, SortId)>,
    /// The constructor that is being read, if any.
    clause: Option<Constructor>,
}

fn kernel(error: plumbago_kernel::Error) -> Error {
    Error::from_kernel("the goal", error)
}

impl<'c> Reflection<'c> {
    pub fn new(checker: &'c Checker, engine: Engine, entries: Vec<Entry>) -> Reflection<'c> {
        let (base, signature, predicates, unknowns, clause) = Default::default();
        Reflection {
            checker,
            outer: entries.len() as u32,
            entries,
            base,
            engine,
            signature,
            predicates,
            unknowns,
            clause,
        }
    }

    fn unsupported<T>(&self, what: &str) -> Result<T> {
        Err(Fault::Unsupported.because(match &self.clause {
            Some(constructor) => {
                format!("`{}` is not a first-order Horn clause: it has {what}", constructor.name())
            }
            None => format!("the goal is not first-order: it has {what}"),
        }))
    }

    /// The head normal form of `term`.
    fn head(&self, term: &Term) -> Result<Term> {
        head(self.checker, &self.entries, term)
    }

    fn same(&self, a: &Term, b: &Term) -> Result<bool> {
        match (a.kind(), b.kind()) {
            (Kind::Inductive(a, _), Kind::Inductive(b, _)) => Ok(a == b),
            _ if a.address() == b.address() => Ok(true),
            _ => self.checker.query().with_context(&self.entries).convertible(a, b).map_err(kernel),
        }
    }

    /// Notes that the signature will mention `term`, which must not depend on a clause.
    fn fix(&mut self, term: &Term, what: &str) -> Result<()> {
        let mut needed = 0;
        any(
            term,
            |inner| inner.positions_needed() > 0,
            |inner| {
                needed = needed.max(position(inner).map_or(0, |at| at.0 + 1));
                false
            },
        );
        if needed > self.outer {
            return self.unsupported(what);
        } else if self.signature.sorts.len() + self.predicates.len() > INSTANCES {
            return Err(Fault::Limit
                .because(format!("the goal leads to more than {INSTANCES} types and predicates")));
        }
        self.base = self.base.max(needed);
        Ok(())
    }

    /// The types of the block of `inductive`, which its constructors lie under.
    fn block(inductive: &Inductive) -> Vec<Term> {
        (0..).map_while(|rank| inductive.block().inductive(rank)).map(|it| it.term()).collect()
    }

    fn sort(&mut self, ty: &Term) -> Result<SortId> {
        let ty = self.head(ty)?;
        self.fix(&ty, "a dependent type")?;
        for (known, number) in self.signature.sorts.iter().zip(0..) {
            if self.same(&known.ty, &ty)? {
                return Ok(SortId(number));
            }
        }
        let sort = SortId(self.signature.sorts.len() as u32);
        self.signature.sorts.push(SortInfo { ty: ty.clone(), data: None, inhabitant: None });
        let Some((inductive, parameters)) = as_inductive(&ty) else { return Ok(sort) };
        let constructors: Vec<_> = (0..).map_while(|rank| inductive.constructor(rank)).collect();
        let simple = |constructor: &Constructor| {
            let independent = |(at, field): (usize, &Entry)| {
                (0..at as u32).all(|it| !field.ty.mentions(plumbago_kernel::Index(it)))
            };
            constructor.fields().iter().all(|field| field.value.is_none())
                && constructor.fields().iter().enumerate().all(independent)
        };
        let free = inductive.indices().is_empty()
            && *inductive.sort() != Sort::Prop
            && inductive.projection(0).is_none();
        if free && inductive.eliminates_anywhere() && constructors.iter().all(simple) {
            let mut symbols = Vec::new();
            for constructor in constructors {
                let (mut outer, mut sorts) =
                    ([Self::block(&inductive), parameters.to_vec()].concat(), Vec::new());
                for field in constructor.fields() {
                    sorts.push(with_stack(|| self.sort(&instantiate(&field.ty, &outer)))?);
                    outer.push(ty.clone());
                }
                symbols.push(self.engine.program.symbol(constructor.name().as_str(), sorts.into()));
            }
            self.signature.set_constructors(sort, inductive, parameters.to_vec(), &symbols);
        }
        Ok(sort)
    }

    /// The symbol at the head of `term`, if that is a constructor of `sort`.
    fn symbol(&self, term: &Term, sort: SortId) -> Option<Symbol> {
        let Kind::Constructor(constructor, _) = spine(term).0.kind() else { return None };
        self.signature.sorts[sort.0 as usize].data.as_ref()?.1.get(constructor.rank()).copied()
    }

    fn value(&mut self, term: &Term, sort: SortId) -> Result<Value> {
        if let Some(at) = position(term).filter(|at| at.0 >= self.outer) {
            return Ok(Variable(at.0 - self.outer).value());
        }
        let mut term = term.clone();
        if self.symbol(&term, sort).is_none() {
            term = self
                .checker
                .query()
                .with_context(&self.entries)
                .reduce(&term, Reduction::Full)
                .map_err(kernel)?;
        }
        self.engine.store.values.work += 1;
        self.engine.check_limits(0)?;
        if let Some(symbol) = self.symbol(&term, sort) {
            let (sorts, all) = (self.engine.program[symbol].arguments.clone(), spine(&term).1);
            let fields = all[all.len().saturating_sub(sorts.len())..].iter().zip(sorts.iter());
            let fields: Result<Vec<_>> =
                with_stack(|| fields.map(|(field, sort)| self.value(field, *sort)).collect());
            return Ok(self.engine.store.values.apply(symbol, &fields?));
        } else if position(&term).is_some_and(|at| at.0 >= self.outer) {
            return self.value(&term, sort);
        } else if self.clause.is_some() {
            return self
                .unsupported("a term that is not made of constructors and its own variables");
        }
        for ((known, slot_sort), slot) in self.unknowns.iter().zip(0..) {
            if *slot_sort == sort && self.same(known, &term)? {
                return Ok(Variable(slot).value());
            }
        }
        self.unknowns.push((term, sort));
        Ok(Variable(self.unknowns.len() as u32 - 1).value())
    }

    fn is_proposition(&self, ty: &Term) -> Result<bool> {
        if let Some((inductive, _)) = as_inductive(ty) {
            return Ok(*inductive.sort() == Sort::Prop);
        }
        let sort = self.checker.query().with_context(&self.entries).infer(ty).map_err(kernel)?;
        Ok(matches!(self.head(&sort)?.kind(), Kind::Sort(Sort::Prop)))
    }

    /// An application of an inductive predicate, as a call.
    pub fn atom(&mut self, term: &Term) -> Result<FormulaId> {
        let term = self.head(term)?;
        let Some((inductive, arguments)) =
            as_inductive(&term).filter(|(it, _)| *it.sort() == Sort::Prop)
        else {
            return self.unsupported(
                "a proposition that is no application of an inductive predicate in `Prop`",
            );
        };
        let telescope: Vec<_> =
            inductive.block().parameters().iter().chain(inductive.indices()).collect();
        if telescope.len() != arguments.len() || inductive.projection(0).is_some() {
            return self.unsupported("a predicate with local definitions or primitive projections");
        }
        let types = telescope
            .iter()
            .enumerate()
            .map(|(at, entry)| self.head(&instantiate(&entry.ty, &arguments[..at])));
        let types = types.collect::<Result<Vec<_>>>()?;
        let higher = |ty: &Term| matches!(ty.kind(), Kind::Sort(_) | Kind::Product(..));
        let fixed = types[..inductive.block().parameters().len()]
            .iter()
            .rposition(higher)
            .map_or(0, |last| last + 1);
        let predicate = self.predicate(inductive, &arguments[..fixed], &types[fixed..])?;
        let sorted = arguments[fixed..].iter().zip(self.engine.program.sorts(predicate).to_vec());
        let values = sorted
            .map(|(argument, sort)| self.value(argument, sort))
            .collect::<Result<Rc<[_]>>>()?;
        Ok(self.engine.program.formula(Formula::Call(predicate, values)))
    }

    fn predicate(
        &mut self,
        inductive: Inductive,
        fixed: &[Term],
        types: &[Term],
    ) -> Result<PredicateId> {
        fixed.iter().try_for_each(|it| {
            self.fix(it, "a variable inside a type or a proposition that is a parameter")
        })?;
        for ((known, parameters), number) in self.predicates.iter().zip(0..) {
            let mut pairs = parameters.iter().zip(fixed);
            if *known == inductive
                && parameters.len() == fixed.len()
                && pairs.try_fold(true, |all, (a, b)| Ok::<_, Error>(all && self.same(a, b)?))?
            {
                return Ok(PredicateId(number));
            }
        }
        let sorts = types.iter().map(|ty| self.sort(ty)).collect::<Result<_>>()?;
        let symbol = self.engine.program.symbol(inductive.name().as_str(), sorts);
        let predicate = self
            .engine
            .program
            .predicate(symbol, Some(inductive.block().recursion() == Recursion::Coinductive));
        let leading = inductive.block().parameters().len() - fixed.len();
        let data = Data {
            inductive: inductive.clone(),
            parameters: fixed.iter().cloned().map(Expr::kernel).collect(),
        };
        self.signature.predicates.insert(predicate, Family { data, leading, parts: None });
        self.predicates.push((inductive, fixed.to_vec()));
        Ok(predicate)
    }

    /// Reads the clauses of the predicates met so far, and of all that they call.
    pub fn close(&mut self) -> Result<()> {
        let mut next = 0;
        while let Some((inductive, fixed)) = self.predicates.get(next as usize).cloned() {
            for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
                self.clause = Some(constructor.clone());
                let clause = self.read_clause(PredicateId(next), &constructor, &fixed)?;
                self.engine.program.add_clause(PredicateId(next), clause);
                self.entries.truncate(self.outer as usize);
            }
            next += 1;
        }
        self.find_inhabitants();
        self.engine
            .program
            .stratify(0)
            .map_err(|(_, error)| Fault::Unsupported.because(error.to_string()))
    }

    /// Each field has the slot of its position, the parameters that are arguments first.
    fn read_clause(
        &mut self,
        predicate: PredicateId,
        constructor: &Constructor,
        fixed: &[Term],
    ) -> Result<Clause> {
        let inductive = constructor.inductive();
        let leading = &inductive.block().parameters()[fixed.len()..];
        let (mut outer, mut fields) =
            ([Self::block(&inductive), fixed.to_vec()].concat(), Vec::new());
        for (at, entry) in leading.iter().chain(constructor.fields()).enumerate() {
            if entry.value.is_some() {
                return self.unsupported("a local definition");
            }
            let ty = instantiate(&entry.ty, &outer);
            fields.push(match at >= leading.len() && self.is_proposition(&ty)? {
                true => Field::Premise(self.atom(&ty)?),
                false => Field::Variable(
                    Variable(at as u32),
                    self.sort(&ty)?,
                    entry.name.as_str().into(),
                ),
            });
            outer.push(Term::free(self.entries.len() as u32));
            self.entries.push(Entry::new(entry.name.clone(), ty));
        }
        let mut head: Vec<_> =
            (0..leading.len() as u32).map(|slot| Variable(slot).value()).collect();
        for (index, sort) in
            constructor.indices().iter().zip(&self.engine.program.sorts(predicate)[leading.len()..])
        {
            head.push(self.value(&instantiate(index, &outer), *sort)?);
        }
        let name = Some(constructor.name().to_string());
        Ok(Clause { name, head: head.into(), slots: fields.len() as u32, fields: fields.into() })
    }

    fn find_inhabitants(&mut self) {
        let sorts = &mut self.signature.sorts;
        let build = |sorts: &[SortInfo], at: usize| {
            if sorts[at].inhabitant.is_some() {
                return None;
            }
            sorts[at].data.as_ref()?.1.iter().find_map(|symbol| {
                let fields = self.engine.program[*symbol]
                    .arguments
                    .iter()
                    .map(|it| sorts[it.0 as usize].inhabitant);
                Some((at, *symbol, fields.collect::<Option<Vec<_>>>()?))
            })
        };
        while let Some((at, symbol, fields)) = (0..sorts.len()).find_map(|at| build(sorts, at)) {
            sorts[at].inhabitant = Some(self.engine.store.values.apply(symbol, &fields));
        }
    }
}

/// `term` as an inductive type with no universe variable, and its arguments.
pub(super) fn as_inductive(term: &Term) -> Option<(Inductive, &[Term])> {
    match (spine(term).0.kind(), spine(term).1) {
        (Kind::Inductive(inductive, instance), arguments) if instance.is_empty() => {
            Some((inductive.clone(), arguments))
        }
        _ => None,
    }
}

/// The head normal form of `term`.
pub(super) fn head(checker: &Checker, entries: &[Entry], term: &Term) -> Result<Term> {
    match spine(term).0.kind() {
        Kind::Inductive(..) | Kind::Sort(_) | Kind::Product(..) => Ok(term.clone()),
        _ => checker.query().with_context(entries).reduce(term, Reduction::Head).map_err(kernel),
    }
}
