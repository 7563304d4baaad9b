//! What is searched: sorts, symbols, formulas, and predicates defined by clauses.

use std::ops::Index;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::{Arguments, Symbol, Value, Values, Variable};

macro_rules! handles {
    ($($handle:ident in $field:ident: $target:ty,)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $handle(pub u32);

        impl Index<$handle> for Program {
            type Output = $target;

            #[inline]
            fn index(&self, handle: $handle) -> &$target {
                &self.$field[handle.0 as usize]
            }
        }
    )*};
}

handles! {
    FormulaId in formulas: Formula,
    PredicateId in predicates: Predicate,
    ComponentId in components: Component,
}

/// A type of terms. The search ignores it; certificates need it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct SortId(pub u32);

pub(crate) struct SymbolData {
    pub name: String,
    pub arguments: Rc<[SortId]>,
    /// For an infix operator: how tightly it binds, and whether it groups to the right.
    pub infix: Option<(u8, bool)>,
}

/// How `print`, `println` and `printstr` write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Printing {
    Term,
    Line,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Junction {
    And,
    Or,
}

/// A formula, whose terms are templates over the frame of its clause. Each quantified variable
/// has a slot of its own, and `free` lists the slots that a formula uses and does not bind.
#[derive(Clone)]
pub(crate) enum Formula {
    /// With no part, truth.
    And(Rc<[FormulaId]>),
    /// With no part, falsehood.
    Or(Rc<[FormulaId]>),
    Equal(SortId, Value, Value),
    Call(PredicateId, Rc<[Value]>),
    Exists(Variable, SortId, FormulaId),
    Forall {
        bound: Rc<[(Variable, SortId)]>,
        body: FormulaId,
        free: Rc<[Variable]>,
    },
    Implies {
        premise: FormulaId,
        conclusion: FormulaId,
        free: Rc<[Variable]>,
        left: Rc<[Variable]>,
    },
    /// True, and writes a term.
    Print(Printing, Value),
}

/// An argument of the constructor that a clause is in the kernel.
#[derive(Clone)]
pub(crate) enum Field {
    Variable(Variable, SortId, Rc<str>),
    Premise(FormulaId),
}

pub(crate) struct Clause {
    /// The name shown in derivations.
    pub name: Option<String>,
    pub head: Arguments,
    pub fields: Box<[Field]>,
    /// The size of its frame.
    pub slots: u32,
}

impl Clause {
    pub fn premises(&self) -> impl DoubleEndedIterator<Item = FormulaId> {
        self.fields.iter().filter_map(|field| match field {
            Field::Premise(premise) => Some(*premise),
            Field::Variable(..) => None,
        })
    }
}

pub(crate) struct Predicate {
    pub symbol: Symbol,
    /// Whether it was declared coinductive, or inductive, or neither.
    pub coinductive: Option<bool>,
    pub clauses: Vec<Rc<Clause>>,
    pub component: ComponentId,
    /// Whether its atoms go in the table when they have no logic variable.
    pub tabled: bool,
    /// Whether it only holds some of the clauses of another, and is not shown.
    pub auxiliary: bool,
}

/// Predicates that call one another.
pub(crate) struct Component {
    pub members: Rc<[PredicateId]>,
    pub coinductive: bool,
    /// Whether a search of one of them may print.
    pub prints: bool,
}

/// A formula to be solved for some of its variables.
#[derive(Clone)]
pub(crate) struct Goal {
    pub formula: FormulaId,
    pub slots: u32,
    pub variables: Vec<(Variable, SortId, Rc<str>)>,
}

/// How a term that is not written by its symbols is written.
pub(crate) enum Label {
    Word(String),
    Text(String),
}

#[derive(Default)]
pub(crate) struct Program {
    pub symbols: Vec<SymbolData>,
    pub predicates: Vec<Predicate>,
    pub components: Vec<Component>,
    formulas: Vec<Formula>,
    pub labels: FxHashMap<Value, Label>,
    pub notation: super::show::Notation,
}

impl Index<Symbol> for Program {
    type Output = SymbolData;

    fn index(&self, symbol: Symbol) -> &SymbolData {
        &self.symbols[symbol.0 as usize]
    }
}

impl Program {
    pub fn symbol(&mut self, name: &str, arguments: Rc<[SortId]>) -> Symbol {
        self.symbols.push(SymbolData { name: name.into(), arguments, infix: None });
        Symbol(self.symbols.len() as u32 - 1)
    }

    /// A predicate with no clause yet. It cannot be searched before [`Program::stratify`].
    pub fn predicate(&mut self, symbol: Symbol, coinductive: Option<bool>) -> PredicateId {
        let (clauses, component) = (Vec::new(), ComponentId(u32::MAX));
        let (tabled, auxiliary) = (true, false);
        self.predicates.push(Predicate {
            symbol,
            coinductive,
            clauses,
            component,
            tabled,
            auxiliary,
        });
        PredicateId(self.predicates.len() as u32 - 1)
    }

    pub fn add_clause(&mut self, predicate: PredicateId, clause: Clause) {
        self.predicates[predicate.0 as usize].clauses.push(Rc::new(clause));
    }

    pub fn formula(&mut self, formula: Formula) -> FormulaId {
        self.formulas.push(formula);
        FormulaId(self.formulas.len() as u32 - 1)
    }

    /// A conjunction or a disjunction, nested so that no connective has many parts.
    pub fn junction(&mut self, kind: Junction, mut parts: Vec<FormulaId>) -> FormulaId {
        const WIDTH: usize = 8;
        while parts.len() > WIDTH {
            parts = parts.chunks(WIDTH).map(|some| self.junction(kind, some.to_vec())).collect();
        }
        match (kind, &parts[..]) {
            (_, [only]) => *only,
            (Junction::And, _) => self.formula(Formula::And(parts.into())),
            (Junction::Or, _) => self.formula(Formula::Or(parts.into())),
        }
    }

    pub fn forall(
        &mut self,
        values: &Values,
        bound: Rc<[(Variable, SortId)]>,
        body: FormulaId,
    ) -> FormulaId {
        let mut free = self.free_slots(values, &[body]);
        let quantified: FxHashSet<Variable> = bound.iter().map(|(slot, _)| *slot).collect();
        free.retain(|slot| !quantified.contains(slot));
        self.formula(Formula::Forall { bound, body, free: free.into() })
    }

    pub fn implies(&mut self, values: &Values, premise: FormulaId, to: FormulaId) -> FormulaId {
        let left = self.free_slots(values, &[premise]).into();
        let free = self.free_slots(values, &[premise, to]).into();
        self.formula(Formula::Implies { premise, conclusion: to, free, left })
    }

    fn free_slots(&self, values: &Values, formulas: &[FormulaId]) -> Vec<Variable> {
        let (mut formulas, mut terms) = (formulas.to_vec(), Vec::new());
        let mut seen = FxHashSet::default();
        while let Some(formula) = formulas.pop() {
            match &self[formula] {
                Formula::And(parts) | Formula::Or(parts) => formulas.extend(parts.iter()),
                Formula::Equal(_, a, b) => terms.extend([*a, *b]),
                Formula::Call(_, arguments) => terms.extend(arguments.iter()),
                Formula::Print(_, value) => terms.push(*value),
                Formula::Exists(slot, _, body) => {
                    seen.insert(slot.value());
                    formulas.push(*body);
                }
                Formula::Forall { free, .. } | Formula::Implies { free, .. } => {
                    terms.extend(free.iter().map(|slot| slot.value()));
                }
            }
        }
        let mut free = Vec::new();
        while let Some(term) = terms.pop() {
            match term.variable() {
                _ if term.is_ground() || !seen.insert(term) => {}
                Some(slot) => free.push(slot),
                None => terms.extend(values.arguments(term)),
            }
        }
        free
    }

    pub fn name(&self, predicate: PredicateId) -> &str {
        &self[self[predicate].symbol].name
    }

    pub fn sorts(&self, predicate: PredicateId) -> Rc<[SortId]> {
        self[self[predicate].symbol].arguments.clone()
    }
}
