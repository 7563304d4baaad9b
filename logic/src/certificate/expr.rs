//! Drafts of kernel terms: binders are named, and witnesses may be found after they are written.

use std::rc::Rc;

use plumbago_kernel::{Inductive, Sort, Term};

use super::equality::Conversion;
use crate::limits::with_stack;
use crate::search::values::{Value, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binder {
    /// A binder with a number of its own, and the letter that it is written with.
    Local(u32, char),
    /// The binder of an eigenvariable of the store.
    Eigen(Variable),
}

impl Binder {
    /// The eigenvariable that it binds, if any.
    pub fn value(self) -> Option<Value> {
        if let Binder::Eigen(variable) = self { Some(variable.value()) } else { None }
    }
}

/// A binder and its type.
pub(crate) type Binding = (Binder, Expr);

/// The binders of the fields of a constructor, and a term under them.
pub(crate) type Branch = (Vec<Binder>, Expr);

#[derive(Clone)]
pub(crate) struct Expr(Rc<Node>);

pub(crate) enum Node {
    Kernel(Term),
    /// A type of the block that is being declared, applied to the base context.
    Own(usize),
    Bound(Binder),
    /// A first-order term, whose logic variables stand for what they are bound to in the end.
    Value(Value),
    App(Expr, Vec<Expr>),
    Lambda(Binding, Expr),
    Product(Binding, Expr),
    Let(Binding, Expr, Expr),
    /// The motive lies under the indices and the scrutinee.
    Match {
        data: Data,
        scrutinee: Expr,
        motive: Branch,
        branches: Vec<Branch>,
    },
    Fix {
        functions: Rc<[Recursive]>,
        selected: usize,
    },
    Convert(Box<Conversion>),
}

pub(crate) struct Recursive {
    pub name: String,
    pub binding: Binding,
    pub body: Expr,
    pub decreasing: Option<usize>,
}

impl Drop for Expr {
    fn drop(&mut self) {
        if let Some(node) = Rc::get_mut(&mut self.0) {
            with_stack(|| *node = Node::Own(0));
        }
    }
}

impl From<Binder> for Expr {
    fn from(binder: Binder) -> Expr {
        Expr::new(Node::Bound(binder))
    }
}

impl From<Value> for Expr {
    fn from(value: Value) -> Expr {
        Expr::new(Node::Value(value))
    }
}

pub(crate) fn exprs(values: &[Value]) -> Vec<Expr> {
    values.iter().map(|value| Expr::from(*value)).collect()
}

pub(crate) fn variables(bindings: &[Binding]) -> Vec<Expr> {
    bindings.iter().map(|(binder, _)| Expr::from(*binder)).collect()
}

pub(crate) fn binders(bindings: &[Binding]) -> Vec<Binder> {
    bindings.iter().map(|(binder, _)| *binder).collect()
}

/// The binder that nothing refers to.
pub(crate) const UNUSED: Binder = Binder::Local(u32::MAX, '_');

impl Expr {
    pub fn new(node: Node) -> Expr {
        Expr(Rc::new(node))
    }

    pub fn node(&self) -> &Node {
        &self.0
    }

    pub fn kernel(term: Term) -> Expr {
        Expr::new(Node::Kernel(term))
    }

    pub fn prop() -> Expr {
        Expr::kernel(Term::sort(Sort::Prop))
    }

    pub fn apply(&self, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(Node::App(self.clone(), arguments.into_iter().collect()))
    }

    /// `fun bindings => self`.
    pub fn lambdas(self, bindings: &[Binding]) -> Expr {
        bindings.iter().rfold(self, |body, binding| Expr::new(Node::Lambda(binding.clone(), body)))
    }

    /// `forall bindings, self`.
    pub fn products(self, bindings: &[Binding]) -> Expr {
        bindings.iter().rfold(self, |body, binding| Expr::new(Node::Product(binding.clone(), body)))
    }

    /// `self -> conclusion`.
    pub fn arrow(self, conclusion: Expr) -> Expr {
        Expr::new(Node::Product((UNUSED, self), conclusion))
    }
}

/// An inductive type at some parameters.
#[derive(Clone)]
pub(crate) struct Data {
    pub inductive: Inductive,
    pub parameters: Vec<Expr>,
}

impl Data {
    /// The same with more parameters.
    pub fn at(&self, parameters: impl IntoIterator<Item = Expr>) -> Data {
        let parameters = self.parameters.iter().cloned().chain(parameters).collect();
        Data { inductive: self.inductive.clone(), parameters }
    }

    pub fn ty(&self, indices: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::kernel(self.inductive.term()).apply(self.parameters.iter().cloned().chain(indices))
    }

    /// A constructor applied. If there is none of that rank, something that the kernel refuses.
    pub fn construct(&self, rank: usize, fields: impl IntoIterator<Item = Expr>) -> Expr {
        let head =
            self.inductive.constructor(rank).map_or_else(|| Term::sort(Sort::Prop), |it| it.term());
        Expr::kernel(head).apply(self.parameters.iter().cloned().chain(fields))
    }

    /// A match whose type `motive` may depend on the `indices`.
    pub fn case(
        &self,
        scrutinee: Expr,
        indices: &[Binder],
        motive: Expr,
        branches: Vec<Branch>,
    ) -> Expr {
        let motive = ([indices, &[UNUSED]].concat(), motive);
        Expr::new(Node::Match { data: self.clone(), scrutinee, motive, branches })
    }
}
