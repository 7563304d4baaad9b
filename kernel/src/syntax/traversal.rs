//! Walks over terms. Each visits a shared node once, so its cost is that of the graph.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::global::Header;
use crate::{Array, Block, Fix, Function, Global, Index, Kind, Match, Position, Scope, Term};

impl Kind {
    /// Calls `visit` on each direct subterm, with the number of binders that it lies under.
    #[inline]
    pub fn for_each_child<'t>(&'t self, mut visit: impl FnMut(&'t Term, u32)) {
        match self {
            Kind::App(head, arguments) => {
                visit(head, 0);
                arguments.iter().for_each(|argument| visit(argument, 0));
            }
            Kind::Lambda(_, domain, body) | Kind::Product(_, domain, body) => {
                visit(domain, 0);
                visit(body, 1);
            }
            Kind::Let(_, ty, value, body) => {
                visit(ty, 0);
                visit(value, 0);
                visit(body, 1);
            }
            Kind::Cast(term, ty, _) => {
                visit(term, 0);
                visit(ty, 0);
            }
            Kind::Match(case) => {
                case.parameters.iter().for_each(|parameter| visit(parameter, 0));
                visit(&case.motive.body, case.motive.names.len() as u32);
                visit(&case.scrutinee, 0);
                case.branches.iter().for_each(|scope| visit(&scope.body, scope.names.len() as u32));
            }
            Kind::Fix(fix) => {
                for function in &fix.functions {
                    visit(&function.ty, 0);
                    visit(&function.body, fix.functions.len() as u32);
                }
            }
            Kind::Project(_, record) => visit(record, 0),
            Kind::Array(array) => {
                visit(&array.element_type, 0);
                array.elements.iter().for_each(|element| visit(element, 0));
                visit(&array.default, 0);
            }
            Kind::Hole(_, arguments) => arguments.iter().for_each(|argument| visit(argument, 0)),
            Kind::Var(_) | Kind::Free(_) | Kind::Sort(_) => {}
            Kind::Int(_) | Kind::Float(_) | Kind::String(_) => {}
            Kind::Constant(..) | Kind::Inductive(..) | Kind::Constructor(..) => {}
        }
    }

    /// The same form with each direct subterm replaced, in the order of [`Kind::for_each_child`].
    pub fn map_children(&self, mut map: impl FnMut(&Term, u32) -> Term) -> Kind {
        fn all(terms: &[Term], map: &mut impl FnMut(&Term, u32) -> Term) -> Box<[Term]> {
            terms.iter().map(|term| map(term, 0)).collect()
        }
        fn under(scope: &Scope, map: &mut impl FnMut(&Term, u32) -> Term) -> Scope {
            Scope { names: scope.names.clone(), body: map(&scope.body, scope.names.len() as u32) }
        }
        match self {
            Kind::App(head, arguments) => Kind::App(map(head, 0), all(arguments, &mut map)),
            Kind::Lambda(x, domain, body) => Kind::Lambda(x.clone(), map(domain, 0), map(body, 1)),
            Kind::Product(x, from, to) => Kind::Product(x.clone(), map(from, 0), map(to, 1)),
            Kind::Let(x, ty, value, body) => {
                Kind::Let(x.clone(), map(ty, 0), map(value, 0), map(body, 1))
            }
            Kind::Cast(term, ty, kind) => Kind::Cast(map(term, 0), map(ty, 0), *kind),
            Kind::Match(case) => Kind::Match(Box::new(Match {
                inductive: case.inductive.clone(),
                instance: case.instance.clone(),
                parameters: all(&case.parameters, &mut map),
                motive: under(&case.motive, &mut map),
                scrutinee: map(&case.scrutinee, 0),
                branches: case.branches.iter().map(|branch| under(branch, &mut map)).collect(),
            })),
            Kind::Fix(fix) => {
                let functions = fix.functions.iter().map(|function| Function {
                    name: function.name.clone(),
                    ty: map(&function.ty, 0),
                    body: map(&function.body, fix.functions.len() as u32),
                    decreasing: function.decreasing,
                });
                Kind::Fix(Box::new(Fix { functions: functions.collect(), selected: fix.selected }))
            }
            Kind::Project(projection, record) => Kind::Project(projection.clone(), map(record, 0)),
            Kind::Array(array) => Kind::Array(Box::new(Array {
                level: array.level,
                element_type: map(&array.element_type, 0),
                elements: all(&array.elements, &mut map),
                default: map(&array.default, 0),
            })),
            Kind::Hole(hole, arguments) => Kind::Hole(*hole, all(arguments, &mut map)),
            leaf => leaf.clone(),
        }
    }

    /// The declaration that this node itself mentions.
    pub(crate) fn global(&self) -> Option<Global> {
        match self {
            Kind::Constant(constant, _) => Some(Global::Constant(constant.clone())),
            _ => self.block().map(|block| Global::Block(block.clone())),
        }
    }

    #[inline]
    pub(crate) fn header(&self) -> Option<&Header> {
        match self {
            Kind::Constant(constant, _) => Some(&constant.0.header),
            _ => self.block().map(|block| &block.0.header),
        }
    }

    #[inline]
    fn block(&self) -> Option<&Block> {
        match self {
            Kind::Inductive(inductive, _) => Some(&inductive.block),
            Kind::Constructor(constructor, _) => Some(&constructor.block),
            Kind::Project(projection, _) => Some(&projection.block),
            Kind::Match(case) => Some(&case.inductive.block),
            _ => None,
        }
    }

    /// Whether two nodes of the rarer forms agree on everything but their subterms and names.
    #[inline]
    fn same_label(&self, other: &Kind, image: &impl Fn(usize) -> usize) -> bool {
        let same =
            |a: &Block, i: u16, b: &Block, j: u16| i == j && image(a.address()) == b.address();
        match (self, other) {
            (Kind::Free(a), Kind::Free(b)) => a == b,
            (Kind::Sort(a), Kind::Sort(b)) => a == b,
            (Kind::Constant(a, u), Kind::Constant(b, v)) => {
                image(a.address()) == b.address() && u == v
            }
            (Kind::Inductive(a, u), Kind::Inductive(b, v)) => {
                same(&a.block, a.number, &b.block, b.number) && u == v
            }
            (Kind::Constructor(a, u), Kind::Constructor(b, v)) => {
                same(&a.block, a.number, &b.block, b.number) && u == v
            }
            (Kind::Let(..), Kind::Let(..)) | (Kind::Cast(..), Kind::Cast(..)) => true,
            (Kind::Match(a), Kind::Match(b)) => {
                same(&a.inductive.block, a.inductive.number, &b.inductive.block, b.inductive.number)
                    && (&a.instance, a.parameters.len()) == (&b.instance, b.parameters.len())
            }
            (Kind::Fix(a), Kind::Fix(b)) => a.selected == b.selected && a.recurses_like(b),
            (Kind::Project(a, _), Kind::Project(b, _)) => {
                same(&a.block, a.number, &b.block, b.number)
            }
            (Kind::Int(a), Kind::Int(b)) => a == b,
            (Kind::Float(a), Kind::Float(b)) => crate::primitive::compute::same_float(*a, *b),
            (Kind::String(a), Kind::String(b)) => a == b,
            (Kind::Array(a), Kind::Array(b)) => a.level == b.level,
            (Kind::Hole(a, _), Kind::Hole(b, _)) => a == b,
            _ => false,
        }
    }
}

impl Fix {
    /// Whether both blocks have as many functions, recursing on the same arguments.
    pub(crate) fn recurses_like(&self, other: &Fix) -> bool {
        let theirs = other.functions.iter().map(|function| function.decreasing);
        self.functions.iter().map(|function| function.decreasing).eq(theirs)
    }
}

struct Equality<'e, F> {
    reflexive: bool,
    image: &'e F,
    /// The pairs of shared nodes that have been entered. One that differs ends the walk.
    seen: FxHashSet<(usize, usize)>,
}

impl<F: Fn(usize) -> usize> Equality<'_, F> {
    #[inline]
    fn terms(&mut self, a: &Term, b: &Term) -> bool {
        match (a.kind(), b.kind()) {
            (Kind::Var(i), Kind::Var(j)) => i == j,
            _ if self.reflexive && a.address() == b.address() => true,
            (left, right) if a.depth() == 0 => b.depth() == 0 && left.same_label(right, self.image),
            _ => a.descend(|| self.inner(a, b)),
        }
    }

    fn inner(&mut self, a: &Term, b: &Term) -> bool {
        let repeats = a.depth() > 2 && (a.is_shared() || b.is_shared());
        match (a.kind(), b.kind()) {
            _ if repeats && !self.seen.insert((a.address(), b.address())) => true,
            (Kind::App(f, xs), Kind::App(g, ys)) => {
                xs.len() == ys.len()
                    && self.terms(f, g)
                    && xs.iter().zip(ys).all(|(x, y)| self.terms(x, y))
            }
            (Kind::Lambda(_, a, s), Kind::Lambda(_, b, t))
            | (Kind::Product(_, a, s), Kind::Product(_, b, t)) => {
                self.terms(a, b) && self.terms(s, t)
            }
            (left, right) => {
                let [xs, ys] = [left, right].map(|kind| {
                    let mut children = Vec::new();
                    kind.for_each_child(|child, binders| children.push((child, binders)));
                    children
                });
                left.same_label(right, self.image)
                    && xs.len() == ys.len()
                    && xs.iter().zip(&ys).all(|(x, y)| x.1 == y.1 && self.terms(x.0, y.0))
            }
        }
    }
}

/// Equality of syntax, up to the names of binders.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.equals(other, true, &|address| address)
    }
}

impl Eq for Term {}

impl Term {
    /// Equality of syntax after `image` has replaced the declarations of `self`, by address.
    /// `reflexive` says that it replaces none.
    pub(crate) fn equals(
        &self,
        other: &Term,
        reflexive: bool,
        image: &impl Fn(usize) -> usize,
    ) -> bool {
        Equality { reflexive, image, seen: FxHashSet::default() }.terms(self, other)
    }

    /// Calls `visit` at least once on each node of `roots`, and only once on a shared inner node.
    /// Gives the number of inner nodes.
    pub(crate) fn for_each_node<'t>(roots: &[&'t Term], mut visit: impl FnMut(&'t Kind)) -> usize {
        let expected =
            roots.iter().map(|root| root.depth().min(64) as usize).sum::<usize>().min(64);
        let mut seen =
            FxHashSet::with_capacity_and_hasher(expected * expected / 4, Default::default());
        let mut leaves = [0; 128];
        let (mut pending, mut count) = (roots.to_vec(), 0);
        while let Some(term) = pending.pop() {
            count += 1;
            visit(term.kind());
            term.kind().for_each_child(|child, _| {
                if child.depth() == 0 {
                    let slot = &mut leaves[(child.address() >> 6) % 128];
                    if std::mem::replace(slot, child.address()) != child.address() {
                        visit(child.kind());
                    }
                } else if !child.is_shared() || seen.insert(child.address()) {
                    pending.push(child);
                }
            });
        }
        count
    }

    /// Whether the variable `index` is free in the term.
    pub fn mentions(&self, Index(index): Index) -> bool {
        self.free_indices().contains(&index)
    }

    /// Exactly the indices that are free in the term, in increasing order.
    pub(crate) fn free_indices(&self) -> SmallVec<[u32; 16]> {
        let mut found = SmallVec::new();
        let mut seen = FxHashSet::default();
        let mut pending: SmallVec<[_; 8]> = smallvec::smallvec![(self, 0)];
        while let Some((term, under)) = pending.pop() {
            let summary = term.summary();
            match term.kind() {
                _ if summary.bound <= under => {}
                Kind::Var(Index(index)) => found.push(index - under),
                _ if !summary.approximate() => {
                    let mut used = summary.used >> under;
                    while used != 0 {
                        found.push(used.trailing_zeros());
                        used &= used - 1;
                    }
                }
                kind if seen.insert((term.address(), under)) => {
                    kind.for_each_child(|child, binders| pending.push((child, under + binders)));
                }
                _ => {}
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Turns the first `count` positions into the variables of as many binders, the first
    /// outermost, which lie `under` binders above the term.
    pub(crate) fn bind_positions(&self, count: u32, under: u32) -> Term {
        fn bind(term: &Term, count: u32, under: u32, memo: &mut Bound) -> Term {
            if !term.summary().positions() {
                return term.clone();
            }
            if let Some(known) = memo.get(&(term.address(), under)) {
                return known.clone();
            }
            let bound = match term.kind() {
                Kind::Free(Position(at)) if *at < count => Term::var(under + count - 1 - at),
                kind => Term::new(term.descend(|| {
                    kind.map_children(|child, binders| bind(child, count, under + binders, memo))
                })),
            };
            memo.insert((term.address(), under), bound.clone());
            bound
        }
        type Bound = FxHashMap<(usize, u32), Term>;
        bind(self, count, under, &mut Bound::default())
    }
}
