//! Filling the template of a rule with what its pattern matched.

use plumbago_elaborator::Span;
use plumbago_kernel::Name;

use super::Item;
use crate::ast::{Ast, Binding, Branch, Case, Form, Ident};
use crate::diagnostic::Result;
use crate::{Diagnostic, limits};

#[derive(Clone)]
pub(crate) enum Value {
    Term(Ast),
    Optional(Option<Box<Value>>),
    List(Vec<Value>),
}

/// The values of the variables of a pattern. A later one hides an earlier one.
#[derive(Clone, Default)]
pub(crate) struct Matched(pub Vec<(Name, Value)>);

fn variables(items: &[Item], found: &mut Vec<Name>) {
    for item in items {
        match item {
            Item::Literal(..) => {}
            Item::Term(name, _) | Item::Ident(name) | Item::Number(name) => {
                found.push(name.clone())
            }
            Item::Optional(items) | Item::List { items, .. } => variables(items, found),
        }
    }
}

/// The variables of the pattern that `template` uses.
pub(crate) fn mentioned(template: &Ast, found: &mut Vec<Name>) {
    let mut note = |ident: &Ident| match ident {
        Ident::Matched(name) if !found.contains(name) => found.push(name.clone()),
        _ => {}
    };
    match template.form() {
        Form::Name(ident)
        | Form::Bind(_, Binding { ident, .. }, _)
        | Form::Let(Binding { ident, .. }, ..) => note(ident),
        Form::Match(case) => case
            .branches
            .iter()
            .flat_map(|branch| &branch.variables)
            .for_each(|binding| note(&binding.ident)),
        _ => {}
    }
    template.descend(|| template.form().each_part(|part| mentioned(part, found)));
}

fn misfit(message: String, span: Span) -> Diagnostic {
    Diagnostic::new("notation.template", message).at(span)
}

impl Matched {
    /// Adds what `items` matched in each of some `rounds`, as lists or as optional values.
    pub fn gather(&mut self, items: &[Item], rounds: Vec<Matched>, optional: bool) {
        let mut names = Vec::new();
        variables(items, &mut names);
        for name in names {
            let mut values = rounds.iter().filter_map(|round| round.get(&name).cloned());
            let value = if optional {
                Value::Optional(values.next().map(Box::new))
            } else {
                Value::List(values.collect())
            };
            self.0.push((name, value));
        }
    }

    fn get(&self, name: &Name) -> Option<&Value> {
        self.0.iter().rev().find(|(bound, _)| bound == name).map(|(_, value)| value)
    }

    /// The values of the variables that `template` uses.
    fn used_by(&self, template: &Ast) -> Vec<(Name, Value)> {
        let mut names = Vec::new();
        mentioned(template, &mut names);
        names
            .into_iter()
            .filter_map(|name| Some((name.clone(), self.get(&name)?.clone())))
            .collect()
    }

    fn with(&mut self, more: Vec<(Name, Value)>, template: &Ast, span: Span) -> Result<Ast> {
        let before = self.0.len();
        self.0.extend(more);
        let expanded = self.expand(template, span);
        self.0.truncate(before);
        expanded
    }

    fn term(&self, name: &Name, span: Span) -> Result<Ast> {
        match self.get(name) {
            Some(Value::Term(term)) => Ok(term.clone()),
            Some(_) => Err(misfit(
                format!("the notation uses `${name}` outside its `fold` or `default`"),
                span,
            )),
            None => Err(misfit(format!("the notation has no `{name}` in its pattern"), span)),
        }
    }

    fn ident(&self, ident: &Ident, span: Span) -> Result<Ident> {
        match ident {
            Ident::Plain(_) => Ok(ident.clone()),
            Ident::Fresh(name) => Ok(Ident::Plain(format!("{name}·{}", span.start).into())),
            Ident::Matched(name) => match self.term(name, span)?.form() {
                Form::Name(matched) => Ok(matched.clone()),
                _ => Err(misfit(
                    format!("the notation binds `{name}`, which is not a name here"),
                    span,
                )),
            },
        }
    }

    fn binding(&mut self, Binding { ident, ty }: &Binding, span: Span) -> Result<Binding> {
        Ok(Binding { ident: self.ident(ident, span)?, ty: self.optional(ty, span)? })
    }

    fn optional(&mut self, template: &Option<Ast>, span: Span) -> Result<Option<Ast>> {
        template.as_ref().map(|template| self.expand(template, span)).transpose()
    }

    /// `template` with these values in it, and `span` for its own nodes.
    pub fn expand(&mut self, template: &Ast, span: Span) -> Result<Ast> {
        let expanded = template.descend(|| self.form(template, span))?;
        if expanded.size() > limits::NODES {
            return Err(
                Diagnostic::new("limit.size", "this notation expands to too large a term").at(span)
            );
        }
        Ok(expanded)
    }

    fn form(&mut self, template: &Ast, span: Span) -> Result<Ast> {
        let form = match template.form() {
            Form::Name(Ident::Matched(name)) => return self.term(name, span),
            Form::Name(ident) => Form::Name(self.ident(ident, span)?),
            Form::App(head, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|argument| self.expand(argument, span))
                    .collect::<Result<_>>()?;
                return Ok(self.expand(head, span)?.apply(arguments, span));
            }
            Form::Bind(binder, binding, body) => {
                Form::Bind(*binder, self.binding(binding, span)?, self.expand(body, span)?)
            }
            Form::Let(binding, value, body) => Form::Let(
                self.binding(binding, span)?,
                self.expand(value, span)?,
                self.expand(body, span)?,
            ),
            Form::Cast(term, ty) => Form::Cast(self.expand(term, span)?, self.expand(ty, span)?),
            Form::Match(case) => Form::Match(Box::new(self.case(case, span)?)),
            Form::Default(given, otherwise) => {
                let optional = |(name, value)| {
                    if let Value::Optional(given) = value {
                        Some(given.map(|value| (name, *value)))
                    } else {
                        None
                    }
                };
                return match self.used_by(given).into_iter().filter_map(optional).collect() {
                    Some(present) => self.with(present, given, span),
                    None => self.expand(otherwise, span),
                };
            }
            Form::Fold { from_right, base, accumulator, step } => {
                let list = |(name, value)| {
                    if let Value::List(items) = value { Some((name, items)) } else { None }
                };
                let lists: Vec<_> = self.used_by(step).into_iter().filter_map(list).collect();
                let length = lists.iter().map(|(_, items)| items.len()).min().unwrap_or(0);
                return (0..length).try_fold(self.expand(base, span)?, |so_far, round| {
                    let at = if *from_right { length - 1 - round } else { round };
                    let values =
                        lists.iter().map(|(name, items)| (name.clone(), items[at].clone()));
                    self.with(
                        values.chain([(accumulator.clone(), Value::Term(so_far))]).collect(),
                        step,
                        span,
                    )
                });
            }
            leaf => leaf.clone(),
        };
        Ok(Ast::new(form, span))
    }

    fn case(&mut self, case: &Case, span: Span) -> Result<Case> {
        let mut branches = Vec::new();
        for Branch { constructor, variables, body, .. } in &case.branches {
            let variables = variables
                .iter()
                .map(|variable| self.binding(variable, span))
                .collect::<Result<_>>()?;
            branches.push(Branch {
                constructor: constructor.clone(),
                variables,
                body: self.expand(body, span)?,
                span,
            });
        }
        let (scrutinee, motive) =
            (self.expand(&case.scrutinee, span)?, self.optional(&case.motive, span)?);
        Ok(Case { scrutinee, inductive: case.inductive.clone(), motive, branches })
    }
}
