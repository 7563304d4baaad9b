//! The commands of a `.def` file: declarations, definitions and directives.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::formulas::{Declared, Meaning, Sentence, Vocabulary};
use super::grammar::{self, CONS, expression, precedence};
use super::types::{NAT, PAIR, STRING, Type, Types};
use super::{Assertion, Loader};
use crate::limits::{INCLUDES, with_stack};
use crate::search::Engine;
use crate::search::program::{Formula, Goal, PredicateId, SortId};
use crate::syntax::{Class, Input, TreeId};
use crate::universe::Universe;
use crate::{Fault, Result, Source};

/// What every file starts with. It may declare these names again.
const PRELUDE: &str = "
    Kind list, option type -> type.
    Type nil list A.
    Type :: A -> list A -> list A.
    Type opnone option A.
    Type opsome A -> option A.
    Define member : A -> list A -> prop by
      member X (X :: _);
      member X (_ :: L) := member X L.";

pub(super) struct Reader<'l> {
    pub engine: Engine,
    pub universe: Universe,
    pub known: Vocabulary,
    pub assertions: Vec<(Assertion, Goal)>,
    loader: &'l mut Loader<'l>,
    /// The types and the other names that the files themselves have declared.
    declared: [FxHashSet<String>; 2],
    included: FxHashSet<String>,
    depth: usize,
}

impl<'l> Reader<'l> {
    pub fn new(mut engine: Engine, loader: &'l mut Loader<'l>) -> Result<Reader<'l>> {
        let (mut universe, mut types) = (Universe::default(), Types::default());
        let [numerals, strings] =
            ["numeral", "string"].map(|kind| universe.code(&mut engine, kind));
        let (pair, [a, b]) =
            (universe.symbol(&mut engine, "pair", 2), [types.unknown(), types.unknown()]);
        engine.program.notation.pair = Some(pair);
        let pair = Declared {
            meaning: Meaning::Function(pair),
            types: [a, b, types.form(PAIR, &[a, b])].into(),
        };
        let names = [(",", pair)].into_iter().collect();
        let formers = [("nat", NAT), ("string", STRING)].into_iter().collect();
        let known =
            Vocabulary { types, formers, names, numerals, strings, texts: Default::default() };
        let (assertions, declared, included, depth) = Default::default();
        let mut reader =
            Reader { engine, universe, known, assertions, loader, declared, included, depth };
        reader.file(Source::shared("", PRELUDE))?;
        reader.included.clear();
        let set = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
        reader.declared = [
            set(&["nat", "string", "prop", "type"]),
            set(&["true", "false", "=", "->", "/\\", "\\/"]),
        ];
        Ok(reader)
    }

    /// Reads a file, unless it has been read.
    pub fn file(&mut self, source: Arc<Source>) -> Result<()> {
        if !self.included.insert(source.name.clone()) {
            return Ok(());
        }
        let input = &mut Input::new(source, grammar::token)?;
        while input.next.class != Class::End {
            input.forget_trees();
            match input.text(&input.next) {
                "Kind" => self.kinds(input)?,
                "Type" => self.constants(input)?,
                "Define" => self.definition(input)?,
                "#include" => self.include(input)?,
                "#assert" | "#assert_not" => self.assertion(input)?,
                other if other.starts_with('#') => {
                    let reason = format!("the directive `{other}` is not supported");
                    return Err(input.error(Fault::Unsupported, &input.next.span, reason));
                }
                _ => return input.expected("`Kind`, `Type`, `Define` or a directive"),
            }
            input.expect(".")?;
        }
        Ok(())
    }

    /// Takes a name for a type, or for a constant or predicate.
    fn claim<'i>(&mut self, input: &'i Input, name: TreeId, is_type: bool) -> Result<&'i str> {
        let text = input.head(name);
        match self.declared[usize::from(!is_type)].insert(text.into()) {
            true => Ok(text),
            false => input.refuse(Fault::Name, name, format!("`{text}` is already declared")),
        }
    }

    /// The keyword, some names, and the chain of arrows after them.
    fn names(input: &mut Input) -> Result<(Vec<TreeId>, Vec<TreeId>)> {
        input.take()?;
        let mut names = vec![grammar::name(input)?];
        while input.eat(",")? {
            names.push(grammar::name(input)?);
        }
        Ok((names, Self::arrows(input)?))
    }

    fn arrows(input: &mut Input) -> Result<Vec<TreeId>> {
        let (mut rest, mut parts) = (expression(input, 0)?, Vec::new());
        while let ("->", &[from, to]) = (input.head(rest), &input[rest].arguments[..]) {
            parts.push(from);
            rest = to;
        }
        parts.push(rest);
        Ok(parts)
    }

    fn types(&mut self, input: &Input, parts: &[TreeId]) -> Result<Vec<Type>> {
        let mut sentence = Sentence::new(input, &mut self.engine, &mut self.known);
        parts.iter().map(|part| sentence.ty(*part)).collect()
    }

    fn kinds(&mut self, input: &mut Input) -> Result<()> {
        let (names, parts) = Self::names(input)?;
        if let Some(other) =
            parts.iter().find(|it| input.head(**it) != "type" || !input[**it].arguments.is_empty())
        {
            return input.refuse(Fault::Syntax, *other, "expected `type`");
        }
        for name in names {
            let name = self.claim(input, name, true)?;
            self.known.formers.insert(name, self.known.types.former(name, parts.len() - 1));
        }
        Ok(())
    }

    fn constants(&mut self, input: &mut Input) -> Result<()> {
        let (names, parts) = Self::names(input)?;
        let types: std::rc::Rc<[Type]> = self.types(input, &parts)?.into();
        for name in names {
            let (text, arity) = (self.claim(input, name, false)?, parts.len() - 1);
            let meaning = if arity == 0 {
                Meaning::Constant(self.universe.constant(&mut self.engine, text))
            } else {
                let symbol = self.universe.symbol(&mut self.engine, text, arity);
                let infix = input[name].head.class == Class::Operator && arity == 2;
                self.engine.program.symbols[symbol.0 as usize].infix =
                    infix.then_some((precedence(text), true));
                Meaning::Function(symbol)
            };
            self.known.names.insert(text, Declared { meaning, types: types.clone() });
        }
        Ok(())
    }

    /// One predicate of a `Define`. Gives the place of its name.
    fn predicate(&mut self, input: &mut Input) -> Result<crate::Place> {
        let flavoured = input.at("inductive") || input.at("coinductive");
        let coinductive =
            flavoured.then(|| input.take()).transpose()?.map(|it| input.text(&it) == "coinductive");
        let name = grammar::name(input)?;
        input.expect(":")?;
        let mut parts = Self::arrows(input)?;
        if let Some(last) = parts
            .pop()
            .filter(|last| input.head(*last) != "prop" || !input[*last].arguments.is_empty())
        {
            return input.refuse(Fault::Type, last, "the type of a predicate must end in `prop`");
        }
        let (types, text) = (self.types(input, &parts)?.into(), self.claim(input, name, false)?);
        let program = &mut self.engine.program;
        let symbol = program.symbol(text, vec![SortId::default(); parts.len()].into());
        let infix = input[name].head.class == Class::Operator && parts.len() == 2;
        program.symbols[symbol.0 as usize].infix = infix.then_some((precedence(text), true));
        let meaning = Meaning::Predicate(program.predicate(symbol, coinductive));
        self.known.names.insert(text, Declared { meaning, types });
        Ok(input.source.at(input[name].span.clone()))
    }

    fn definition(&mut self, input: &mut Input) -> Result<()> {
        let (keyword, first) = (input.take()?, self.engine.program.predicates.len() as u32);
        let mut places = vec![self.predicate(input)?];
        while input.eat(",")? {
            places.push(self.predicate(input)?);
        }
        let mut more = input.eat("by")?;
        while more {
            self.clause(input, PredicateId(first))?;
            more = input.eat(";")?;
        }
        self.engine.program.spread(first);
        self.engine.program.stratify(first).map_err(|(predicate, error)| {
            error.or_at(
                places
                    .get((predicate.0 - first) as usize)
                    .unwrap_or(&input.source.at(keyword.span)),
            )
        })
    }

    fn clause(&mut self, input: &mut Input, first: PredicateId) -> Result<()> {
        input.forget_trees();
        let head = expression(input, CONS)?;
        let body = input.eat(":=")?.then(|| expression(input, 0)).transpose()?;
        let mut sentence = Sentence::new(input, &mut self.engine, &mut self.known);
        let (predicate, arguments) = sentence.atom(head)?;
        if predicate < first {
            let reason =
                format!("`{}` is not one of the predicates of this `Define`", input.head(head));
            return input.refuse(Fault::Name, head, reason);
        }
        let premises = body.map_or(Ok(vec![]), |body| sentence.formulas(body, "/\\"))?;
        let clause = sentence.slots.clause(None, arguments, premises);
        self.engine.program.add_clause(predicate, clause);
        Ok(())
    }

    fn include(&mut self, input: &mut Input) -> Result<()> {
        input.take()?;
        loop {
            if input.next.class != Class::Text {
                return input.expected("the name of a file, in quotes");
            }
            let token = input.take()?;
            let path = input.string(&token);
            if self.depth >= INCLUDES {
                return Err(input.error(
                    Fault::Limit,
                    &token.span,
                    format!("files are included more than {INCLUDES} deep"),
                ));
            }
            let source = (self.loader)(&input.source.name, &path).map_err(|cause| {
                input.error(
                    Fault::Include,
                    &token.span,
                    format!("cannot include {path:?}: {cause}"),
                )
            })?;
            self.depth += 1;
            with_stack(|| self.file(Arc::new(source)))?;
            self.depth -= 1;
            if input.at(".") {
                return Ok(());
            }
        }
    }

    fn assertion(&mut self, input: &mut Input) -> Result<()> {
        let keyword = input.take()?;
        let Goal { formula, slots, variables } = goal(input, &mut self.engine, &mut self.known)?;
        let program = &mut self.engine.program;
        let formula = variables.iter().rfold(formula, |body, (slot, sort, _)| {
            program.formula(Formula::Exists(*slot, *sort, body))
        });
        let assertion = Assertion {
            name: format!("assertion_{}", self.assertions.len() + 1),
            place: input.source.at(keyword.span.start..input.end),
            claim: input.text(&keyword) == "#assert",
            included: self.depth > 0,
        };
        self.assertions.push((assertion, Goal { formula, slots, variables: vec![] }));
        Ok(())
    }
}

/// A formula, to be solved for its free variables.
pub(super) fn goal(input: &mut Input, engine: &mut Engine, known: &mut Vocabulary) -> Result<Goal> {
    let tree = expression(input, 0)?;
    let mut sentence = Sentence::new(input, engine, known);
    let formula = sentence.formula(tree)?;
    Ok(sentence.slots.goal(formula))
}
