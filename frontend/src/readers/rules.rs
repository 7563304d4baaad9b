//! A `.rules` file as a module: its declarations are written as `.ma` and checked like any other.

use std::path::Path;
use std::sync::Arc;

use plumbago_elaborator::Context;
use plumbago_elaborator::terms::spine;
use plumbago_kernel::{Kind, Name, Term};
use plumbago_logic::rules::{self, Legend, Rule, Spelling};

use super::listing::Listing;
use super::{Language, Settings};
use crate::diagnostic::Result;
use crate::{Diagnostic, Scope, Source, names};

/// The logic of a `.rules` file whose includer has none.
pub(crate) const PRELUDE: &str = include_str!("prelude.ma");

pub(crate) fn is_rules(path: &Path) -> bool {
    Language::of(path) == Some(Language::Rules)
}

/// A `.rules` file that has been read.
pub(crate) struct Reading {
    /// Its declarations, which take `eq` from elsewhere.
    pub listing: String,
    pub warnings: Vec<Diagnostic>,
    pub legend: Arc<Legend>,
}

impl Reading {
    pub fn of(source: &Source) -> Result<Reading> {
        let ((target, _), name) = (Settings::default().target(""), source.path().to_string_lossy());
        let read = rules::read(&target, &name, source.text());
        let specification = read.map_err(|error| Diagnostic::from(&error))?;
        let mut listing = Listing::new(specification.equality.clone());
        listing.extend(&specification.declarations);
        let warnings = super::input::warnings(&specification);
        Ok(Reading { listing: listing.finish(), warnings, legend: specification.legend })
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
