//! From the kernel's names and terms back to those of a `.rules` file.

use std::sync::{Mutex, PoisonError};

use plumbago_elaborator::terms::spine;
use plumbago_kernel::{Kind, Term};
use rustc_hash::FxHashMap;

use crate::certificate::Certifier;
use crate::limits::{SHOWN_BYTES, with_stack};
use crate::search::program::{Clause, Field, Formula, Label, PredicateId};
use crate::search::show::{Notation, Vocabulary, Writer};
use crate::search::values::{Symbol, Value, Values, Variable};

/// A function symbol, a constant or a predicate, as its file has it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spelling {
    /// Its name in the file, such as `>`.
    pub name: String,
    /// How many arguments it takes.
    pub arity: usize,
    /// For an infix operator: how tightly it binds, and whether it groups to the right.
    pub infix: Option<(u8, bool)>,
}

/// A rule, with its atoms rendered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// Its name in the file, if it has one.
    pub name: Option<String>,
    /// The short name of the constructor that it is.
    pub constructor: String,
    /// The short name of the inductive type that this constructs.
    pub predicate: String,
    /// What stands above the line.
    pub premises: Vec<String>,
    /// What stands below it.
    pub conclusion: String,
}

/// What the declarations of a `.rules` file stand for. They are known by their short names.
#[derive(Default)]
pub struct Legend {
    symbols: Vec<Spelling>,
    heads: FxHashMap<String, Symbol>,
    /// The constants that are definitions, and not constructors.
    coded: FxHashMap<String, (Value, Spelling)>,
    labels: FxHashMap<Value, Label>,
    notation: Notation,
    values: Mutex<Values>,
    rules: Vec<Rule>,
    constructors: FxHashMap<String, usize>,
}

impl std::fmt::Debug for Legend {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Legend").field("rules", &self.rules).finish_non_exhaustive()
    }
}

impl Vocabulary for Legend {
    fn symbol(&self, symbol: Symbol) -> (&str, Option<(u8, bool)>) {
        let declared = &self.symbols[symbol.0 as usize];
        (&declared.name, declared.infix)
    }

    fn label(&self, value: Value) -> Option<&Label> {
        self.labels.get(&value)
    }

    fn notation(&self) -> &Notation {
        &self.notation
    }
}

fn short_name(global: &Term) -> Option<&str> {
    let full = match global.kind() {
        Kind::Constant(constant, _) => constant.name(),
        Kind::Inductive(inductive, _) => inductive.name(),
        Kind::Constructor(constructor, _) => constructor.name(),
        _ => return None,
    };
    full.as_str().rsplit('.').next()
}

impl Legend {
    pub(super) fn new(mut certifier: Certifier) -> Legend {
        let mut legend = Legend::default();
        for predicate in (0..certifier.engine.program.predicates.len() as u32).map(PredicateId) {
            legend.add_predicate(&mut certifier, predicate);
        }
        let Certifier { engine, signature, .. } = certifier;
        let named = |term| short_name(term).unwrap_or_default().to_owned();
        legend.heads.extend(signature.symbols.iter().map(|(symbol, term)| (named(term), *symbol)));
        for (value, label) in &engine.program.labels {
            if let (Label::Word(name), Some((term, _))) = (label, signature.ground.get(value)) {
                let spelling = Spelling { name: name.clone(), arity: 0, infix: None };
                legend.coded.insert(named(term), (*value, spelling));
            }
        }
        let symbols = engine.program.symbols.into_iter();
        legend.symbols = symbols
            .map(|symbol| Spelling {
                name: symbol.name,
                arity: symbol.arguments.len(),
                infix: symbol.infix,
            })
            .collect();
        (legend.labels, legend.notation) = (engine.program.labels, engine.program.notation);
        legend.values = Mutex::new(engine.store.values);
        legend
    }

    fn add_predicate(&mut self, certifier: &mut Certifier, predicate: PredicateId) {
        let family = certifier.signature.predicates[&predicate].clone();
        let name = |term: Term| short_name(&term).unwrap_or_default().to_owned();
        let declared = &certifier.engine.program[predicate];
        let (symbol, clauses) = (declared.symbol, declared.clauses.clone());
        // The rules of a very large predicate are the constructors of its parts.
        let holders = family.parts.as_deref().unwrap_or(std::slice::from_ref(&family.data));
        let types = holders.iter().chain([&family.data]);
        self.heads.extend(types.map(|ty| (name(ty.inductive.term()), symbol)));
        let constructors = holders
            .iter()
            .flat_map(|holder| (0..).map_while(|at| holder.inductive.constructor(at)));
        for (clause, constructor) in clauses.iter().zip(constructors) {
            let (premises, conclusion) = rendered(certifier, symbol, clause);
            let (predicate, constructor) =
                (name(constructor.inductive().term()), name(constructor.term()));
            self.constructors.insert(constructor.clone(), self.rules.len());
            let name = clause.name.clone();
            self.rules.push(Rule { name, constructor, predicate, premises, conclusion });
        }
    }

    /// The rules, predicate by predicate.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The rule that a constructor is.
    pub fn rule(&self, constructor: &str) -> Option<&Rule> {
        self.constructors.get(constructor).map(|at| &self.rules[*at])
    }

    /// The symbol, constant or predicate that a declaration is.
    pub fn spelling(&self, name: &str) -> Option<&Spelling> {
        let coded = || self.coded.get(name).map(|(_, spelling)| spelling);
        self.heads.get(name).map(|symbol| &self.symbols[symbol.0 as usize]).or_else(coded)
    }

    /// A term or an atom in the file's syntax, by its operators and render declarations; nothing
    /// if its head is not the file's. The file's globals are those that `is_own` says, and `other`
    /// writes the parts that are not made of them, such as variables.
    pub fn render(
        &self,
        term: &Term,
        is_own: &dyn Fn(&Term) -> bool,
        other: &mut dyn FnMut(&Term) -> String,
    ) -> Option<String> {
        let lock = || self.values.lock().unwrap_or_else(PoisonError::into_inner);
        let mut reading = Reading { legend: self, is_own, others: Vec::new(), left: SHOWN_BYTES };
        let value =
            Some(reading.value(&mut lock(), term)).filter(|value| value.variable().is_none())?;
        let texts: Vec<String> = reading.others.into_iter().map(other).collect();
        let names = &mut |at: Variable| texts.get(at.index()).map_or("…", |text| text).to_owned();
        Some(Writer { program: self, values: &lock(), names, render: true }.show(value))
    }
}

/// A kernel term being made a value, with a variable for each foreign part.
struct Reading<'r> {
    legend: &'r Legend,
    is_own: &'r dyn Fn(&Term) -> bool,
    others: Vec<&'r Term>,
    /// How many more nodes are worth reading.
    left: usize,
}

impl<'r> Reading<'r> {
    fn value(&mut self, values: &mut Values, term: &'r Term) -> Value {
        let Some(left) = self.left.checked_sub(1) else {
            return Variable(SHOWN_BYTES as u32).value();
        };
        self.left = left;
        let (Legend { heads, coded, symbols, .. }, (head, arguments)) = (self.legend, spine(term));
        let name = if (self.is_own)(head) { short_name(head).unwrap_or_default() } else { "" };
        let saturated = |symbol: &&Symbol| symbols[symbol.0 as usize].arity == arguments.len();
        if let Some((value, _)) = coded.get(name) {
            *value
        } else if let Some(symbol) = heads.get(name).filter(saturated) {
            let parts: Vec<Value> =
                with_stack(|| arguments.iter().map(|part| self.value(values, part)).collect());
            values.apply(*symbol, &parts)
        } else {
            let at = self.others.iter().position(|seen| *seen == term).unwrap_or(self.others.len());
            self.others.extend((at == self.others.len()).then_some(term));
            Variable(at as u32).value()
        }
    }
}

/// The premises and the conclusion of a clause of the predicate whose symbol is `head`.
fn rendered(certifier: &mut Certifier, head: Symbol, clause: &Clause) -> (Vec<String>, String) {
    let (program, values) = (&certifier.engine.program, &mut certifier.engine.store.values);
    let mut variables = vec!["_"; clause.slots as usize];
    for field in &clause.fields {
        if let Field::Variable(slot, _, name) = field
            && !name.is_empty()
        {
            variables[slot.index()] = name;
        }
    }
    let show = |values: &Values, value| {
        let names = &mut |slot: Variable| variables[slot.index()].to_owned();
        Writer { program, values, names, render: true }.show(value)
    };
    let premises = clause.premises().filter_map(|premise| match &program[premise] {
        Formula::Equal(_, a, b) => Some(format!("{} = {}", show(values, *a), show(values, *b))),
        Formula::Call(callee, arguments) => {
            let atom = values.apply(program[*callee].symbol, arguments);
            Some(show(values, atom))
        }
        _ => None,
    });
    let (premises, conclusion) = (premises.collect(), values.apply(head, &clause.head));
    (premises, show(values, conclusion))
}
