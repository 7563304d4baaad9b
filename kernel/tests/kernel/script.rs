//! A small explicit syntax for declarations, so that a test is a text file.
//!
//! ```text
//! universe u v.                 constraint u < v.             theory impredicative_set.
//! axiom a : T.                  def d@{i j | i < j} : T := t.      theorem c : T := t.
//! primitive Add add : T.        waive guard def …             reject RULE def …
//! inductive I (p : P) : J -> Set := | C : forall (x : X), I p i and K … .
//! equal t, u.                   distinct t, u.
//! ```
//!
//! `coinductive`, `record` and `corecord` are like `inductive`; `template`, `uip` and `plain`
//! (not recursive) may come first, and `*i`, `+i`, `=i` give variances. Terms are Coq's, with
//! `match t in I p as i x return P with | C x => u end`, `fix f : T on 0 := t` and `t ! field`.
//! Sort variables stand before a `;`, as in `d@{s ; i | s -> Prop}` and `Type@{s ; i}`; `sort s.`
//! declares a global one, and `eliminate s -> Prop.` an edge.

use std::collections::HashMap;

use plumbago_kernel::*;

pub struct Script {
    pub checker: Checker,
    pub globals: HashMap<String, Kind>,
    projections: HashMap<String, Projection>,
    levels: HashMap<String, Level>,
    qualities: HashMap<String, SortVariable>,
    /// The words still to be read, the next last, each with its line.
    words: Vec<(String, usize)>,
    bound: Vec<String>,
    own_types: Vec<String>,
    line: usize,
}

fn words(text: &str) -> Vec<(String, usize)> {
    let mut all = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let mut line = line.split("--").next().unwrap().trim();
        while !line.is_empty() {
            let plain = |c: char| c.is_alphanumeric() || "_'#".contains(c);
            let symbol = ["@{", ":=", "=>", "->", "<=", "<:", "[|", "|]"]
                .iter()
                .find(|s| line.starts_with(**s));
            let length =
                symbol.map_or(line.find(|c| !plain(c)).unwrap_or(line.len()).max(1), |s| s.len());
            all.push((line[..length].to_owned(), number));
            line = line[length..].trim_start();
        }
    }
    all.reverse();
    all
}

/// The binders at the front of `term`, and the rest.
fn split(mut term: &Term) -> (Vec<Entry>, &Term) {
    let mut entries = Vec::new();
    loop {
        let (name, ty, value, rest) = match term.kind() {
            Kind::Product(name, ty, rest) => (name, ty, None, rest),
            Kind::Let(name, ty, value, rest) => (name, ty, Some(value.clone()), rest),
            _ => return (entries, term),
        };
        entries.push(Entry { name: name.clone(), ty: ty.clone(), value });
        term = rest;
    }
}

impl Script {
    pub fn new(text: &str) -> Script {
        let (globals, projections, levels, qualities, words, bound, own_types, line) =
            Default::default();
        let checker = Checker::new(Environment::new(Theory::default()));
        let mut script = Script {
            checker,
            globals,
            projections,
            levels,
            qualities,
            words,
            bound,
            own_types,
            line,
        };
        script.set_theory(Theory::default());
        script.run(text).unwrap();
        script
    }

    /// Runs commands, and gives the rules that were broken as expected.
    pub fn run(&mut self, text: &str) -> std::result::Result<Vec<Rule>, String> {
        self.words = words(text);
        let mut broken = Vec::new();
        while !self.words.is_empty() {
            let expected =
                self.eat("reject").then(|| [self.word(), self.word(), self.word()].concat());
            let result = self.command(&self.checker.clone());
            self.expect(".");
            match (result, expected) {
                (Ok(()), None) => {}
                (Err(error), Some(code)) if error.rule().code() == code => {
                    broken.push(error.rule())
                }
                (found, expected) => {
                    return Err(format!(
                        "line {}: expected {expected:?}, found {found:?}",
                        self.line
                    ));
                }
            }
        }
        Ok(broken)
    }

    pub fn parse(&mut self, text: &str) -> Term {
        self.words = words(text);
        self.term()
    }

    pub fn constant(&self, name: &str) -> Constant {
        let Kind::Constant(constant, _) = &self.globals[name] else {
            panic!("{name} is no constant")
        };
        constant.clone()
    }

    fn set_theory(&mut self, theory: Theory) {
        self.checker = Checker::new(Environment::new(theory));
        for ty in [BuiltinType::Int, BuiltinType::Float, BuiltinType::Array, BuiltinType::String] {
            self.bind(self.checker.environment().builtin(ty).clone());
        }
    }

    fn bind(&mut self, constant: Constant) {
        self.globals
            .insert(constant.name().to_string(), Kind::Constant(constant, Instance::default()));
    }

    fn peek(&self) -> &str {
        self.words.last().map_or(".", |(word, _)| word)
    }

    fn word(&mut self) -> String {
        let (word, line) = self.words.pop().expect("more text");
        self.line = line;
        word
    }

    fn eat(&mut self, word: &str) -> bool {
        self.peek() == word && !self.word().is_empty()
    }

    fn expect(&mut self, word: &str) {
        assert_eq!(self.word(), word, "on line {}", self.line);
    }

    fn until<T>(&mut self, end: &str, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        std::iter::from_fn(|| (!self.eat(end)).then(|| item(self))).collect()
    }

    fn after(&mut self, word: &str) -> Term {
        self.expect(word);
        self.term()
    }

    fn command(&mut self, checker: &Checker) -> Result<()> {
        let checker = &checker.clone().with_qualities(self.quality_context());
        let constant = match self.peek() {
            "inductive" | "coinductive" | "record" | "corecord" | "template" | "uip" | "plain" => {
                return self.block(checker);
            }
            "axiom" => checker.assume(self.statement())?,
            "def" => checker.define(self.statement(), self.after(":="))?,
            "theorem" => {
                let (theorem, job) = checker.theorem(self.statement(), self.after(":="))?;
                job.run().map(|()| theorem)?
            }
            "primitive" => {
                self.word();
                let wanted = self.peek().to_owned();
                use Primitive::*;
                let all = [
                    Add,
                    Eq,
                    AddC,
                    MulC,
                    ArrayGet,
                    ArraySet,
                    ArrayMake,
                    ArrayLength,
                    StringMake,
                    StringCat,
                    StringLength,
                    StringGet,
                    StringSub,
                    StringCompare,
                ];
                checker.primitive(
                    self.statement(),
                    *all.iter().find(|p| format!("{p:?}") == wanted).unwrap(),
                )?
            }
            _ => return self.directive(checker),
        };
        self.bind(constant);
        Ok(())
    }

    fn directive(&mut self, checker: &Checker) -> Result<()> {
        let (environment, mut levels, mut constraints) =
            (checker.environment(), Vec::new(), Vec::new());
        match self.word().as_str() {
            "universe" => {
                while self.peek() != "." {
                    let name = self.word();
                    levels.push(environment.fresh_level(name.as_str()));
                    self.levels.insert(name, levels[levels.len() - 1]);
                }
            }
            "sort" => {
                let name = self.word();
                self.qualities.insert(name.clone(), environment.fresh_quality(name));
            }
            "eliminate" => {
                let edge = self.elimination();
                self.checker = Checker::new(environment.with_eliminations(&[edge])?);
                return Ok(());
            }
            "constraint" => constraints.push(self.constraint()),
            "theory" => {
                let (mut theory, switch) = (Theory::default(), self.word());
                theory.impredicative_set = switch == "impredicative_set";
                theory.indices_matter = switch == "indices_matter";
                theory.type_in_type = switch == "type_in_type";
                theory.cprop = switch == "cprop";
                theory.irrelevant_arguments = switch == "irrelevant_arguments";
                theory.uniform_parameters = switch == "uniform_parameters";
                self.set_theory(theory);
                return Ok(());
            }
            "waive" => {
                let (mut waivers, check) = (Waivers::default(), self.word());
                (waivers.guard, waivers.positivity) = (check == "guard", check == "positivity");
                waivers.universes = check == "universes";
                return self.command(&checker.clone().waiving(waivers));
            }
            verb @ ("equal" | "distinct") => {
                let (left, right) = (self.term(), self.after(","));
                for (a, b) in [(&left, &right), (&right, &left)] {
                    assert_eq!(
                        checker.query().convertible(a, b)?,
                        verb == "equal",
                        "on line {}",
                        self.line
                    );
                }
                return Ok(());
            }
            other => panic!("line {}: no command {other}", self.line),
        }
        self.checker = Checker::new(environment.extend(&[], &levels, &constraints)?);
        Ok(())
    }

    /// A name that was never declared is a level that is not in scope.
    fn level(&mut self) -> Level {
        match self.word().as_str() {
            "Set" => Level::SET,
            name => self
                .levels
                .get(name)
                .copied()
                .unwrap_or_else(|| self.checker.environment().fresh_level(name)),
        }
    }

    fn constraint(&mut self) -> Constraint {
        let (lower, sign) = (self.level(), self.word());
        let order = [("<", Order::Less), ("<=", Order::AtMost), ("=", Order::Equal)];
        Constraint(
            lower,
            order.iter().find(|(written, _)| *written == sign).unwrap().1,
            self.level(),
        )
    }

    /// A name that was never declared is a variable that is not in scope.
    fn quality(&mut self) -> Quality {
        match self.word().as_str() {
            "SProp" => Quality::SProp,
            "Prop" => Quality::Prop,
            "Type" => Quality::Type,
            name => Quality::Variable(
                self.qualities.get(name).copied().unwrap_or(SortVariable::bound(99)),
            ),
        }
    }

    fn elimination(&mut self) -> Elimination {
        let from = self.quality();
        self.expect("->");
        Elimination(from, self.quality())
    }

    /// Whether a `;` comes before the next `}`.
    fn has_qualities(&self) -> bool {
        self.words.iter().rev().take_while(|(word, _)| word != "}").any(|(word, _)| word == ";")
    }

    /// Takes the sort variables and their edges out of the binders of the next declaration.
    fn quality_context(&mut self) -> QualityContext {
        let header = self
            .words
            .iter()
            .rev()
            .take_while(|(word, _)| !["(", ":", "."].contains(&word.as_str()));
        let is_declaration = !["equal", "distinct", "waive"].contains(&self.peek());
        let Some(skipped) = header.take(5).position(|(word, _)| is_declaration && word == "@{")
        else {
            return QualityContext::default();
        };
        let before = self.words.split_off(self.words.len() - skipped - 1);
        let (mut names, mut edges) = (Vec::new(), Vec::new());
        if self.has_qualities() {
            names = self.until(";", Self::word);
            self.qualities.extend(names.iter().cloned().zip((0..).map(SortVariable::bound)));
            let levels = self
                .words
                .iter()
                .rev()
                .take_while(|(word, _)| !["|", "}"].contains(&word.as_str()));
            let levels = self.words.split_off(self.words.len() - levels.count());
            if self.eat("|") {
                edges = self.until("}", Self::elimination);
                self.words.push(("}".into(), self.line));
            }
            self.words.extend(levels);
        }
        self.words.extend(before);
        QualityContext::new(names.len() as u32, edges)
    }

    fn level_context(&mut self) -> (LevelContext, Vec<Variance>) {
        let (mut context, mut variance) = (LevelContext::default(), Vec::new());
        if self.eat("@{") {
            while !["|", "}"].contains(&self.peek()) {
                let signs = [
                    ("*", Variance::Irrelevant),
                    ("+", Variance::Covariant),
                    ("=", Variance::Invariant),
                ];
                variance.extend(
                    signs.iter().find(|(sign, _)| self.eat(sign)).map(|(_, variance)| *variance),
                );
                let name = self.word();
                self.levels.insert(name, Level::variable(context.variables));
                context.variables += 1;
            }
            self.eat("|");
            context.constraints = self.until("}", Self::constraint);
        }
        (context, variance)
    }

    fn statement(&mut self) -> Statement {
        self.word();
        Statement {
            name: self.word().into(),
            levels: self.level_context().0,
            ty: self.after(":"),
            least_height: 0,
        }
    }

    fn block(&mut self, checker: &Checker) -> Result<()> {
        let (template, uip, plain, keyword) =
            (self.eat("template"), self.eat("uip"), self.eat("plain"), self.word());
        let rest = self.words.iter().rev().map(|(word, _)| word).take_while(|word| *word != ".");
        let rest: Vec<&String> = rest.collect();
        let later = rest.windows(2).filter(|two| two[0] == "and").map(|two| two[1]);
        self.own_types = [rest[0]].into_iter().chain(later).cloned().collect();
        let name = self.word();
        let ((levels, variance), parameters) = (self.level_context(), self.binders());
        let arity = parameters.iter().filter(|entry| entry.value.is_none()).count();
        let mut families = vec![self.family(name, arity)];
        while self.eat("and") {
            let name = self.word();
            families.push(self.family(name, arity));
        }
        (self.bound, self.own_types) = Default::default();

        let mut spec = BlockSpec::new(parameters, families);
        (spec.levels, spec.variance) = (levels, Some(variance).filter(|all| !all.is_empty()));
        (spec.primitive_record, spec.definitional_uip) = (keyword.ends_with("record"), uip);
        spec.recursion = match keyword.starts_with("co") {
            true => Recursion::Coinductive,
            false if plain => Recursion::None,
            false => Recursion::Inductive,
        };
        for parameter in spec.parameters.iter().filter(|_| template) {
            let Kind::Sort(Sort::Type(universe)) = split(&parameter.ty).1.kind() else {
                panic!("no level")
            };
            spec.template.push(Some(universe.parts()[0].0));
        }
        let block = checker.inductive(&spec)?;
        for inductive in (0..).map_while(|index| block.inductive(index)) {
            for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
                self.globals.insert(
                    constructor.name().to_string(),
                    Kind::Constructor(constructor, Instance::default()),
                );
            }
            self.projections.extend(
                (0..)
                    .map_while(|rank| inductive.projection(rank))
                    .map(|p| (p.name().to_string(), p)),
            );
            self.globals.insert(
                inductive.name().to_string(),
                Kind::Inductive(inductive, Instance::default()),
            );
        }
        Ok(())
    }

    fn family(&mut self, name: String, arity: usize) -> FamilySpec {
        let ty = self.after(":");
        let (indices, sort) = split(&ty);
        let Kind::Sort(sort) = sort.kind() else { panic!("line {}: no sort", self.line) };
        let mut constructors = Vec::new();
        self.expect(":=");
        while self.eat("|") {
            let (name, ty) = (self.word().into(), self.after(":"));
            let (fields, result) = split(&ty);
            let indices = if let Kind::App(_, all) = result.kind() {
                all[arity..].to_vec()
            } else {
                Vec::new()
            };
            constructors.push(ConstructorSpec { name, fields, indices });
        }
        FamilySpec { name: name.into(), indices, sort: sort.clone(), constructors }
    }

    /// `(x : A) (y : B := t) …`, which stay in scope.
    fn binders(&mut self) -> Vec<Entry> {
        let mut entries = Vec::new();
        while self.eat("(") {
            let (name, ty) = (self.word(), self.after(":"));
            entries.push(Entry {
                name: name.as_str().into(),
                ty,
                value: self.eat(":=").then(|| self.term()),
            });
            self.expect(")");
            self.bound.push(name);
        }
        entries
    }

    fn under(&mut self, names: Vec<String>) -> Scope {
        self.bound.extend(names.iter().cloned());
        let body = self.term();
        self.bound.truncate(self.bound.len() - names.len());
        Scope { names: names.into_iter().map(Name::from).collect(), body }
    }

    fn term(&mut self) -> Term {
        if let keyword @ ("fun" | "forall" | "let") = self.peek().to_owned().as_str() {
            self.word();
            let entries = self.binders();
            self.word();
            let body = self.term();
            self.bound.truncate(self.bound.len() - entries.len());
            return entries.into_iter().rfold(
                body,
                |body, Entry { name, ty, value }| match value {
                    Some(value) => Term::new(Kind::Let(name, ty, value, body)),
                    None if keyword == "fun" => Term::lambda(name, ty, body),
                    None => Term::product(name, ty, body),
                },
            );
        } else if ["fix", "cofix"].contains(&self.peek()) {
            return self.fix();
        }
        let head = self.atom();
        let term = head.apply(self.atoms());
        if self.eat("->") {
            Term::product("", term, self.under(vec!["_".into()]).body)
        } else {
            term
        }
    }

    /// `fix f g : A on 0, B on 1 := t, u for 0`.
    fn fix(&mut self) -> Term {
        self.word();
        let names = self.until(":", Self::word);
        let headers = self.until(":=", |script| {
            script.eat(",");
            (script.term(), script.eat("on").then(|| script.word().parse().unwrap()))
        });
        let functions = names.iter().zip(headers).map(|(name, (ty, decreasing))| {
            self.eat(",");
            Function {
                name: name.as_str().into(),
                ty,
                decreasing,
                body: self.under(names.clone()).body,
            }
        });
        let functions = functions.collect();
        let selected = if self.eat("for") { self.word().parse().unwrap() } else { 0 };
        Term::new(Kind::Fix(Box::new(Fix { functions, selected })))
    }

    fn atoms(&mut self) -> Vec<Term> {
        let ends = ". , ) : := => -> <: | |] in as on for and with end";
        std::iter::from_fn(|| ends.split(' ').all(|end| end != self.peek()).then(|| self.atom()))
            .collect()
    }

    fn atom(&mut self) -> Term {
        let mut term = match self.word().as_str() {
            "(" => {
                let mut term = self.term();
                if let Some(kind) = [(":", CastKind::Default), ("<:", CastKind::Compute)]
                    .iter()
                    .find(|k| self.eat(k.0))
                {
                    term = Term::new(Kind::Cast(term, self.term(), kind.1));
                }
                self.expect(")");
                term
            }
            "[|" => {
                let (level, elements) = (self.level(), self.atoms().into());
                let (default, element_type) = (self.after("|"), self.after(":"));
                self.expect("|]");
                Term::new(Kind::Array(Box::new(Array { level, element_type, elements, default })))
            }
            "match" => self.case(),
            "SProp" => Term::sort(Sort::SProp),
            "Prop" => Term::sort(Sort::Prop),
            "Set" => Term::sort(Sort::set()),
            "Type" => {
                let instance = self.instance();
                let sort = Sort::greatest(instance.iter().map(|level| (*level, 0)));
                Term::sort(
                    instance
                        .qualities()
                        .first()
                        .map_or(sort.clone(), |quality| sort.with_quality(*quality)),
                )
            }
            "CProp" => {
                let levels = Sort::greatest(self.instance().iter().map(|level| (*level, 0)));
                let Sort::Type(universe) = levels else { panic!("CProp needs a level") };
                Term::sort(Sort::CProp(universe))
            }
            "?" => Term::new(Kind::Hole(MetaId(0), Box::default())),
            name => self.named(name),
        };
        while self.eat("!") {
            let field = self.word();
            term = Term::new(Kind::Project(self.projections[&field].clone(), term));
        }
        term
    }

    fn instance(&mut self) -> Instance {
        if self.eat("@{") {
            let qualities =
                if self.has_qualities() { self.until(";", Self::quality) } else { Vec::new() };
            Instance::new(&qualities, &self.until("}", Self::level))
        } else {
            Instance::default()
        }
    }

    fn named(&mut self, name: &str) -> Term {
        if let Some(index) = self.bound.iter().rev().position(|variable| variable == name) {
            return Term::var(index as u32);
        } else if let Some(position) = self.own_types.iter().position(|ty| ty == name) {
            return Term::free(position as u32);
        } else if let Ok(value) = name.parse() {
            return Term::new(Kind::Int(value));
        } else if let Some(index) = name.strip_prefix('#') {
            return Term::var(index.parse().unwrap());
        }
        let mut kind = self
            .globals
            .get(name)
            .unwrap_or_else(|| panic!("line {}: {name} is unknown", self.line))
            .clone();
        if let Kind::Constant(_, levels)
        | Kind::Inductive(_, levels)
        | Kind::Constructor(_, levels) = &mut kind
        {
            *levels = self.instance();
        }
        Term::new(kind)
    }

    fn case(&mut self) -> Term {
        let scrutinee = self.term();
        self.expect("in");
        let Kind::Inductive(inductive, instance) = self.atom().kind().clone() else {
            panic!("no inductive")
        };
        let parameters = self.atoms().into();
        self.expect("as");
        let names = self.until("return", Self::word);
        let motive = self.under(names);
        self.expect("with");
        let branches = self.until("end", |script| {
            script.expect("|");
            let pattern = script.until("=>", Self::word);
            script.under(pattern[1..].to_vec())
        });
        Term::new(Kind::Match(Box::new(Match {
            inductive,
            instance,
            parameters,
            motive,
            scrutinee,
            branches: branches.into(),
        })))
    }
}
