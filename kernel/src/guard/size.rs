//! How a term compares with the argument that a fixpoint recurses on.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::inner::Inner;
use super::tree::{Field, Head, Tree};
use crate::machine::heap::{Cell, Cells, Env, Node};
use crate::machine::session::{Analysis, Session};
use crate::machine::telescope::Clauses;
use crate::syntax::global::Body;
use crate::{Kind, Primitive, Result, Rule, Term};

/// A function has a size if all its results have it.
#[derive(Clone)]
pub(super) enum Size<'a> {
    /// It has no value, being a match with no branch, so it has every size.
    Absurd,
    /// It is a part of the argument, or the argument itself if not `strict`.
    Part {
        strict: bool,
        tree: Tree<'a>,
    },
    /// It depends on a variable that reducing the context may give a value.
    Unknown,
    /// The same, but in some branch it is the whole argument: only its fields can be smaller.
    UnknownOrWhole,
    Unrelated,
}

/// Where the size of a variable comes from. It is worked out only if a call depends on it.
#[derive(Clone)]
pub(super) enum Origin<'a> {
    Known(Size<'a>),
    /// It is a field of this term.
    Field(Cell, Head<'a>, Field),
    /// It is the decreasing argument of an inner fixpoint that started on this term.
    Within(Cell, Rc<Inner<'a>>),
    /// It is this term, passed through a dependent match at this type.
    Transported(Cell, Cell),
}

impl<'a> Size<'a> {
    fn meet(self, other: Size<'a>) -> Size<'a> {
        match (self, other) {
            (Size::Absurd, size) | (size, Size::Absurd) => size,
            (Size::Unrelated, _) | (_, Size::Unrelated) => Size::Unrelated,
            (Size::UnknownOrWhole, _)
            | (_, Size::UnknownOrWhole)
            | (Size::Unknown, Size::Part { strict: false, .. })
            | (Size::Part { strict: false, .. }, Size::Unknown) => Size::UnknownOrWhole,
            (Size::Unknown, _) | (_, Size::Unknown) => Size::Unknown,
            (Size::Part { strict: a, tree }, Size::Part { strict: b, tree: other }) => {
                Size::Part { strict: a && b, tree: tree.meet(other) }
            }
        }
    }

    fn field(self, head: Head<'a>, field: Field) -> Size<'a> {
        match self {
            Size::Part { tree, .. } => match tree.child(head, field) {
                Some(tree) => Size::Part { strict: true, tree },
                None => Size::Unrelated,
            },
            Size::UnknownOrWhole => Size::Unknown,
            size => size,
        }
    }

    fn or_unknown(self) -> Size<'a> {
        if let Size::Unrelated = self { Size::Unknown } else { self }
    }
}

pub(super) struct Sizes<'s, 'a> {
    pub session: &'s mut Session<'a>,
    /// By variable, and by any cell whose size has been found. A variable is made for one binder
    /// and keeps its origin, so a cell has one size.
    origins: FxHashMap<Cell, Origin<'a>>,
}

impl<'a> Analysis<'a> for Sizes<'_, 'a> {
    fn session(&mut self) -> &mut Session<'a> {
        self.session
    }
}

impl<'s, 'a> Sizes<'s, 'a> {
    pub fn new(session: &'s mut Session<'a>) -> Self {
        Sizes { session, origins: FxHashMap::default() }
    }

    pub fn assign(&mut self, variable: Cell, origin: Origin<'a>) {
        self.origins.insert(variable, origin);
    }

    /// The arguments of a function of type `ty`, up to its decreasing one: those that are `given`,
    /// and then fresh variables.
    pub fn arguments(&mut self, mut ty: Cell, given: &[Cell], decreasing: usize) -> Result<Cells> {
        for argument in given {
            let product = self.session.expose_product(ty)?.ok_or(Rule::NotAFunction)?;
            ty = self.session.instantiate(product.codomain, product.env, *argument);
        }
        let mut variables = Cells::from_slice(given);
        while variables.len() <= decreasing
            && let Some([variable, codomain]) = self.session.open_product(ty)?
        {
            variables.push(variable);
            ty = codomain;
        }
        Ok(variables)
    }

    pub fn of(&mut self, cell: Cell) -> Result<Size<'a>> {
        let size = match self.origins.get(&cell).cloned() {
            Some(Origin::Known(size)) => return Ok(size),
            origin => self.nested(|sizes| match origin {
                Some(Origin::Field(whole, head, at)) => {
                    Ok(sizes.of(whole)?.or_unknown().field(head, at))
                }
                Some(Origin::Within(whole, inner)) => Ok(match sizes.of(whole)? {
                    Size::Part { strict, tree } => {
                        Size::Part { strict, tree: sizes.session.invariant_tree(&inner, tree)? }
                    }
                    other => other.or_unknown(),
                }),
                Some(Origin::Transported(term, ty)) => {
                    let size = sizes.of(term)?;
                    Ok(sizes.restrict(size, ty)?.or_unknown())
                }
                _ => sizes.of_application(cell),
            })?,
        };
        self.assign(cell, Origin::Known(size.clone()));
        Ok(size)
    }

    fn of_applied(&mut self, head: Cell, arguments: &[Cell]) -> Result<Size<'a>> {
        let whole = self.session.apply(head, arguments);
        self.of(whole)
    }

    fn of_application(&mut self, cell: Cell) -> Result<Size<'a>> {
        let value = self.session.whnf(cell)?;
        let (head, args) = self.session.heap.spine(value);
        let args = self.session.heap.cells(args);
        Ok(match self.session.heap.form(head) {
            Node::Variable { .. } if self.origins.contains_key(&head) => self.of(head)?,
            Node::Closure(term, env) => match term.kind() {
                Kind::Lambda(name, domain, body) => {
                    let [_, body] = self.session.open(name, domain, body, env);
                    self.of(body)?
                }
                _ => Size::Unrelated,
            },
            Node::Match { scrutinee, clauses, .. } => self.of_match(scrutinee, clauses, &args)?,
            Node::Fix { term, env, index } => self.of_fix(term, env, index.into(), &args)?,
            Node::Project { block, number, record, .. } => {
                let projection = block.projection(number);
                self.of(record)?
                    .field(Some((block, projection.family)), (0, projection.rank.into()))
            }
            Node::Constant(constant, _) => match &constant.0.body {
                Body::Operation(operation)
                    if matches!(
                        operation.primitive,
                        Primitive::ArrayGet | Primitive::ArrayDefault
                    ) && args.len() >= operation.primitive.arity() =>
                {
                    self.of(args[1])?.field(None, (0, 0))
                }
                _ => Size::Unrelated,
            },
            _ => Size::Unrelated,
        })
    }

    /// A match is as small as all its branches are, as far as its motive lets that show.
    fn of_match(&mut self, scrutinee: Cell, clauses: Cell, args: &[Cell]) -> Result<Size<'a>> {
        let Some((_, case, env)) = self.session.clauses_of(clauses) else {
            return Ok(Size::Unrelated);
        };
        let clauses = self.session.clauses(case, env);
        let args = self.pass_into(&clauses, args)?;
        let mut size = Size::Absurd;
        for rank in clauses.ranks() {
            let branch = self.branch(&clauses, rank, scrutinee);
            size = size.meet(self.of_applied(branch, &args)?);
        }
        match self.session.dependent_motive(&clauses) {
            Some(motive) => self.restrict(size, motive),
            None => Ok(size),
        }
    }

    /// A fixpoint is as small as its body is when its own calls are taken to be strict parts.
    fn of_fix(
        &mut self,
        term: &'a Term,
        env: Env,
        index: usize,
        args: &[Cell],
    ) -> Result<Size<'a>> {
        let Kind::Fix(fix) = term.kind() else { return Ok(Size::Unrelated) };
        let (functions, inner) = self.session.open_functions(fix, env);
        let Some((function, itself)) = fix.functions.get(index).zip(functions.get(index)) else {
            return Ok(Size::Unrelated);
        };
        let ty = self.session.declared_type(*itself);
        let result = self.session.conclusion(ty)?;
        let (Some(decreasing), Some((block, number, ..))) =
            (function.decreasing, self.session.as_inductive(result))
        else {
            return Ok(Size::Unrelated);
        };
        self.assign(
            *itself,
            Origin::Known(Size::Part { strict: true, tree: Tree::of(block, number) }),
        );
        let variables = self.arguments(ty, &[], decreasing)?;
        if let (Some(variable), Some(argument)) = (variables.get(decreasing), args.get(decreasing))
        {
            self.assign(
                *variable,
                Origin::Within(*argument, self.session.inner_fix(fix, env, args)),
            );
        }
        let body = self.session.share(&function.body, inner);
        self.of_applied(body, &variables)
    }

    /// The branch at `rank`, at fresh variables that are the fields of `scrutinee`.
    pub fn branch(&mut self, clauses: &Clauses<'a>, rank: usize, scrutinee: Cell) -> Cell {
        let fields = self.session.open_fields(clauses, rank).arguments;
        let head = Some((clauses.block(), clauses.case.inductive.number));
        for (at, field) in fields.iter().enumerate() {
            self.assign(*field, Origin::Field(scrutinee, head, (rank, at)));
        }
        self.session.branch_at(clauses, rank, &fields)
    }

    /// What the branches see of the arguments of a match.
    pub fn pass_into(&mut self, clauses: &Clauses<'a>, args: &[Cell]) -> Result<Cells> {
        let Some(last) = args.len().checked_sub(1) else { return Ok(Cells::new()) };
        let Some(motive) = self.session.dependent_motive(clauses) else { return Ok(args.into()) };
        let mut variables = self.arguments(motive, &[], last)?;
        variables.resize_with(args.len(), || self.session.unnamed(Cell::NONE));
        for (variable, argument) in variables.iter().zip(args) {
            self.assign(
                *variable,
                Origin::Transported(*argument, self.session.declared_type(*variable)),
            );
        }
        Ok(variables)
    }

    /// What is left of `size` after a dependent match at type `ty`.
    fn restrict(&mut self, size: Size<'a>, ty: Cell) -> Result<Size<'a>> {
        if let Size::Unknown | Size::UnknownOrWhole | Size::Unrelated = size {
            return Ok(size);
        }
        let result = self.session.conclusion(ty)?;
        Ok(match size {
            _ if self.session.as_inductive(result).is_none() => Size::Unrelated,
            Size::Part { strict, tree } => {
                let tree = self.session.prune(&tree, result)?;
                tree.map_or(Size::Unrelated, |tree| Size::Part { strict, tree })
            }
            other => other,
        })
    }
}
