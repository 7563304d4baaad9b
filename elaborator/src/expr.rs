//! Partial terms: what the elaborator is given.

use std::sync::Arc;

use plumbago_kernel::{Inductive, Name, Projection, Sort, Term};

use crate::limits::with_stack;

/// A range of bytes in a source. The elaborator only hands it back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The caller's number for the source.
    pub source: u32,
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

/// A term with names for variables, and with parts left out. Cloning shares it.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    form: Form,
    span: Option<Span>,
    /// How many nodes one reading of it has, and how many of them are overloaded.
    size: u32,
    overloads: u32,
}

#[derive(Clone)]
pub(crate) enum Form {
    /// The innermost variable of this name, or else what the name means globally.
    Name(Name, Option<Expr>),
    Term(Term),
    FloatingType,
    Hole(Option<Name>),
    Dots,
    App(Expr, Vec<Expr>),
    Lambda(Name, Expr, Expr),
    Product(Name, Expr, Expr),
    Let(Name, Expr, Expr, Expr),
    Cast(Expr, Expr),
    Match(Box<Case>),
    Fix(Vec<Recursive>, usize),
    Project(Projection, Expr),
    /// The element type, the elements and the default.
    Array(Expr, Vec<Expr>, Expr),
    Overloaded(Box<Overloaded>),
}

#[derive(Clone)]
pub(crate) struct Case {
    pub inductive: Inductive,
    pub scrutinee: Expr,
    pub motive: Option<Expr>,
    pub branches: Vec<Expr>,
}

#[derive(Clone)]
pub(crate) struct Overloaded {
    pub symbol: Name,
    pub operands: Vec<Expr>,
    pub readings: Vec<Expr>,
    pub is_name: bool,
}

/// One function of [`Expr::fix`].
#[derive(Clone)]
pub struct Recursive {
    /// Its name, which is in scope in every body of the block.
    pub name: Name,
    /// Its type.
    pub ty: Expr,
    /// Its body.
    pub body: Expr,
    /// The argument it recurses on, counted from 0; `None` makes it corecursive.
    pub decreasing: Option<usize>,
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > 64 {
            with_stack(|| self.form = Form::Dots);
        }
    }
}

impl Form {
    /// The parts of its first reading.
    fn parts(&self) -> smallvec::SmallVec<[&Expr; 8]> {
        match self {
            Form::Name(_, global) => global.iter().collect(),
            Form::Term(_) | Form::FloatingType | Form::Hole(_) | Form::Dots => Default::default(),
            Form::App(head, arguments) => arguments.iter().chain([head]).collect(),
            Form::Lambda(_, a, b) | Form::Product(_, a, b) | Form::Cast(a, b) => {
                [a, b].into_iter().collect()
            }
            Form::Let(_, a, b, c) => [a, b, c].into_iter().collect(),
            Form::Match(case) => {
                case.branches.iter().chain(&case.motive).chain([&case.scrutinee]).collect()
            }
            Form::Fix(functions, _) => {
                functions.iter().flat_map(|function| [&function.ty, &function.body]).collect()
            }
            Form::Project(_, record) => [record].into_iter().collect(),
            Form::Array(ty, elements, default) => elements.iter().chain([ty, default]).collect(),
            Form::Overloaded(symbol) => {
                symbol.operands.iter().chain(symbol.readings.first()).collect()
            }
        }
    }
}

impl Expr {
    pub(crate) fn new(form: Form, span: Option<Span>) -> Expr {
        let parts = form.parts();
        let sum = |count: fn(&Node) -> u32| match (&form, parts.split_last()) {
            // The operands are in the reading, unless it drops them.
            (Form::Overloaded(_), Some((reading, operands))) => count(&reading.0)
                .max(operands.iter().map(|operand| count(&operand.0)).fold(0, u32::saturating_add)),
            _ => parts.iter().map(|part| count(&part.0)).fold(0, u32::saturating_add),
        };
        let is_overloaded = u32::from(matches!(form, Form::Overloaded(_)));
        let (size, overloads) = (
            sum(|node| node.size).saturating_add(1),
            sum(|node| node.overloads).saturating_add(is_overloaded),
        );
        drop(parts);
        Expr(Arc::new(Node { form, span, size, overloads }))
    }

    /// The innermost variable of this name.
    pub fn var(name: impl Into<Name>) -> Expr {
        Expr::new(Form::Name(name.into(), None), None)
    }

    /// The innermost variable of this name if there is one, and otherwise `global`.
    pub fn var_or(name: impl Into<Name>, global: Expr) -> Expr {
        Expr::new(Form::Name(name.into(), Some(global)), None)
    }

    /// A sort.
    pub fn sort(sort: Sort) -> Expr {
        Term::sort(sort).into()
    }

    /// `Type`, at a fresh level.
    pub fn floating_type() -> Expr {
        Expr::new(Form::FloatingType, None)
    }

    /// `?`: a term to be found, or else left as a goal.
    pub fn hole() -> Expr {
        Expr::new(Form::Hole(None), None)
    }

    /// The same, with a name for the goal.
    pub fn named_hole(name: impl Into<Name>) -> Expr {
        Expr::new(Form::Hole(Some(name.into())), None)
    }

    /// `…`, as an argument: the fewest holes that make the application well typed.
    pub fn dots() -> Expr {
        Expr::new(Form::Dots, None)
    }

    /// `self` applied to `arguments`.
    #[must_use]
    pub fn apply(&self, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let arguments: Vec<Expr> = arguments.into_iter().collect();
        if arguments.is_empty() {
            self.clone()
        } else {
            Expr::new(Form::App(self.clone(), arguments), None)
        }
    }

    /// `fun name : domain => body`.
    pub fn lambda(name: impl Into<Name>, domain: Expr, body: Expr) -> Expr {
        Expr::new(Form::Lambda(name.into(), domain, body), None)
    }

    /// `forall name : domain, codomain`.
    pub fn product(name: impl Into<Name>, domain: Expr, codomain: Expr) -> Expr {
        Expr::new(Form::Product(name.into(), domain, codomain), None)
    }

    /// `let name : ty := value in body`.
    pub fn let_in(name: impl Into<Name>, ty: Expr, value: Expr, body: Expr) -> Expr {
        Expr::new(Form::Let(name.into(), ty, value, body), None)
    }

    /// `self : ty`. The type is elaborated first.
    #[must_use]
    pub fn cast(&self, ty: Expr) -> Expr {
        Expr::new(Form::Cast(self.clone(), ty), None)
    }

    /// Case analysis. The motive is a function of the indices and the scrutinee, and is inferred
    /// if it is missing. Each branch is a function of the fields of its constructor.
    pub fn case(
        inductive: Inductive,
        scrutinee: Expr,
        motive: Option<Expr>,
        branches: Vec<Expr>,
    ) -> Expr {
        Expr::new(Form::Match(Box::new(Case { inductive, scrutinee, motive, branches })), None)
    }

    /// One of several mutually recursive or corecursive functions. The kernel checks their guard.
    pub fn fix(functions: Vec<Recursive>, selected: usize) -> Expr {
        Expr::new(Form::Fix(functions, selected), None)
    }

    /// A field of the primitive record `self`.
    #[must_use]
    pub fn project(&self, projection: Projection) -> Expr {
        Expr::new(Form::Project(projection, self.clone()), None)
    }

    /// A primitive array.
    pub fn array(element_type: Expr, elements: Vec<Expr>, default: Expr) -> Expr {
        Expr::new(Form::Array(element_type, elements, default), None)
    }

    /// The first of `readings` that makes the whole term well typed. They share `operands`, which
    /// are left out when a reading is only compared with the expected type. Clones of one whose
    /// readings are all globals get the same reading, if that can be.
    pub fn overloaded(
        symbol: impl Into<Name>,
        operands: Vec<Expr>,
        mut readings: Vec<Expr>,
    ) -> Expr {
        match readings.pop() {
            Some(only) if readings.is_empty() => only,
            last => {
                readings.extend(last);
                let is_name = operands.is_empty()
                    && readings.iter().all(
                        |reading| matches!(reading.form(), Form::Term(term) if term.depth() == 0),
                    );
                Expr::new(
                    Form::Overloaded(Box::new(Overloaded {
                        symbol: symbol.into(),
                        operands,
                        readings,
                        is_name,
                    })),
                    None,
                )
            }
        }
    }

    /// The same expression, with a place to report errors at.
    #[must_use]
    pub fn at(mut self, span: Span) -> Expr {
        match Arc::get_mut(&mut self.0) {
            Some(node) => node.span = Some(span),
            None => return Expr::new(self.form().clone(), Some(span)),
        }
        self
    }

    /// Its place, if it was given one.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    pub(crate) fn form(&self) -> &Form {
        &self.0.form
    }

    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    pub(crate) fn overloads(&self) -> u32 {
        self.0.overloads
    }

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }
}

/// A term that is already elaborated, in the context where it is used. It is not checked again.
impl From<Term> for Expr {
    fn from(term: Term) -> Expr {
        Expr::new(Form::Term(term), None)
    }
}

impl From<&Term> for Expr {
    fn from(term: &Term) -> Expr {
        term.clone().into()
    }
}
