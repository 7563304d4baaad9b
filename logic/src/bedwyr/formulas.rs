//! Typing the terms and formulas of a `.def` file, and making them those of a program.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::types::{Former, NAT, PAIR, STRING, Type, Types};
use crate::limits::with_stack;
use crate::search::Engine;
use crate::search::program::{Formula, FormulaId, Junction, Label, PredicateId, Printing, SortId};
use crate::search::values::{Symbol, Value, Variable};
use crate::symbols::SymbolTable;
use crate::syntax::{Class, Input, Slots, TreeId};
use crate::universe::Code;
use crate::{Fault, Result};

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Constant(Value),
    Function(Symbol),
    Predicate(PredicateId),
}

#[derive(Clone)]
pub(super) struct Declared {
    pub meaning: Meaning,
    /// The types of its arguments, and then of its result if it is no predicate.
    pub types: Rc<[Type]>,
}

/// All that has been declared.
pub(super) struct Vocabulary {
    pub types: Types,
    pub formers: SymbolTable<Former>,
    pub names: SymbolTable<Declared>,
    pub numerals: Code,
    pub strings: Code,
    pub texts: SymbolTable<Value>,
}

/// Bedwyr's own predicates that have no counterpart here.
const FOREIGN: [&str; 17] = [
    "_not",
    "_if",
    "_abstract",
    "_distinct",
    "_rigid",
    "_eqvt",
    "_check_eqvt",
    "_trivial",
    "_abort",
    "fprint",
    "fprintln",
    "fprintstr",
    "fopen_out",
    "fclose_out",
    "read",
    "fread",
    "fopen_in",
];

/// How many nodes the occurs checks of the types of one sentence may visit.
const TYPING_WORK: u64 = 20_000_000;

/// The reader of one clause, goal or declared type.
pub(super) struct Sentence<'a> {
    input: &'a Input,
    engine: &'a mut Engine,
    known: &'a mut Vocabulary,
    pub slots: Slots,
    slot_types: FxHashMap<Variable, Type>,
    /// The quantified variables in scope, the innermost of each name last.
    bound: FxHashMap<&'a str, Vec<Variable>>,
    type_variables: FxHashMap<&'a str, Type>,
}

impl<'a> Sentence<'a> {
    pub fn new(
        input: &'a Input,
        engine: &'a mut Engine,
        known: &'a mut Vocabulary,
    ) -> Sentence<'a> {
        let (slots, slot_types, bound, type_variables) = Default::default();
        known.types.work = 0;
        Sentence { input, engine, known, slots, slot_types, bound, type_variables }
    }

    /// A type of terms.
    pub fn ty(&mut self, tree: TreeId) -> Result<Type> {
        let (input, types) = (self.input, &mut self.known.types);
        let (name, arguments) = (input.head(tree), &input[tree].arguments);
        if input[tree].head.class == Class::Variable && arguments.is_empty() {
            let unknown = types.unknown();
            return Ok(if name == "_" {
                unknown
            } else {
                *self.type_variables.entry(name).or_insert(unknown)
            });
        } else if name == "->" || name == "prop" {
            let reason =
                "lambda terms are not supported: an argument cannot be a function or a formula";
            return input.refuse(Fault::Unsupported, tree, reason);
        }
        let Some(former) = self.known.formers.get(name).copied().or((name == "*").then_some(PAIR))
        else {
            return input.refuse(Fault::Name, tree, format!("the type `{name}` is not declared"));
        };
        self.check_arity(tree, self.known.types.arity(former))?;
        let arguments =
            with_stack(|| arguments.iter().map(|it| self.ty(*it)).collect::<Result<Vec<_>>>())?;
        Ok(self.known.types.form(former, &arguments))
    }

    fn check_arity(&self, tree: TreeId, arity: usize) -> Result<()> {
        let (name, given) = (self.input.head(tree), self.input[tree].arguments.len());
        let message = || format!("`{name}` takes {arity} arguments, and is given {given}");
        if given == arity { Ok(()) } else { self.input.refuse(Fault::Type, tree, message()) }
    }

    fn agree(&mut self, tree: TreeId, found: Type, expected: Type) -> Result<()> {
        let types = &mut self.known.types;
        if types.work > TYPING_WORK {
            return self.input.refuse(
                Fault::Limit,
                tree,
                "the types of this sentence are too large",
            );
        } else if types.unify(found, expected) {
            return Ok(());
        }
        let [found, expected] = [found, expected].map(|ty| types.show(ty, 4));
        self.input.refuse(
            Fault::Type,
            tree,
            format!("this has the type `{found}`, where `{expected}` is expected"),
        )
    }

    fn variable(&mut self, tree: TreeId) -> Option<Variable> {
        let name = self.input.head(tree);
        let bound = self.bound.get(name).and_then(|slots| slots.last()).copied();
        bound.or_else(|| {
            (self.input[tree].head.class == Class::Variable).then(|| self.slots.free(name))
        })
    }

    fn declared(&self, tree: TreeId) -> Result<Declared> {
        let name = self.input.head(tree);
        match self.known.names.get(name) {
            Some(declared) => Ok(declared.clone()),
            None if FOREIGN.contains(&name) => {
                self.input.refuse(Fault::Unsupported, tree, format!("`{name}` is not supported"))
            }
            None => self.input.refuse(Fault::Name, tree, format!("`{name}` is not declared")),
        }
    }

    fn terms(&mut self, tree: TreeId, types: &[Type]) -> Result<Vec<Value>> {
        self.check_arity(tree, types.len())?;
        let arguments = self.input[tree].arguments.iter().zip(types);
        with_stack(|| arguments.map(|(argument, ty)| self.term(*argument, *ty)).collect())
    }

    fn literal(&mut self, tree: TreeId) -> Result<(Value, Former)> {
        let (token, values) = (&self.input[tree].head, &mut self.engine.store.values);
        let labels = &mut self.engine.program.labels;
        if token.class == Class::Text {
            let (text, count) = (self.input.string(token), self.known.texts.len() as u64);
            let value = *self
                .known
                .texts
                .get_or_insert_with(&text, || self.known.strings.value(values, count));
            labels.insert(value, Label::Text(text));
            return Ok((value, STRING));
        }
        let Ok(number) = self.input.text(token).parse::<u64>() else {
            return self.input.refuse(Fault::Limit, tree, "a number must be below 2^64");
        };
        let value = self.known.numerals.value(values, number);
        labels.entry(value).or_insert_with(|| Label::Word(number.to_string()));
        Ok((value, NAT))
    }

    fn term(&mut self, tree: TreeId, expected: Type) -> Result<Value> {
        let (input, name) = (self.input, self.input.head(tree));
        let higher_order = |what: &str| {
            input.refuse(
                Fault::Unsupported,
                tree,
                format!("lambda terms are not supported: {what}"),
            )
        };
        if let (":", [term, ty]) = (name, &input[tree].arguments[..]) {
            let ty = self.ty(*ty)?;
            self.agree(tree, ty, expected)?;
            return with_stack(|| self.term(*term, expected));
        } else if matches!(input[tree].head.class, Class::Number | Class::Text) {
            self.check_arity(tree, 0)?;
            let (value, former) = self.literal(tree)?;
            let ty = self.known.types.form(former, &[]);
            return self.agree(tree, ty, expected).map(|()| value);
        } else if let Some(slot) = self.variable(tree) {
            if !input[tree].arguments.is_empty() {
                return higher_order("a variable cannot be applied");
            }
            let ty = *self.slot_types.entry(slot).or_insert(expected);
            return self.agree(tree, ty, expected).map(|()| slot.value());
        } else if ["true", "false", "forall", "exists", "->", "/\\", "\\/", "="].contains(&name) {
            return higher_order("a formula cannot be an argument");
        }
        let Declared { meaning, types } = self.declared(tree)?;
        let mut types = self.known.types.instantiate(&types);
        let (Some(result), Meaning::Constant(_) | Meaning::Function(_)) = (types.pop(), meaning)
        else {
            return input.refuse(
                Fault::Type,
                tree,
                format!("`{name}` is a predicate, where a term is expected"),
            );
        };
        self.agree(tree, result, expected)?;
        let arguments = self.terms(tree, &types)?;
        match meaning {
            Meaning::Function(symbol) => Ok(self.engine.store.values.apply(symbol, &arguments)),
            Meaning::Constant(value) => Ok(value),
            Meaning::Predicate(_) => higher_order("a predicate cannot be an argument"),
        }
    }

    pub fn atom(&mut self, tree: TreeId) -> Result<(PredicateId, Vec<Value>)> {
        let (input, name) = (self.input, self.input.head(tree));
        if FOREIGN.contains(&name) && !self.known.names.contains(name) {
            return input.refuse(Fault::Unsupported, tree, format!("`{name}` is not supported"));
        } else if self.variable(tree).is_some() {
            return input.refuse(Fault::Unsupported, tree, "a variable cannot stand for a formula");
        } else if !matches!(input[tree].head.class, Class::Word | Class::Operator) {
            return input.refuse(Fault::Type, tree, "an atom is expected here");
        }
        let Declared { meaning: Meaning::Predicate(predicate), types } = self.declared(tree)?
        else {
            return input.refuse(Fault::Type, tree, format!("`{name}` is not a predicate"));
        };
        let types = self.known.types.instantiate(&types);
        Ok((predicate, self.terms(tree, &types)?))
    }

    pub fn formulas(&mut self, tree: TreeId, connective: &str) -> Result<Vec<FormulaId>> {
        self.input
            .operands(tree, &[connective])
            .into_iter()
            .map(|part| self.formula(part))
            .collect()
    }

    pub fn formula(&mut self, tree: TreeId) -> Result<FormulaId> {
        with_stack(|| self.formula_form(tree))
    }

    fn formula_form(&mut self, tree: TreeId) -> Result<FormulaId> {
        let (input, name) = (self.input, self.input.head(tree));
        let formula = match (name, &input[tree].arguments[..]) {
            ("true", []) => Formula::And([].into()),
            ("false", []) => Formula::Or([].into()),
            ("/\\" | "\\/", [_, _]) => {
                let (kind, parts) = (
                    if name == "/\\" { Junction::And } else { Junction::Or },
                    self.formulas(tree, name)?,
                );
                return Ok(self.engine.program.junction(kind, parts));
            }
            ("->", [premise, conclusion]) => {
                let (premise, conclusion) = (self.formula(*premise)?, self.formula(*conclusion)?);
                return Ok(self.engine.program.implies(
                    &self.engine.store.values,
                    premise,
                    conclusion,
                ));
            }
            ("forall" | "exists", [variables @ .., body]) => {
                return self.quantified(name, variables, *body);
            }
            ("=", [a, b]) => {
                let ty = self.known.types.unknown();
                Formula::Equal(SortId::default(), self.term(*a, ty)?, self.term(*b, ty)?)
            }
            ("print" | "println" | "printstr", _) if !self.known.names.contains(name) => {
                let (printing, ty) = match name {
                    "print" => (Printing::Term, self.known.types.unknown()),
                    "println" => (Printing::Line, self.known.types.unknown()),
                    _ => (Printing::Text, self.known.types.form(STRING, &[])),
                };
                Formula::Print(printing, self.terms(tree, &[ty])?[0])
            }
            _ => self
                .atom(tree)
                .map(|(predicate, arguments)| Formula::Call(predicate, arguments.into()))?,
        };
        Ok(self.engine.program.formula(formula))
    }

    fn quantified(
        &mut self,
        keyword: &str,
        variables: &[TreeId],
        body: TreeId,
    ) -> Result<FormulaId> {
        let (input, mut bound, mut names) = (self.input, Vec::new(), Vec::new());
        for variable in variables {
            let (mut name, slot) = (input.head(*variable), self.slots.fresh());
            if let [element, ty] = input[*variable].arguments[..] {
                let ty = self.ty(ty)?;
                self.slot_types.insert(slot, ty);
                name = input.head(element);
            }
            if name != "_" {
                self.bound.entry(name).or_default().push(slot);
                names.push(name);
            }
            bound.push((slot, SortId::default()));
        }
        let body = self.formula(body)?;
        names.into_iter().for_each(|name| _ = self.bound.entry(name).or_default().pop());
        let Engine { program, store, .. } = self.engine;
        Ok(match keyword {
            "forall" => program.forall(&store.values, bound.into(), body),
            _ => bound.iter().rfold(body, |body, (slot, sort)| {
                program.formula(Formula::Exists(*slot, *sort, body))
            }),
        })
    }
}
