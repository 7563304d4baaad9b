//! From terms as they are written to partial terms: names are looked up, and symbols and numerals
//! get all their meanings. Which meaning is the right one is for the elaborator to find.

mod case;
mod lookup;
mod path;

use plumbago_elaborator::{Expr, Fault, Span};
use plumbago_kernel::{Constructor, Kind, Name, Rule, Sort, Term};
use rustc_hash::FxHashMap;

use crate::ast::{Ast, Binder, Binding, Form, SortName};
use crate::diagnostic::Result;
use crate::{Diagnostic, Scope, limits};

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
                    arguments.iter().map(|argument| self.expr(argument)).collect::<Result<_>>()?;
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
                .map(|expr| expr.at(span)),
        };
        match (global, self.open) {
            (Some(global), true) => Ok(Expr::var_or(name.clone(), global)),
            (Some(global), false) => Ok(global),
            (None, true) => Ok(Expr::var(name.clone())),
            (None, false) => {
                let local =
                    self.bound.iter().filter(|(_, count)| **count > 0).map(|(name, _)| name);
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
            .filter(|interpretation| interpretation.operands <= operands.len());
        let readings: Vec<Expr> = fitting
            .map(|interpretation| {
                interpretation
                    .meaning
                    .expr(&operands)
                    .apply(operands[interpretation.operands..].iter().cloned())
            })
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
}
