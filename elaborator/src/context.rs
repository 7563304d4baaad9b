//! Contexts: persistent lists of hypotheses, which terms refer to by position.
//!
//! A position counts from the outermost entry, so a term means the same in every longer context
//! and is never lifted.

use std::fmt;
use std::sync::Arc;

use plumbago_kernel::{Entry, Name, Position, Term};

use crate::terms::abstract_from;

/// The hypotheses in scope. Each entry refers to earlier ones with [`Term::free`]. Cloning shares it.
#[derive(Clone, Default)]
pub struct Context(Option<Arc<Link>>);

struct Link {
    entry: Entry,
    variable: Term,
    len: u32,
    parent: Context,
    /// An ancestor, chosen as in a skew-binary list so that lookup is logarithmic.
    jump: Context,
}

impl Drop for Link {
    fn drop(&mut self) {
        self.jump.0 = None;
        while let Some(mut parent) = self.parent.0.take().and_then(Arc::into_inner) {
            self.parent.0 = parent.parent.0.take();
        }
    }
}

impl Context {
    /// How many entries there are.
    pub fn len(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// This context with one more entry.
    #[must_use]
    pub fn with(&self, entry: Entry) -> Context {
        let len = self.len();
        let further = self.0.as_ref().and_then(|link| link.jump.0.as_ref());
        let jump = match further {
            Some(first) if len - first.len == first.len - first.jump.len() => first.jump.clone(),
            _ => self.clone(),
        };
        let (variable, parent) = (Term::free(len), self.clone());
        Context(Some(Arc::new(Link { entry, variable, len: len + 1, parent, jump })))
    }

    /// This context with one more variable, and that variable.
    pub fn assume(&self, name: impl Into<Name>, ty: Term) -> (Context, Term) {
        let longer = self.with(Entry::new(name, ty));
        let variable = longer.variable(Position(self.len()));
        (longer, variable)
    }

    /// Its first `len` entries.
    pub fn prefix(&self, len: u32) -> &Context {
        let mut context = self;
        while let Some(link) = context.0.as_ref().filter(|link| link.len > len) {
            context = if link.jump.len() >= len { &link.jump } else { &link.parent };
        }
        context
    }

    fn link(&self, Position(at): Position) -> Option<&Link> {
        self.prefix(at.saturating_add(1)).0.as_deref().filter(|link| link.len > at)
    }

    /// The entry at a position.
    pub fn get(&self, at: Position) -> Option<&Entry> {
        self.link(at).map(|link| &link.entry)
    }

    /// The variable at a position, as a term.
    pub fn variable(&self, at: Position) -> Term {
        self.link(at).map_or_else(|| Term::free(at.0), |link| link.variable.clone())
    }

    /// The entries, from the innermost.
    pub fn innermost_first(&self) -> impl Iterator<Item = (Position, &Entry)> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.parent.0.as_deref());
        links.map(|link| (Position(link.len - 1), &link.entry))
    }

    /// The entries from position `first` on, the outermost first.
    pub fn entries_from(&self, first: u32) -> Vec<(Position, &Entry)> {
        let mut entries: Vec<_> =
            self.innermost_first().take_while(|(at, _)| at.0 >= first).collect();
        entries.reverse();
        entries
    }

    /// The variables from position `first` on, without the local definitions.
    pub fn variables_from(&self, first: u32) -> Vec<Term> {
        let assumed =
            self.entries_from(first).into_iter().filter(|(_, entry)| entry.value.is_none());
        assumed.map(|(at, _)| self.variable(at)).collect()
    }

    /// The innermost entry with this name.
    pub fn find(&self, name: &str) -> Option<(Position, &Entry)> {
        self.innermost_first().find(|(_, entry)| entry.name.as_str() == name)
    }

    /// Identifies this very list for as long as it lives.
    pub fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |link| Arc::as_ptr(link) as usize)
    }

    /// The entries from position `first` on as a telescope, whose terms use indices for them.
    pub fn telescope(&self, first: u32) -> Vec<Entry> {
        let bind = |(Position(at), entry): (Position, &Entry)| Entry {
            name: entry.name.clone(),
            ty: abstract_from(&entry.ty, first, at - first),
            value: entry.value.as_ref().map(|value| abstract_from(value, first, at - first)),
        };
        self.entries_from(first).into_iter().map(bind).collect()
    }

    /// `fun entries => body`, for the entries from position `first` on.
    pub fn lambdas(&self, first: u32, body: &Term) -> Term {
        self.close(first, body, Term::lambda)
    }

    /// `forall entries, body`, for the entries from position `first` on.
    pub fn products(&self, first: u32, body: &Term) -> Term {
        self.close(first, body, Term::product)
    }

    fn close(&self, first: u32, body: &Term, binder: fn(Name, Term, Term) -> Term) -> Term {
        let body = abstract_from(body, first, self.len().saturating_sub(first));
        self.telescope(first).into_iter().rfold(
            body,
            |inner, Entry { name, ty, value }| match value {
                None => binder(name, ty, inner),
                Some(value) => Term::new(plumbago_kernel::Kind::Let(name, ty, value, inner)),
            },
        )
    }

    /// `stem`, or that with a number after it, such that no entry has the name.
    pub fn unused(&self, stem: &str) -> Name {
        let numbered = (0..).map(|number| format!("{stem}{number}"));
        let mut candidates = std::iter::once(stem.to_owned()).chain(numbered);
        candidates.find(|name| self.find(name).is_none()).unwrap_or_default().into()
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entries_from(0).iter().map(|(_, entry)| &entry.name)).finish()
    }
}
