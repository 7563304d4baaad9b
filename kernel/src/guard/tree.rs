//! Which fields of a value, and which of theirs, count as recursive.
//!
//! That depends on where the value stands: the head of a `list rose` is recursive among the
//! children of a rose, and not in a list on its own. Positivity finds these positions.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::machine::heap::{Cell, Node};
use crate::machine::session::Session;
use crate::syntax::derived::Former;
use crate::syntax::global::Body;
use crate::{Block, Result};

/// An inductive type, or `None` for arrays.
pub(super) type Head<'a> = Option<(&'a Block, u16)>;

/// A field: the rank of its constructor, and its own among the arguments.
pub(super) type Field = (usize, usize);

/// A shape of a block, less some fields that can no longer be relied on.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place<'a> {
    block: &'a Block,
    shape: u32,
    cut: Rc<[(u32, Field)]>,
}

/// The positions that are recursive in each of some places. There is at least one place.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Tree<'a>(Vec<Place<'a>>);

impl<'a> Place<'a> {
    fn head(&self) -> Head<'a> {
        match &self.block.0.shapes[self.shape as usize].former {
            Former::Own(number) => Some((self.block, *number)),
            Former::Nested(inductive) => Some((&inductive.block, inductive.number)),
            Former::Array => None,
        }
    }

    fn child(&self, field: Field) -> Option<Place<'a>> {
        let fields = self.block.0.shapes[self.shape as usize].fields.get(field.0)?;
        if self.cut.contains(&(self.shape, field)) {
            return None;
        }
        let shape = (*fields.get(field.1)?)?;
        Some(Place { shape, ..self.clone() })
    }

    fn children(&self) -> impl Iterator<Item = (Field, Place<'a>)> {
        let constructors = self.block.0.shapes[self.shape as usize].fields.iter().enumerate();
        let fields = constructors.flat_map(|(rank, all)| (0..all.len()).map(move |at| (rank, at)));
        fields.filter_map(|field| Some((field, self.child(field)?)))
    }

    /// Whether every recursive position of `other` is one here.
    fn covers(&self, other: &Place<'a>) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![(Some(self.clone()), other.clone())];
        while let Some((place, other)) = pending.pop() {
            let Some(place) = place.filter(|place| place.head() == other.head()) else {
                return false;
            };
            if seen.insert((place.shape, other.shape)) {
                pending.extend(other.children().map(|(field, child)| (place.child(field), child)));
            }
        }
        true
    }
}

impl<'a> Tree<'a> {
    /// The recursive positions of an inductive type on its own.
    pub fn of(block: &'a Block, number: u16) -> Tree<'a> {
        Tree(vec![Place { block, shape: number.into(), cut: Rc::default() }])
    }

    /// The recursive positions that a value with this tree has by its type alone.
    pub fn of_its_type(&self) -> Option<Tree<'a>> {
        self.0[0].head().map(|(block, number)| Tree::of(block, number))
    }

    /// The tree of a field of a value of type `head`, if that field is recursive.
    pub fn child(&self, head: Head<'a>, field: Field) -> Option<Tree<'a>> {
        let children =
            self.0.iter().map(|place| if place.head() == head { place.child(field) } else { None });
        children.collect::<Option<_>>().map(Tree)
    }

    pub fn meet(mut self, other: Tree<'a>) -> Tree<'a> {
        for place in other.0 {
            if !self.0.contains(&place) {
                self.0.push(place);
            }
        }
        self
    }

    pub fn covers(&self, other: &Tree<'a>) -> bool {
        self.0.iter().all(|mine| other.0.iter().all(|place| mine.covers(place)))
    }
}

impl<'a> Session<'a> {
    /// The part of `tree` that can be seen in the type `ty`. A dependent match can change the
    /// type of what passes through it, so only this much is known to be the same afterwards.
    pub(super) fn prune(&mut self, tree: &Tree<'a>, ty: Cell) -> Result<Option<Tree<'a>>> {
        let mut places = Vec::new();
        for place in &tree.0 {
            let mut cut = place.cut.to_vec();
            if !self.find_cuts(place, ty, &mut FxHashSet::default(), &mut cut)? {
                return Ok(None);
            }
            places.push(Place { cut: cut.into(), ..place.clone() });
        }
        Ok(Some(Tree(places)))
    }

    /// Whether `ty` ends in the type of `place`. A shape stands for one occurrence of a type,
    /// whose recursive parameters are the same at each visit, so it is entered once.
    fn find_cuts(
        &mut self,
        place: &Place<'a>,
        ty: Cell,
        entered: &mut FxHashSet<u32>,
        cut: &mut Vec<(u32, Field)>,
    ) -> Result<bool> {
        let ty = self.conclusion(ty)?;
        let (head, args) = self.heap.spine(ty);
        let (head, instance) = match self.heap[head] {
            Node::Inductive(block, number, instance) => (Some((block, number)), instance),
            Node::Constant(c, instance) if matches!(c.0.body, Body::BuiltinType) => {
                (None, instance)
            }
            _ => return Ok(false),
        };
        if head != place.head() || !entered.insert(place.shape) {
            return Ok(head == place.head());
        }
        let args = self.heap.cells(args);
        for ((rank, at), child) in place.children() {
            let field = match head {
                None => args.first().copied().unwrap_or(Cell::NONE),
                Some((block, number)) => {
                    let uniform = &args[..args.len().min(block.0.uniform)];
                    let env = self.parameters_env(block, instance, uniform);
                    let number = block.family(number).constructors.start + rank as u16;
                    let fields =
                        self.bind_entries(&block.constructor(number).fields, env, &[], &[]);
                    self.declared_type(fields.arguments[at])
                }
            };
            if !self.nested(|session| session.find_cuts(&child, field, entered, cut))? {
                cut.push((place.shape, (rank, at)));
            }
        }
        Ok(true)
    }
}
