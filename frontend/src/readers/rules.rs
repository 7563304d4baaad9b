//! A `.rules` file as a module: the reader declares its types in the kernel of the scope, and they
//! get their names and principles as those of a `.ma` file do.

use std::path::Path;
use std::sync::Arc;

use plumbago_elaborator::terms::spine;
use plumbago_elaborator::{Context, Expected, Expr, Relation};
use plumbago_kernel::{Global, Kind, Name, Term};
use plumbago_logic::Target;
use plumbago_logic::rules::{self, Legend, Rule, Spelling};

use super::{Language, Settings};
use crate::declaration::Form;
use crate::diagnostic::Result;
use crate::document::Document;
use crate::scope::{Addition, Module};
use crate::{Declaration, Diagnostic, Scope, Source, Verdict, names};

/// The logic of a `.rules` file whose includer has none.
pub(crate) const PRELUDE: &str = include_str!("prelude.ma");

pub(crate) fn is_rules(path: &Path) -> bool {
    Language::of(path) == Some(Language::Rules)
}

impl Document<'_> {
    /// Declares the `.rules` file that is its source, over the equality of the module `logic`.
    pub(crate) fn specification(&mut self, logic: &Arc<Module>) -> Result<()> {
        self.include(logic, false, self.source.span(0..0))?;
        if self.options.timeout.is_some() {
            self.scope.interrupt_when(self.deadline());
        }
        let (target, name) = (self.rules_target()?, self.source.path().to_string_lossy());
        let read = rules::read(&target, &name, self.source.text());
        let specification = read.map_err(|error| Diagnostic::from(&error))?;
        self.warnings.extend(super::input::warnings(&specification));
        for declaration in &specification.declarations {
            if self.options.timeout.is_some() {
                self.scope.interrupt_when(self.deadline());
            }
            match &declaration.global {
                Global::Block(block) => self.adopt_block(block)?,
                Global::Constant(constant) => {
                    let (name, term) = (constant.name().clone(), constant.term());
                    self.publish(&declaration.name, None, &term, true)?;
                    let form = Form { keyword: "definition", ..Form::default() };
                    self.report(Declaration::new(name, Verdict::Accepted, Some(term), form));
                }
            }
        }
        let (module, source) = (self.module.clone(), self.source.clone());
        self.add(Addition::Rules(Arc::new(Rules { module, source, legend: specification.legend })))
    }

    /// The kernel of the scope, with a floating universe for the type of terms.
    fn rules_target(&mut self) -> Result<Target> {
        let equality =
            self.scope.library.meanings("eq").iter().find_map(|meaning| match meaning.kind() {
                Kind::Inductive(inductive, _) => Some(inductive.clone()),
                _ => None,
            });
        // The universe must be one that the equality can be used at.
        let bound = equality.as_ref().and_then(|equality| equality.block().parameters().first());
        let (mut state, top) = (self.scope.state(), Context::default());
        let explain = |error| self.scope.explain(&error);
        let sort = state
            .elaborate(&top, &Expr::floating_type(), &Expected::Anything)
            .map_err(explain)?
            .term;
        if let Some(parameter) = bound {
            state.unify(&top, &sort, &parameter.ty, Relation::Subtype).map_err(explain)?;
        }
        *self.scope.signature_mut() = state.signature().clone();

        let (mut target, _) = Settings::default().target(self.module.as_str());
        if let Kind::Sort(sort) = sort.kind() {
            target.sort = sort.clone();
        }
        target.checker = state.signature().checker().clone();
        (target.equality, target.qualifies_members) = (equality, true);
        Ok(target)
    }
}

/// A `.rules` file that is in scope: what its declarations stand for, and how it writes terms.
#[derive(Debug)]
pub struct Rules {
    pub(crate) module: Name,
    pub(crate) source: Arc<Source>,
    pub(crate) legend: Arc<Legend>,
}

impl Rules {
    /// The module that its declarations are in.
    pub fn module(&self) -> &Name {
        &self.module
    }

    /// The file.
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// Its rules and symbols, by the short names of their declarations.
    pub fn legend(&self) -> &Legend {
        &self.legend
    }

    fn own_name<'t>(&self, global: &'t Term) -> Option<&'t str> {
        let (module, name) = names::split(names::full_name(global)?);
        (module == self.module.as_str()).then_some(name)
    }

    /// The rule that a constructor is, if it is one of this file.
    pub fn rule(&self, constructor: &Term) -> Option<&Rule> {
        self.legend.rule(self.own_name(constructor)?)
    }

    /// The symbol or predicate that a global is, if it is one of this file.
    pub fn spelling(&self, global: &Term) -> Option<&Spelling> {
        self.legend.spelling(self.own_name(global)?)
    }

    /// A term or an atom as this file would write it, by its operators and render declarations;
    /// nothing if its head is not this file's. `other` writes variables and other foreign parts.
    pub fn render(&self, term: &Term, other: &mut dyn FnMut(&Term) -> String) -> Option<String> {
        self.legend.render(term, &|global| self.own_name(global).is_some(), other)
    }
}

impl Scope {
    /// The `.rules` files in scope, in the order in which they were included.
    pub fn rules(&self) -> impl Iterator<Item = &Arc<Rules>> {
        self.rules.iter()
    }

    /// [`Rules::render`] by the file that the head of `term` is from, with [`Scope::show`] for
    /// foreign parts.
    pub fn render(&self, context: &Context, term: &Term) -> Option<String> {
        let other = &mut |part: &Term| match (part.kind(), spine(part).0.kind()) {
            (Kind::App(..), Kind::Hole(..)) => self.show(context, spine(part).0),
            (Kind::App(..), _) => format!("({})", self.show(context, part)),
            _ => self.show(context, part),
        };
        self.rules().find_map(|rules| rules.render(term, other))
    }
}
