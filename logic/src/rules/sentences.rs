//! The rules, declarations and goals of a `.rules` file, made into a program.
//!
//! A symbol is known by its name and its number of arguments, and needs no declaration.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::grammar::{self, EQUALITY, Infixes, precedence, term};
use crate::limits::with_stack;
use crate::search::Engine;
use crate::search::program::{Formula, FormulaId, Goal, Junction, PredicateId, SortId};
use crate::search::show::Piece;
use crate::search::values::{Symbol, Value};
use crate::symbols::SymbolTable;
use crate::syntax::{Class, Input, Slots, TreeId};
use crate::universe::Universe;
use crate::{Error, Fault, Place, Result, Source};

pub(super) struct Reader {
    pub engine: Engine,
    pub universe: Universe,
    infixes: Infixes,
    constants: SymbolTable<Value>,
    functions: FxHashMap<(String, usize), Symbol>,
    predicates: FxHashMap<(String, usize), PredicateId>,
    /// Where each predicate first occurs.
    places: Vec<Place>,
    slots: Slots,
}

impl Reader {
    pub fn new(mut engine: Engine) -> Reader {
        engine.program.notation.parenthesised = true;
        let (universe, infixes, constants, functions, predicates, places, slots) =
            Default::default();
        Reader { engine, universe, infixes, constants, functions, predicates, places, slots }
    }

    /// Reads a file, and gives a warning for each predicate that has no rule.
    pub fn file(&mut self, source: Arc<Source>) -> Result<Vec<Error>> {
        let (input, mut renderings) =
            (&mut Input::new(source.clone(), grammar::token)?, Vec::new());
        while input.next.class != Class::End {
            // These two are keywords unless a term goes on after them.
            let after = source.text[input.next.span.end..].trim_start();
            let keyword = !after.starts_with(['(', '.']) && !after.starts_with(":-");
            if keyword && input.eat("infix")? {
                if !matches!(input.next.class, Class::Word | Class::Operator) {
                    return input.expected("the name of an operator");
                }
                let name = input.take()?;
                self.infixes.insert(input.text(&name).into());
                input.eat(".")?;
                continue;
            } else if keyword && input.eat("render")? {
                let pattern = term(input, &self.infixes, EQUALITY)?;
                input.expect("as")?;
                if input.next.class != Class::Text {
                    return input.expected("a string");
                }
                renderings.push((pattern, input.take()?));
            } else {
                self.rule(input)?;
            }
            input.expect(".")?;
        }
        renderings.iter().try_for_each(|(pattern, text)| self.rendering(input, *pattern, text))?;
        let program = &mut self.engine.program;
        let empty =
            program.predicates.iter().zip(&self.places).filter(|(it, _)| it.clauses.is_empty());
        let warnings = empty.map(|(predicate, place)| {
            let symbol = &program[predicate.symbol];
            Fault::Name.at(
                place.clone(),
                format!("no rule concludes `{}/{}`", symbol.name, symbol.arguments.len()),
            )
        });
        let warnings = warnings.collect();
        program.spread(0);
        program.stratify(0).map_err(|(_, error)| error)?;
        Ok(warnings)
    }

    fn rule(&mut self, input: &mut Input) -> Result<()> {
        let mut name = None;
        if input.next.class == Class::Text {
            let token = input.take()?;
            name = Some(input.string(&token));
            input.expect(":")?;
        }
        let whole = term(input, &self.infixes, 0)?;
        let (head, body) = match (input.head(whole), &input[whole].arguments[..]) {
            (":-", &[head, body]) => (head, Some(body)),
            _ => (whole, None),
        };
        if matches!(
            (input.head(head), input[head].arguments.len()),
            ("=" | "," | "&", 2) | ("true", 0)
        ) {
            return input.refuse(
                Fault::Syntax,
                head,
                "a rule must conclude one atom, which is not `=` or `true`",
            );
        }
        let (predicate, arguments) = self.atom(input, head)?;
        let premises = body.map_or(Ok(vec![]), |body| self.premises(input, body))?;
        let clause = std::mem::take(&mut self.slots).clause(name, arguments, premises);
        self.engine.program.add_clause(predicate, clause);
        Ok(())
    }

    /// A conjunction of atoms about the predicates of the file.
    pub fn goal(&mut self, source: Arc<Source>) -> Result<Goal> {
        let (input, known) = (&mut Input::new(source, grammar::token)?, self.places.len());
        let first_new = PredicateId(self.engine.program.predicates.len() as u32);
        let tree = term(input, &self.infixes, 0)?;
        input.eat(".")?;
        if input.next.class != Class::End {
            return input.expected("the end of the goal");
        }
        let premises = self.premises(input, tree)?;
        if let Some(place) = self.places.get(known) {
            let symbol = &self.engine.program[self.engine.program[first_new].symbol];
            let reason =
                format!("there is no predicate `{}/{}`", symbol.name, symbol.arguments.len());
            return Err(Fault::Name.at(place.clone(), reason));
        }
        let formula = self.engine.program.junction(Junction::And, premises);
        Ok(std::mem::take(&mut self.slots).goal(formula))
    }

    fn premises(&mut self, input: &Input, body: TreeId) -> Result<Vec<FormulaId>> {
        let mut premises = Vec::new();
        for part in input.operands(body, &[",", "&"]) {
            let formula = match (input.head(part), &input[part].arguments[..]) {
                ("true", []) => continue,
                ("=", &[a, b]) => {
                    Formula::Equal(SortId::default(), self.value(input, a)?, self.value(input, b)?)
                }
                _ => self
                    .atom(input, part)
                    .map(|(predicate, arguments)| Formula::Call(predicate, arguments.into()))?,
            };
            premises.push(self.engine.program.formula(formula));
        }
        Ok(premises)
    }

    fn key(input: &Input, tree: TreeId) -> (String, usize) {
        let name = input.head(tree);
        let plain = |word: &&str| {
            word.starts_with(char::is_lowercase)
                && word.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let unquoted =
            name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')).filter(plain);
        (unquoted.unwrap_or(name).into(), input[tree].arguments.len())
    }

    fn set_infix(&mut self, input: &Input, tree: TreeId, symbol: Symbol) {
        let infix = match input[tree].arguments.len() {
            2 => precedence(input, &input[tree].head, &self.infixes),
            _ => None,
        };
        self.engine.program.symbols[symbol.0 as usize].infix = infix;
    }

    fn atom(&mut self, input: &Input, tree: TreeId) -> Result<(PredicateId, Vec<Value>)> {
        if matches!(input.head(tree), ";" | "|") {
            return input.refuse(
                Fault::Syntax,
                tree,
                "a rule has no disjunction: write a rule for each case",
            );
        } else if input.head(tree) == ":-"
            || !matches!(input[tree].head.class, Class::Word | Class::Operator)
        {
            return input.refuse(Fault::Syntax, tree, "expected an atom");
        }
        let key = Self::key(input, tree);
        if !self.predicates.contains_key(&key) {
            let symbol = self.engine.program.symbol(&key.0, vec![SortId::default(); key.1].into());
            self.set_infix(input, tree, symbol);
            self.places.push(input.source.at(input[tree].span.clone()));
            self.predicates.insert(key.clone(), self.engine.program.predicate(symbol, Some(false)));
        }
        Ok((self.predicates[&key], self.values(input, tree)?))
    }

    fn values(&mut self, input: &Input, tree: TreeId) -> Result<Vec<Value>> {
        with_stack(|| {
            input[tree].arguments.iter().map(|argument| self.value(input, *argument)).collect()
        })
    }

    fn constant(&mut self, name: String) -> Value {
        *self
            .constants
            .get_or_insert_with(&name, || self.universe.constant(&mut self.engine, &name))
    }

    fn function(&mut self, key: (String, usize)) -> Symbol {
        *self.functions.entry(key).or_insert_with_key(|(name, arity)| {
            self.universe.symbol(&mut self.engine, name, *arity)
        })
    }

    fn value(&mut self, input: &Input, tree: TreeId) -> Result<Value> {
        match (input.head(tree), input[tree].head.class) {
            (name, Class::Variable) => Ok(self.slots.free(name).value()),
            ("]", _) => Ok(self.constant("nil".into())),
            ("[", _) => {
                let (nil, cons) = (self.constant("nil".into()), self.function(("cons".into(), 2)));
                self.engine.program.notation.lists = Some((nil, cons));
                let parts = self.values(input, tree)?.into_iter().rev();
                Ok(parts
                    .reduce(|tail, head| self.engine.store.values.apply(cons, &[head, tail]))
                    .unwrap_or(nil))
            }
            _ if input[tree].arguments.is_empty() => Ok(self.constant(Self::key(input, tree).0)),
            _ => {
                let symbol = self.function(Self::key(input, tree));
                self.set_infix(input, tree, symbol);
                let arguments = self.values(input, tree)?;
                Ok(self.engine.store.values.apply(symbol, &arguments))
            }
        }
    }

    /// `render pattern as "text"`, where `{X}` stands for a variable and `{{` for a brace.
    fn rendering(
        &mut self,
        input: &Input,
        pattern: TreeId,
        token: &crate::syntax::Token,
    ) -> Result<()> {
        let template = match self.predicates.get(&Self::key(input, pattern)).copied() {
            Some(predicate) => {
                let arguments = self.values(input, pattern)?;
                self.engine.store.values.apply(self.engine.program[predicate].symbol, &arguments)
            }
            None => self.value(input, pattern)?,
        };
        if template.variable().is_some() {
            return input.refuse(Fault::Syntax, pattern, "a variable alone cannot be rendered");
        }
        let (text, slots, mut pieces) =
            (input.string(token), std::mem::take(&mut self.slots), Vec::new());
        let mut rest = text.as_str();
        while let Some((before, after)) = rest.split_once('{') {
            pieces.push(Piece::Text(before.replace("}}", "}")));
            if let Some(after) = after.strip_prefix('{') {
                pieces.push(Piece::Text("{".into()));
                rest = after;
                continue;
            }
            let (name, after) = after.split_once('}').unwrap_or_default();
            let reason = format!("`{{{name}}}` is not a variable of the pattern between braces");
            pieces.push(Piece::Slot(
                slots.find(name).ok_or_else(|| input.error(Fault::Name, &token.span, reason))?,
            ));
            rest = after;
        }
        pieces.push(Piece::Text(rest.replace("}}", "}")));
        self.engine.program.notation.renderings.push((template, pieces));
        Ok(())
    }
}
