//! Finding a global by its name or by a reference, and which of its meanings is preferred.

use plumbago_elaborator::{Span, terms};
use plumbago_kernel::{Kind, Name, Sort, Term};

use crate::diagnostic::Result;
use crate::lexer::{Class, Token};
use crate::{Diagnostic, Scope, names};

impl Scope {
    /// The global that `cic:/matita/module/name#…` refers to.
    pub(crate) fn referred(&self, reference: &str, span: Span) -> Result<Term> {
        let (path, kind) = reference.split_once('#').unwrap_or((reference, ""));
        let path = path.strip_prefix("cic:/matita/").unwrap_or(path);
        let (module, name) = path.rsplit_once('/').unwrap_or(("", path));
        let is_wanted = |term: &&Term| {
            !matches!(term.kind(), Kind::Constructor(..))
                && names::full_name(term).is_some_and(|full| names::split(full).0 == module)
        };
        let is_type = kind.starts_with("ind") || kind.starts_with("con");
        let found = self
            .library
            .meanings(name)
            .iter()
            .filter(is_wanted)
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
            .find(|(named, _)| named.as_str() == name)
            .map(|(_, level)| Sort::at(*level))
    }
}
