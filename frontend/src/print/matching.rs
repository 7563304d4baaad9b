//! Finding a notation for a term: an interpretation that it is an instance of, and a spelling
//! whose template fits the operands.

use std::sync::Arc;

use plumbago_elaborator::terms::spine;
use plumbago_kernel::{Kind, Name, Term};

use crate::ast::{Ast, Binder, Binding, Form, Ident};
use crate::notation::{Interpretation, Item, Meaning, Repeated, Spelling};
use crate::{Scope, names};

/// What the variables of a spelling stand for.
#[derive(Default)]
pub(super) struct Filling {
    /// A term, with the variables of the template that are bound around it.
    pub terms: Vec<(Name, Term, Vec<Name>)>,
    /// A bound variable, with the name that it has in the term.
    pub idents: Vec<(Name, Name)>,
}

fn instance(meaning: &Meaning, term: &Term, operands: &mut [Option<Term>]) -> bool {
    match meaning {
        Meaning::Hole => true,
        Meaning::Global(global) => global == term,
        Meaning::Operand(at) => operands[*at].get_or_insert_with(|| term.clone()) == term,
        Meaning::App(parts) => {
            let (head, arguments) = spine(term);
            parts.len() == arguments.len() + 1
                && parts
                    .iter()
                    .zip(std::iter::once(head).chain(arguments))
                    .all(|(part, operand)| instance(part, operand, operands))
        }
    }
}

impl Filling {
    fn operands(
        &mut self,
        scope: &Scope,
        interpretation: &Interpretation,
        templates: &[Ast],
        term: &Term,
        around: &[Name],
    ) -> bool {
        let mut operands = vec![None; interpretation.operands];
        interpretation.operands == templates.len()
            && instance(&interpretation.meaning, term, &mut operands)
            && templates.iter().zip(operands).all(|(template, operand)| match operand {
                Some(operand) => self.fit(scope, template, &operand, around),
                None => matches!(template.form(), Form::Hole),
            })
    }

    fn bind(&mut self, binding: &Binding, name: &Name, around: &mut Vec<Name>) -> bool {
        let Ident::Matched(variable) = &binding.ident else { return false };
        if self.idents.iter().all(|(known, _)| known != variable) {
            self.idents.push((variable.clone(), name.clone()));
        }
        around.push(variable.clone());
        true
    }

    fn fit(&mut self, scope: &Scope, template: &Ast, term: &Term, around: &[Name]) -> bool {
        let (head, templates) = template.spine();
        match (head.form(), term.kind()) {
            (Form::Symbol(symbol), _) => {
                scope.symbols.of(symbol.as_str()).iter().any(|interpretation| {
                    let (terms, idents) = (self.terms.len(), self.idents.len());
                    let fits = self.operands(scope, interpretation, templates, term, around);
                    if !fits {
                        self.terms.truncate(terms);
                        self.idents.truncate(idents);
                    }
                    fits
                })
            }
            _ if !templates.is_empty() => false,
            (Form::Hole, _) => true,
            (Form::Name(Ident::Matched(variable)), _) => {
                let new = self.terms.iter().all(|(known, ..)| known != variable);
                self.terms.push((variable.clone(), term.clone(), around.to_vec()));
                new
            }
            (Form::Name(Ident::Plain(name)), _) => {
                scope.library.meanings(name.as_str()).contains(term)
            }
            (Form::Number(digits), _) => super::numeral(scope, term)
                .is_ok_and(|number| digits.as_str().parse() == Ok(number)),
            (Form::Bind(Binder::Lambda, binding, body), Kind::Lambda(name, domain, inner)) => {
                let mut within = around.to_vec();
                binding.ty.as_ref().is_none_or(|ty| self.fit(scope, ty, domain, around))
                    && self.bind(binding, name, &mut within)
                    && self.fit(scope, body, inner, &within)
            }
            (Form::Match(written), Kind::Match(case)) => {
                written.motive.is_none()
                    && written.branches.len() == case.branches.len()
                    && self.fit(scope, &written.scrutinee, &case.scrutinee, around)
                    && written.branches.iter().zip(&case.branches).enumerate().all(
                        |(rank, (branch, actual))| {
                            let (constructor, mut within) =
                                (case.inductive.constructor(rank), around.to_vec());
                            constructor.is_some_and(|constructor| {
                                branch.constructor.as_ref().map(Name::as_str)
                                    == Some(names::short(constructor.name()))
                            }) && branch.variables.len() == actual.names.len()
                                && branch
                                    .variables
                                    .iter()
                                    .zip(&actual.names)
                                    .all(|(binding, name)| self.bind(binding, name, &mut within))
                                && self.fit(scope, &branch.body, &actual.body, &within)
                        },
                    )
            }
            _ => false,
        }
    }

    /// Takes each element of `term`, if it is a whole list.
    fn elements(&mut self, scope: &Scope, list: &Repeated, term: &Term) -> bool {
        let mut rest = term.clone();
        loop {
            let mut attempt = Filling::default();
            if !attempt.fit(scope, &list.step, &rest, &[]) {
                return Filling::default().fit(scope, &list.base, &rest, &[]);
            }
            let Some(at) = attempt
                .terms
                .iter()
                .position(|(name, _, around)| *name == list.rest && around.is_empty())
            else {
                return false;
            };
            rest = attempt.terms.remove(at).1;
            self.terms.extend(
                attempt
                    .terms
                    .into_iter()
                    .filter(|(name, _, around)| *name == list.element && around.is_empty()),
            );
        }
    }

    fn fills(&self, spelling: &Spelling) -> bool {
        spelling.items.iter().all(|item| match item {
            Item::Term(variable, _) => self.terms.iter().any(|(known, ..)| known == variable),
            Item::Ident(variable) => self.idents.iter().any(|(known, _)| known == variable),
            other => matches!(other, Item::Literal(..)),
        })
    }
}

/// A spelling of `term`, or of its head with all but some last arguments; and how many those are.
pub(super) fn notation<'s>(
    scope: &'s Scope,
    term: &Term,
) -> Option<(&'s Spelling, Filling, usize)> {
    let (head, arguments) = spine(term);
    let spelt = |spellings: &'s [Arc<Spelling>],
                 whole: bool,
                 fit: &dyn Fn(&mut Filling, &Ast) -> bool| {
        spellings.iter().filter(|spelling| spelling.template.depth() < 16).find_map(|spelling| {
            let mut filling = Filling::default();
            let fits = match &spelling.repeated {
                Some(list) => whole && filling.elements(scope, list, term),
                None => fit(&mut filling, &spelling.template),
            };
            (fits && filling.fills(spelling)).then_some((&**spelling, filling))
        })
    };
    if let Kind::Match(_) = term.kind() {
        let (spelling, filling) =
            spelt(scope.grammar.spellings(""), true, &|filling, template| {
                filling.fit(scope, template, term, &[])
            })?;
        return Some((spelling, filling, 0));
    }
    let found = scope.symbols.headed_by(head).iter().filter_map(|interpretation| {
        let taken =
            if let Meaning::App(parts) = &interpretation.meaning { parts.len() - 1 } else { 0 };
        let part = head.apply(arguments.get(..taken)?.iter().cloned());
        let fit = |filling: &mut Filling, template: &Ast| {
            filling.operands(scope, interpretation, template.spine().1, &part, &[])
        };
        let (spelling, filling) = spelt(
            scope.grammar.spellings(interpretation.symbol.as_str()),
            taken == arguments.len(),
            &fit,
        )?;
        Some((spelling, filling, arguments.len() - taken))
    });
    found.min_by_key(|(.., extra)| *extra)
}
