//! Patterns: which subterms of a sequent a tactic works on.

use plumbago_elaborator::limits::with_stack;
use plumbago_elaborator::terms::{self, abstract_from};
use plumbago_elaborator::{Context, Expr, Relation, Result, Selection, State, children};
use plumbago_kernel::{Kind, Name, Term};

use crate::faults;
use crate::proof::{infer, succeeds};

/// The shape of a term, down to the places that are meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Path {
    /// `?`: nothing in here.
    Elsewhere,
    /// `%`: this subterm.
    Here,
    /// An application: its head, then its arguments.
    App(Vec<Path>),
    /// A product: its domain and codomain.
    Product(Box<[Path; 2]>),
    /// A function: its domain and body.
    Lambda(Box<[Path; 2]>),
    /// A local definition: its type, value and body.
    Let(Box<[Path; 3]>),
    /// A match: its motive, its scrutinee, then its branches. Motive and branches are functions.
    Match(Vec<Path>),
}

/// `in match wanted in H: path … ⊢ path`. The default is the whole goal.
#[derive(Clone)]
pub struct Pattern {
    /// If given, only the subterms that unify with it are meant, within the places of the paths.
    pub wanted: Option<Expr>,
    /// Places in hypotheses.
    pub hypotheses: Vec<(Name, Path)>,
    /// Places in the goal.
    pub goal: Option<Path>,
}

impl Default for Pattern {
    fn default() -> Pattern {
        Pattern { wanted: None, hypotheses: Vec::new(), goal: Some(Path::Here) }
    }
}

/// What is done with a subterm that is meant: it is replaced by the result.
pub(crate) type Action<'a> = &'a mut dyn FnMut(&mut State, &Context, &Term) -> Result<Term>;

pub(crate) struct Selector<'a> {
    pub state: &'a mut State,
    pub wanted: Option<&'a Expr>,
    pub action: Action<'a>,
}

/// The path under `count` binders of a function.
fn under(mut path: &Path, count: usize) -> &Path {
    for _ in 0..count {
        if let Path::Lambda(parts) = path {
            path = &parts[1];
        }
    }
    path
}

impl Selector<'_> {
    /// `term` with the action done at the places of `path`, and those places.
    pub fn select(
        &mut self,
        context: &Context,
        term: &Term,
        path: &Path,
    ) -> Result<(Term, Selection)> {
        let paths: Vec<&Path> = match (path, term.kind()) {
            (Path::Elsewhere, _) => return Ok((term.clone(), Selection::Nothing)),
            (Path::Here, _) => return self.here(context, term),
            (Path::App(parts), Kind::App(_, arguments)) if parts.len() == arguments.len() + 1 => {
                parts.iter().collect()
            }
            (Path::Product(parts), Kind::Product(..)) | (Path::Lambda(parts), Kind::Lambda(..)) => {
                parts.iter().collect()
            }
            (Path::Let(parts), Kind::Let(..)) => parts.iter().collect(),
            (Path::Match(parts), Kind::Match(case)) if parts.len() == case.branches.len() + 2 => {
                let binders = [case.motive.names.len(), 0]
                    .into_iter()
                    .chain(case.branches.iter().map(|branch| branch.names.len()));
                let parameters = case.parameters.iter().map(|_| &Path::Elsewhere);
                parameters
                    .chain(parts.iter().zip(binders).map(|(path, count)| under(path, count)))
                    .collect()
            }
            _ => return Err(faults::PATTERN.at(self.state, context).with("term", term)),
        };
        self.parts(context, term, |selector, inner, part, at| {
            selector.select(inner, part, paths[at])
        })
    }

    fn parts(
        &mut self,
        context: &Context,
        term: &Term,
        mut each: impl FnMut(&mut Self, &Context, &Term, usize) -> Result<(Term, Selection)>,
    ) -> Result<(Term, Selection)> {
        let (mut changed, mut selections) = (Vec::new(), Vec::new());
        for (at, (inner, part)) in children(context, term).iter().enumerate() {
            let (new, selection) = with_stack(|| each(self, inner, part, at))?;
            changed.push(
                (new.address() != part.address())
                    .then(|| abstract_from(&new, context.len(), inner.len() - context.len())),
            );
            selections.push(selection);
        }
        if selections.iter().all(|selection| *selection == Selection::Nothing) {
            return Ok((term.clone(), Selection::Nothing));
        }
        let mut changed = changed.into_iter();
        Ok((
            terms::map(term, |old, _| changed.next().flatten().unwrap_or_else(|| old.clone())),
            Selection::Parts(selections),
        ))
    }

    fn here(&mut self, context: &Context, term: &Term) -> Result<(Term, Selection)> {
        let Some(wanted) = self.wanted else {
            return Ok(((self.action)(self.state, context, term)?, Selection::Whole));
        };
        let before = self.state.clone();
        let wanted = infer(self.state, context, wanted)?;
        let found = self.occurrences(context, term, &wanted)?;
        if found.1 == Selection::Nothing {
            *self.state = before;
        }
        Ok(found)
    }

    fn occurrences(
        &mut self,
        context: &Context,
        term: &Term,
        wanted: &Term,
    ) -> Result<(Term, Selection)> {
        if succeeds(self.state.unify(context, term, wanted, Relation::Equal))? {
            return Ok(((self.action)(self.state, context, term)?, Selection::Whole));
        }
        self.parts(context, term, |selector, inner, part, _| {
            selector.occurrences(inner, part, wanted)
        })
    }
}
