//! From terms as they are written to partial terms: names are looked up, and symbols and numerals
//! get all their meanings. Which meaning is the right one is for the elaborator to find.

use plumbago_elaborator::{Expr, Fault, Span, terms};
use plumbago_kernel::{Constructor, Inductive, Kind, Name, Rule, Sort, Term};
use plumbago_tactics::Path;
use rustc_hash::FxHashMap;

use crate::ast::{Ast, Binder, Binding, Branch, Case, Form, SortName};
use crate::diagnostic::Result;
use crate::lexer::{Class, Token};
use crate::notation::Meaning;
use crate::{Diagnostic, Scope, limits, names};

pub(crate) struct Resolver<'s> {
    scope: &'s Scope,
    /// How many binders around the term have each name.
    bound: FxHashMap<Name, u32>,
    /// Whether the term will be elaborated among hypotheses that are not known yet.
    open: bool,
    /// The names with several meanings. All their occurrences share one list of readings.
    overloaded: FxHashMap<Name, Option<Expr>>,
    /// By their zero, the numerals so far. They share their nodes.
    numerals: FxHashMap<Constructor, Vec<Term>>,
}

/// The zero and the successor of `ty`, if numerals can be written in it.
pub(crate) fn numerals(ty: &Term) -> Option<[Constructor; 2]> {
    let Kind::Inductive(inductive, _) = ty.kind() else { return None };
    let [zero, successor] = [inductive.constructor(0)?, inductive.constructor(1)?];
    let plain =
        matches!(inductive.ty().kind(), Kind::Sort(_)) && inductive.constructor(2).is_none();
    (plain && zero.fields().is_empty() && successor.fields().len() == 1)
        .then_some([zero, successor])
}

fn pattern_error(message: String, span: Span) -> Diagnostic {
    Diagnostic::new("match.pattern", message).at(span)
}

impl Scope {
    /// The global that `cic:/matita/module/name#…` refers to.
    pub(crate) fn referred(&self, reference: &str, span: Span) -> Result<Term> {
        let (path, kind) = reference.split_once('#').unwrap_or((reference, ""));
        let path = path.strip_prefix("cic:/matita/").unwrap_or(path);
        let (module, name) = path.rsplit_once('/').unwrap_or(("", path));
        let own = |term: &&Term| {
            !matches!(term.kind(), Kind::Constructor(..))
                && names::full_name(term).is_some_and(|full| names::split(full).0 == module)
        };
        let is_type = kind.starts_with("ind") || kind.starts_with("con");
        let found = self
            .library
            .meanings(name)
            .iter()
            .filter(own)
            .min_by_key(|term| matches!(term.kind(), Kind::Inductive(..)) != is_type);
        let numbers: Vec<usize> = kind.split(':').filter_map(|part| part.parse().ok()).collect();
        let member = |term: &Term| match (term.kind(), numbers.as_slice()) {
            (Kind::Inductive(first, _), [rank, number, _]) if kind.starts_with("con") => {
                Some(first.block().inductive(*rank)?.constructor(number.checked_sub(1)?)?.term())
            }
            (Kind::Inductive(first, _), [_, rank, _]) => {
                Some(first.block().inductive(*rank)?.term())
            }
            _ => Some(term.clone()),
        };
        found.and_then(member).ok_or_else(|| {
            Diagnostic::new("name.unknown", format!("`{reference}` is not known")).at(span)
        })
    }

    pub(crate) fn unknown<'n>(
        &'n self,
        name: &str,
        span: Span,
        local: impl Iterator<Item = &'n Name>,
    ) -> Diagnostic {
        let near = names::nearest(name, self.library.names().chain(local).map(Name::as_str));
        Diagnostic::new("name.unknown", format!("`{name}` is not known")).at(span).suggest(near)
    }

    /// The preferred meaning of a global name.
    pub(crate) fn global(&self, name: &Name, span: Span) -> Result<Term> {
        self.library
            .meanings(name.as_str())
            .first()
            .cloned()
            .ok_or_else(|| self.unknown(name.as_str(), span, [].iter()))
    }

    /// Makes each global in `term` the preferred meaning of its name, if that is `written` and has several.
    pub(crate) fn prefer_as_in(&mut self, written: &[Token], term: impl FnOnce() -> Vec<Term>) {
        let words =
            written.iter().filter(|token| token.class == Class::Word).map(|token| &token.text);
        let mut names: Vec<&Name> =
            words.filter(|name| self.library.meanings(name.as_str()).len() > 1).collect();
        names.sort();
        names.dedup();
        let terms = if names.is_empty() { Vec::new() } else { term() };
        for name in names {
            let occurs = |meaning: &&Term| {
                terms.iter().any(|term| {
                    terms::any(term, |_| true, |part| part.depth() == 0 && part == *meaning)
                })
            };
            if let Some(used) = self.library.meanings(name.as_str()).iter().find(occurs).cloned() {
                self.declared_order
                    .entry(name.clone())
                    .or_insert_with(|| self.library.meanings(name.as_str()).to_vec());
                self.library.name(name.clone(), &used);
            }
        }
    }

    pub(crate) fn named_sort(&self, name: &str) -> Option<Sort> {
        self.signature
            .universes()
            .iter()
            .find(|(own, _)| own.as_str() == name)
            .map(|(_, level)| Sort::at(*level))
    }
}

/// The `CProp` at the level of `sort`.
pub(crate) fn cprop(sort: Sort) -> Sort {
    if let Sort::Type(universe) = sort { Sort::CProp(universe) } else { sort }
}

impl<'s> Resolver<'s> {
    /// For a closed term.
    pub fn new(scope: &'s Scope) -> Resolver<'s> {
        Resolver {
            scope,
            bound: FxHashMap::default(),
            open: false,
            overloaded: FxHashMap::default(),
            numerals: FxHashMap::default(),
        }
    }

    /// For a term among hypotheses.
    pub fn open(scope: &'s Scope) -> Resolver<'s> {
        Resolver { open: true, ..Resolver::new(scope) }
    }

    pub fn bind(&mut self, name: &Name) {
        *self.bound.entry(name.clone()).or_default() += 1;
    }

    fn under<'n>(
        &mut self,
        names: impl Iterator<Item = &'n Name> + Clone,
        body: &Ast,
    ) -> Result<Expr> {
        names.clone().for_each(|name| self.bind(name));
        let body = self.expr(body);
        names.for_each(|name| _ = self.bound.get_mut(name).map(|count| *count -= 1));
        body
    }

    pub fn expr(&mut self, ast: &Ast) -> Result<Expr> {
        Ok(ast.descend(|| self.form(ast))?.at(ast.span()))
    }

    /// The type of a binder, or a hole at `span`.
    pub fn domain(&mut self, binding: &Binding, span: Span) -> Result<Expr> {
        binding.ty.as_ref().map_or_else(|| Ok(Expr::hole().at(span)), |ty| self.expr(ty))
    }

    fn form(&mut self, ast: &Ast) -> Result<Expr> {
        let span = ast.span();
        Ok(match ast.form() {
            Form::Name(ident) => self.name(ident.name(), span)?,
            Form::Reference(reference) => self.scope.referred(reference.as_str(), span)?.into(),
            Form::Number(digits) => self.numeral(digits, span)?,
            Form::Sort(SortName::Prop) => Expr::sort(Sort::Prop),
            Form::Sort(SortName::Floating) => Expr::floating_type(),
            Form::Sort(SortName::Type(name)) => Expr::sort(self.universe(name, span)?),
            Form::Sort(SortName::CProp(name)) => Expr::sort(cprop(self.universe(name, span)?)),
            Form::Hole => Expr::hole(),
            Form::Dots => Expr::dots(),
            Form::Symbol(_) | Form::App(..) => {
                let (head, arguments) = ast.spine();
                let function =
                    if let Form::Symbol(_) = head.form() { None } else { Some(self.expr(head)?) };
                let arguments: Vec<Expr> =
                    arguments.iter().map(|own| self.expr(own)).collect::<Result<_>>()?;
                match (head.form(), function) {
                    (Form::Symbol(symbol), _) => self.symbol(symbol, arguments, span)?,
                    (_, function) => function.unwrap_or_else(Expr::hole).apply(arguments),
                }
            }
            Form::Bind(binder, binding, body) => {
                let (name, bind) = (
                    binding.ident.name(),
                    if *binder == Binder::Lambda { Expr::lambda } else { Expr::product },
                );
                bind(
                    name.clone(),
                    self.domain(binding, span)?,
                    self.under([name].into_iter(), body)?,
                )
            }
            Form::Let(binding, value, body) => {
                let name = binding.ident.name();
                Expr::let_in(
                    name.clone(),
                    self.domain(binding, span)?,
                    self.expr(value)?,
                    self.under([name].into_iter(), body)?,
                )
            }
            Form::Cast(term, ty) => {
                Expr::let_in("cast", self.expr(ty)?, self.expr(term)?, Expr::var("cast"))
            }
            Form::Match(case) => self.case(case, span)?,
            Form::Here | Form::Fold { .. } | Form::Default(..) => {
                return Err(Diagnostic::new(
                    "syntax.pattern",
                    "`%` can only be in the pattern of a tactic",
                )
                .at(span));
            }
        })
    }

    fn name(&mut self, name: &Name, span: Span) -> Result<Expr> {
        if self.bound.get(name).is_some_and(|count| *count > 0) && !name.as_str().is_empty() {
            return Ok(Expr::var(name.clone()));
        }
        let global = match self.scope.library.meanings(name.as_str()) {
            [] => None,
            [only] => Some(only.into()),
            _ => self
                .overloaded
                .entry(name.clone())
                .or_insert_with(|| self.scope.library.expr(name.as_str()))
                .clone()
                .map(|own| own.at(span)),
        };
        match (global, self.open) {
            (Some(global), true) => Ok(Expr::var_or(name.clone(), global)),
            (Some(global), false) => Ok(global),
            (None, true) => Ok(Expr::var(name.clone())),
            (None, false) => {
                let local = self.bound.iter().filter(|(_, count)| **count > 0).map(|(own, _)| own);
                Err(self.scope.unknown(name.as_str(), span, local))
            }
        }
    }

    fn universe(&self, name: &Name, span: Span) -> Result<Sort> {
        self.scope.named_sort(name.as_str()).ok_or_else(|| {
            Diagnostic::new("universe.unknown", format!("no universe is named `{name}`"))
                .at(span)
                .suggest("name it in a `universe constraint`, or write a bare `Type`".to_owned())
        })
    }

    fn numeral(&mut self, digits: &Name, span: Span) -> Result<Expr> {
        let Some(number) =
            digits.as_str().parse::<u32>().ok().filter(|number| *number <= limits::NUMERAL)
        else {
            return Err(Diagnostic::new(
                "limit.numeral",
                format!("numerals are unary, and go up to {}", limits::NUMERAL),
            )
            .at(span));
        };
        if number > 4096 && self.scope.signature.checker().is_interrupted() {
            return Err(self.scope.explain(&Fault::Kernel(Rule::Interrupted).into()).at(span));
        }
        let unary = |[zero, successor]: [Constructor; 2]| {
            let (known, successor) = (
                self.numerals.entry(zero.clone()).or_insert_with(|| vec![zero.term()]),
                successor.term(),
            );
            while known.len() <= number as usize {
                known.push(successor.apply(known.last().cloned()));
            }
            Expr::from(&known[number as usize])
        };
        let readings: Vec<Expr> =
            self.scope.library.meanings("nat").iter().filter_map(numerals).map(unary).collect();
        if readings.is_empty() {
            return Err(Diagnostic::new(
                "numeral.unknown",
                "a numeral needs an inductive type `nat`, of a zero and a successor",
            )
            .at(span));
        }
        Ok(Expr::overloaded(digits.clone(), Vec::new(), readings))
    }

    fn symbol(&self, symbol: &Name, operands: Vec<Expr>, span: Span) -> Result<Expr> {
        let fitting = self
            .scope
            .symbols
            .of(symbol.as_str())
            .iter()
            .filter(|own| own.operands <= operands.len());
        let readings: Vec<Expr> = fitting
            .map(|own| own.meaning.expr(&operands).apply(operands[own.operands..].iter().cloned()))
            .collect();
        if readings.is_empty() {
            let message = format!(
                "this notation has no meaning here: nothing interprets '{symbol} on {} operands",
                operands.len()
            );
            return Err(Diagnostic::new("notation.uninterpreted", message).at(span));
        }
        Ok(Expr::overloaded(format!("'{symbol}"), operands, readings))
    }

    /// The inductive types with no constructor, in the order of their names, if there is any.
    fn empty_types(&self) -> Option<Vec<Inductive>> {
        let empty = |term: &Term| match term.kind() {
            Kind::Inductive(own, _) if own.constructor(0).is_none() => Some(own.clone()),
            _ => None,
        };
        let library = &self.scope.library;
        let mut all: Vec<Inductive> = library
            .names()
            .flat_map(|name| library.meanings(name.as_str()))
            .filter_map(empty)
            .collect();
        all.sort_by(|a, b| a.name().cmp(b.name()));
        Some(all).filter(|all| !all.is_empty())
    }

    /// The types that `case` may be for: those that its `in` or its first constructor names.
    fn matched(&self, case: &Case, span: Span) -> Result<Vec<Inductive>> {
        let first =
            case.branches.iter().find_map(|own| Some((own.constructor.as_ref()?, own.span)));
        let Some((name, span)) = case.inductive.as_ref().map(|name| (name, span)).or(first) else {
            let empty = self.empty_types().filter(|_| case.branches.is_empty());
            return empty.ok_or_else(|| {
                pattern_error(
                    "a `match` that names no constructor must name its type, with `in`".into(),
                    span,
                )
            });
        };
        let inductive = |term: &Term| match (term.kind(), &case.inductive) {
            (Kind::Inductive(own, _), Some(_)) => Some(own.clone()),
            (Kind::Constructor(own, _), None) => Some(own.inductive()),
            _ => None,
        };
        let found: Vec<Inductive> =
            self.scope.library.meanings(name.as_str()).iter().filter_map(inductive).collect();
        if found.is_empty() {
            self.scope.global(name, span)?;
            let wanted =
                if case.inductive.is_some() { "an inductive type" } else { "a constructor" };
            return Err(pattern_error(format!("`{name}` is not {wanted}"), span));
        }
        Ok(found)
    }

    fn branch(&mut self, branch: &Branch) -> Result<Expr> {
        let mut body = branch.body.clone();
        body = body.under(Binder::Lambda, &branch.variables, branch.span);
        self.expr(&body)
    }

    fn case(&mut self, case: &Case, span: Span) -> Result<Expr> {
        let types = self.matched(case, span)?;
        let (scrutinee, motive) = (
            self.expr(&case.scrutinee)?,
            case.motive.as_ref().map(|own| self.expr(own)).transpose()?,
        );
        let written: Vec<Expr> =
            case.branches.iter().map(|own| self.branch(own)).collect::<Result<_>>()?;
        let (mut readings, mut refusal) = (Vec::new(), None);
        for inductive in types {
            match arrange(&inductive, &case.branches, &written, span) {
                Ok(branches) => readings.push(Expr::case(
                    inductive,
                    scrutinee.clone(),
                    motive.clone(),
                    branches,
                )),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        refusal
            .filter(|_| readings.is_empty())
            .map_or_else(|| Ok(Expr::overloaded("match", vec![scrutinee], readings)), Err)
    }

    /// The places that a pattern of a tactic means. Only its shape counts.
    pub fn path(&self, ast: &Ast) -> Path {
        let inner = |part: &Ast| part.descend(|| self.path(part));
        let optional = |part: &Option<Ast>| part.as_ref().map_or(Path::Elsewhere, inner);
        match ast.form() {
            Form::Here => Path::Here,
            Form::App(head, arguments) => {
                let arguments: Vec<Path> = arguments.iter().map(inner).collect();
                let symbol =
                    if let Form::Symbol(symbol) = head.form() { symbol.as_str() } else { "" };
                match self
                    .scope
                    .symbols
                    .of(symbol)
                    .iter()
                    .find(|own| own.operands <= arguments.len())
                {
                    Some(own) => {
                        applied(shape(&own.meaning, &arguments), arguments[own.operands..].to_vec())
                    }
                    None => applied(inner(head), arguments),
                }
            }
            Form::Bind(Binder::Lambda, binding, body) => {
                Path::Lambda(Box::new([optional(&binding.ty), inner(body)]))
            }
            Form::Bind(Binder::Product, binding, body) => {
                Path::Product(Box::new([optional(&binding.ty), inner(body)]))
            }
            Form::Let(binding, value, body) => {
                Path::Let(Box::new([optional(&binding.ty), inner(value), inner(body)]))
            }
            Form::Match(case) => {
                let branches = case.branches.iter().map(|own| {
                    inner(&own.body.clone().under(Binder::Lambda, &own.variables, own.span))
                });
                Path::Match(
                    [optional(&case.motive), inner(&case.scrutinee)]
                        .into_iter()
                        .chain(branches)
                        .collect(),
                )
            }
            _ => Path::Elsewhere,
        }
    }
}

fn applied(head: Path, arguments: Vec<Path>) -> Path {
    match head {
        _ if arguments.is_empty() => head,
        Path::App(first) => Path::App([first, arguments].concat()),
        _ => Path::App([vec![head], arguments].concat()),
    }
}

fn shape(meaning: &Meaning, operands: &[Path]) -> Path {
    match meaning {
        Meaning::Operand(at) => operands[*at].clone(),
        Meaning::App(parts) => applied(
            shape(&parts[0], operands),
            parts[1..].iter().map(|own| shape(own, operands)).collect(),
        ),
        _ => Path::Elsewhere,
    }
}

/// The branches in the order of the constructors. `_` stands for all that are left.
fn arrange(
    inductive: &Inductive,
    branches: &[Branch],
    written: &[Expr],
    span: Span,
) -> Result<Vec<Expr>> {
    let mut places = FxHashMap::default();
    for (at, branch) in branches.iter().enumerate() {
        if places.contains_key(&None)
            || places.insert(branch.constructor.as_ref().map(Name::as_str), at).is_some()
        {
            return Err(pattern_error("this branch can never be taken".into(), branch.span));
        }
    }
    let (wildcard, mut arranged) = (places.remove(&None), Vec::new());
    let mut missing = None;
    for constructor in (0..).map_while(|rank| inductive.constructor(rank)) {
        let (name, fields) = (names::short(constructor.name()), constructor.fields().len());
        let place = places.iter().find(|(own, _)| **own == Some(name)).map(|(own, at)| (*own, *at));
        match (place, wildcard) {
            (Some((_, at)), _) if branches[at].variables.len() != fields => {
                let message = format!(
                    "`{name}` has {fields} field{}, not {}",
                    if fields == 1 { "" } else { "s" },
                    branches[at].variables.len()
                );
                return Err(pattern_error(message, branches[at].span));
            }
            (Some((key, at)), _) => {
                places.remove(&key);
                arranged.push(written[at].clone());
            }
            (None, Some(at)) => arranged.push(
                (0..fields)
                    .fold(written[at].clone(), |body, _| Expr::lambda("", Expr::hole(), body)),
            ),
            (None, None) => missing = missing.or(Some(name.to_owned())),
        }
    }
    if let Some((name, at)) = places.into_iter().min_by_key(|(_, at)| *at) {
        let message = format!(
            "`{}` is not a constructor of `{}`",
            name.unwrap_or_default(),
            names::short(inductive.name())
        );
        return Err(pattern_error(message, branches[at].span));
    }
    missing.map_or(Ok(arranged), |name| {
        Err(pattern_error(format!("there is no branch for `{name}`"), span))
    })
}
