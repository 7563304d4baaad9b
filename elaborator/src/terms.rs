//! Taking terms apart, and substituting in them.
//!
//! The elaborator's terms have no free index: going under a binder turns its variable into a
//! position. Every walk here leaves alone what it does not change, and visits a shared subterm
//! once, so that sharing survives.

use plumbago_kernel::{Fix, Index, Instance, Kind, Level, MetaId, Position, Sort, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A short list of terms.
pub(crate) type Terms = SmallVec<[Term; 8]>;

/// The head of `term` and its arguments.
pub fn spine(term: &Term) -> (&Term, &[Term]) {
    match term.kind() {
        Kind::App(head, arguments) => (head, arguments),
        _ => (term, &[]),
    }
}

/// A metavariable where it occurs, with its local substitution: the first `kept` variables of the
/// metavariable's context stand for themselves, and the others for `rest`. So a new metavariable
/// costs the same in any context, and its solution is used there as it is.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence<'t> {
    /// The metavariable.
    pub id: MetaId,
    /// How many variables are left as they are.
    pub kept: u32,
    /// The values of the others.
    pub rest: &'t [Term],
}

impl<'t> Occurrence<'t> {
    /// `term` as a metavariable, if it is one. The first term that a metavariable holds is its last
    /// kept variable, or `Prop` if it keeps none.
    pub fn of(term: &'t Term) -> Option<Occurrence<'t>> {
        let Kind::Hole(id, terms) = term.kind() else { return None };
        Some(match terms.split_first().map(|(last, rest)| (last.kind(), rest)) {
            Some((Kind::Free(Position(at)), rest)) => {
                Occurrence { id: *id, kept: at.saturating_add(1), rest }
            }
            other => Occurrence { id: *id, kept: 0, rest: other.map_or(&[], |(_, rest)| rest) },
        })
    }

    /// The occurrence as a term.
    pub fn term(self) -> Term {
        let unchanged = self
            .rest
            .iter()
            .zip(self.kept..)
            .take_while(|(term, at)| position(term) == Some(Position(*at)));
        let same = unchanged.count();
        let last = (self.kept + same as u32).checked_sub(1);
        let first =
            last.map(Term::free).or_else(|| self.rest.first().map(|_| Term::sort(Sort::Prop)));
        Term::new(Kind::Hole(
            self.id,
            first.into_iter().chain(self.rest[same..].iter().cloned()).collect(),
        ))
    }

    /// What `term`, of the metavariable's own context, is here.
    pub fn apply_to(self, term: &Term) -> Term {
        if self.rest.is_empty() { term.clone() } else { relocate(term, self.kept, self.rest) }
    }

    /// The same occurrence with only its first `kept` variables left unsaid.
    pub(crate) fn values_from(self, kept: u32) -> impl Iterator<Item = Term> {
        (kept..self.kept).map(Term::free).chain(self.rest.iter().cloned())
    }
}

/// The position of `term`, if it is a free variable.
pub fn position(term: &Term) -> Option<Position> {
    if let Kind::Free(at) = term.kind() { Some(*at) } else { None }
}

/// How many nodes a walk visits before it starts to remember the shared ones.
const STEPS_BEFORE_MEMO: u32 = 48;

/// The results of one walk. The key is a node, which the walk's input keeps alive, and the number
/// of binders above it: together they determine its image.
pub(crate) struct Memo<T> {
    visited: u32,
    known: FxHashMap<(usize, u32), (Term, T)>,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo { visited: 0, known: FxHashMap::default() }
    }
}

impl<T: Clone> Memo<T> {
    #[inline]
    pub fn get(&mut self, term: &Term, under: u32) -> Option<T> {
        self.visited += 1;
        let known = (!self.known.is_empty()).then(|| self.known.get(&(term.address(), under)));
        known.flatten().map(|(_, image)| image.clone())
    }

    #[inline]
    pub fn insert(&mut self, term: &Term, under: u32, image: &T) {
        if self.visited > STEPS_BEFORE_MEMO && term.depth() > 0 && term.is_shared() {
            self.known.insert((term.address(), under), (term.clone(), image.clone()));
        }
    }
}

/// `term` with each direct subterm replaced; the very same node if none changes.
/// A metavariable's substitution counts as its subterms, but for the variables that it keeps.
pub fn map(term: &Term, mut image: impl FnMut(&Term, u32) -> Term) -> Term {
    let mut same = true;
    let mut visit = |child: &Term, binders| {
        let new = image(child, binders);
        same &= new.address() == child.address();
        new
    };
    match term.kind() {
        _ if term.depth() == 0 => term.clone(),
        Kind::App(head, arguments) => {
            let head = visit(head, 0);
            let arguments: Terms = arguments.iter().map(|argument| visit(argument, 0)).collect();
            if same { term.clone() } else { head.apply(arguments) }
        }
        kind => match Occurrence::of(term) {
            Some(meta) => {
                let rest: Terms = meta.rest.iter().map(|value| visit(value, 0)).collect();
                if same { term.clone() } else { Occurrence { rest: &rest, ..meta }.term() }
            }
            None => {
                let kind = kind.map_children(visit);
                if same { term.clone() } else { Term::new(kind) }
            }
        },
    }
}

/// Rewrites `term` from the top. Where `step` gives nothing, the subterms are rewritten and then
/// handed to `after`. Both are told how many binders lie above.
pub fn rewrite(
    term: &Term,
    step: &mut impl FnMut(&Term, u32) -> Option<Term>,
    after: &impl Fn(Term) -> Term,
) -> Term {
    fn walk(
        term: &Term,
        under: u32,
        step: &mut impl FnMut(&Term, u32) -> Option<Term>,
        after: &impl Fn(Term) -> Term,
        memo: &mut Memo<Term>,
    ) -> Term {
        if let Some(image) = step(term, under).or_else(|| memo.get(term, under)) {
            return image;
        }
        let inner = |child: &Term, binders| walk(child, under + binders, step, after, memo);
        let image = after(term.descend(|| map(term, inner)));
        memo.insert(term, under, &image);
        image
    }
    walk(term, 0, step, after, &mut Memo::default())
}

/// Whether `found` holds of a subterm that `enter` lets the search reach.
pub fn any(
    term: &Term,
    enter: impl Fn(&Term) -> bool,
    mut found: impl FnMut(&Term) -> bool,
) -> bool {
    let (mut pending, mut memo): (SmallVec<[&Term; 16]>, _) =
        (smallvec::smallvec![term], Memo::default());
    while let Some(term) = pending.pop() {
        if enter(term) && memo.get(term, 0).is_none() {
            if found(term) {
                return true;
            }
            memo.insert(term, 0, &());
            match Occurrence::of(term) {
                Some(meta) => pending.extend(meta.rest),
                None => term.kind().for_each_child(|child, _| pending.push(child)),
            }
        }
    }
    false
}

/// Whether the free variable `at` is written in `term`. What a metavariable may become does not
/// count.
pub fn mentions(term: &Term, at: Position) -> bool {
    any(
        term,
        |inner| inner.positions_needed() > at.0 && Occurrence::of(inner).is_none(),
        |inner| position(inner) == Some(at),
    )
}

fn lift(term: &Term, by: u32) -> Term {
    if by == 0 || term.binders_needed() == 0 {
        return term.clone();
    }
    let mut step = |inner: &Term, under| match inner.kind() {
        _ if inner.binders_needed() <= under => Some(inner.clone()),
        Kind::Var(Index(index)) => Some(Term::var(index + by)),
        _ => None,
    };
    rewrite(term, &mut step, &|same| same)
}

/// `term` with a value for each free index. If `reducing`, the β-redexes on the way are reduced.
pub(crate) fn substitute(
    term: &Term,
    value: &(impl Fn(Index) -> Term + ?Sized),
    reducing: bool,
) -> Term {
    let mut step = |inner: &Term, under| match inner.kind() {
        _ if inner.binders_needed() <= under => Some(inner.clone()),
        Kind::Var(Index(index)) => Some(lift(&value(Index(index - under)), under)),
        _ => None,
    };
    rewrite(term, &mut step, &|new| match new.kind() {
        Kind::App(head, arguments) if reducing && matches!(head.kind(), Kind::Lambda(..)) => {
            reduce(head, arguments, true)
        }
        _ => new,
    })
}

fn substitute_with(body: &Term, values: &[Term], reducing: bool) -> Term {
    if body.binders_needed() == 0 || values.is_empty() {
        return body.clone();
    }
    let value = |Index(index)| match values.len().checked_sub(index as usize + 1) {
        Some(at) => values[at].clone(),
        None => Term::var(index - values.len() as u32),
    };
    substitute(body, &value, reducing)
}

/// `body` with `values` for the variables of the binders around it, the outermost first.
pub fn instantiate(body: &Term, values: &[Term]) -> Term {
    substitute_with(body, values, false)
}

/// The same, reducing the β-redexes that it comes across.
pub fn instantiate_reducing(body: &Term, values: &[Term]) -> Term {
    substitute_with(body, values, true)
}

fn reduce(function: &Term, arguments: &[Term], reducing: bool) -> Term {
    let (mut body, mut taken) = (function, 0);
    while let (Kind::Lambda(_, _, inner), true) = (body.kind(), taken < arguments.len()) {
        (body, taken) = (inner, taken + 1);
    }
    let (given, rest) = arguments.split_at(taken);
    match substitute_with(body, given, reducing) {
        next if !rest.is_empty() && matches!(next.kind(), Kind::Lambda(..)) => {
            function.descend(|| reduce(&next, rest, reducing))
        }
        next => next.apply(rest.iter().cloned()),
    }
}

/// `function` applied to `arguments`, which go into it for as long as it is a λ.
pub fn beta(function: &Term, arguments: &[Term]) -> Term {
    if arguments.is_empty() { function.clone() } else { reduce(function, arguments, false) }
}

/// `term` with `values` for the positions from `first` on.
pub fn relocate(term: &Term, first: u32, values: &[Term]) -> Term {
    let value = |at: u32, under| {
        values.get((at - first) as usize).map_or_else(|| Term::free(at), |value| lift(value, under))
    };
    replace_positions(term, first, &value)
}

/// `term` with `value(position, binders above it)` for the positions from `first` on.
fn replace_positions(term: &Term, first: u32, value: &impl Fn(u32, u32) -> Term) -> Term {
    fn walk(
        term: &Term,
        under: u32,
        first: u32,
        value: &impl Fn(u32, u32) -> Term,
        memo: &mut Memo<Term>,
    ) -> Term {
        if term.positions_needed() <= first {
            return term.clone();
        }
        if let Some(image) = memo.get(term, under) {
            return image;
        }
        let image = term.descend(|| match (term.kind(), Occurrence::of(term)) {
            (Kind::Free(Position(at)), _) if *at >= first => value(*at, under),
            (_, Some(meta)) if meta.kept > first => {
                let rest =
                    meta.rest.iter().map(|argument| walk(argument, under, first, value, memo));
                let rest: Terms =
                    (first..meta.kept).map(|at| value(at, under)).chain(rest).collect();
                Occurrence { kept: first, rest: &rest, ..meta }.term()
            }
            _ => map(term, |child, binders| walk(child, under + binders, first, value, memo)),
        });
        memo.insert(term, under, &image);
        image
    }
    walk(term, 0, first, value, &mut Memo::default())
}

/// `term` under `count` new binders, whose variables take the place of the positions from `first` on.
pub fn abstract_from(term: &Term, first: u32, count: u32) -> Term {
    if count == 0 || term.positions_needed() <= first {
        return term.clone();
    }
    replace_positions(term, first, &|at, under| match (first + count).checked_sub(at + 1) {
        Some(index) => Term::var(index + under),
        None => Term::free(at),
    })
}

/// `term` without the λs that only pass their variable on.
pub(crate) fn eta_reduce(term: &Term) -> Term {
    let Kind::Lambda(name, domain, body) = term.kind() else { return term.clone() };
    let body = term.descend(|| eta_reduce(body));
    if let (head, [first @ .., last]) = spine(&body)
        && matches!(last.kind(), Kind::Var(Index(0)))
        && !first.iter().chain([head]).any(|part| part.mentions(Index(0)))
    {
        return instantiate(&head.apply(first.iter().cloned()), &[Term::sort(Sort::Prop)]);
    }
    Term::lambda(name.clone(), domain.clone(), body)
}

/// A term of a polymorphic declaration, at `instance`.
pub(crate) fn at_instance(term: &Term, instance: &[Level]) -> Term {
    if instance.is_empty() {
        return term.clone();
    }
    let at = |levels: &Instance| levels.iter().map(|level| level.at(instance)).collect();
    rewrite(term, &mut |_, _| None, &|new| {
        Term::new(match new.kind().clone() {
            Kind::Sort(sort) => Kind::Sort(sort.map_levels(|level| level.at(instance))),
            Kind::Constant(constant, levels) => Kind::Constant(constant, at(&levels)),
            Kind::Inductive(inductive, levels) => Kind::Inductive(inductive, at(&levels)),
            Kind::Constructor(constructor, levels) => Kind::Constructor(constructor, at(&levels)),
            Kind::Match(mut case) => {
                case.instance = at(&case.instance);
                Kind::Match(case)
            }
            Kind::Array(mut array) => {
                array.level = array.level.at(instance);
                Kind::Array(array)
            }
            _ => return new,
        })
    })
}

/// The fixpoint that `head` is defined as, if it is a recursive or corecursive constant.
pub fn recursion(head: &Term) -> Option<&Fix> {
    let Kind::Constant(constant, _) = head.kind() else { return None };
    if let Kind::Fix(fix) = constant.definition()?.kind() { Some(fix) } else { None }
}

/// The height of `head` if it is a constant, and otherwise 0.
pub fn height(head: &Term) -> u32 {
    if let Kind::Constant(constant, _) = head.kind() { constant.height() } else { 0 }
}

/// The greatest height in the types of the variables that the matches of `term` bind. Matita writes
/// those types out, so they count in its heights, and the order of its equations follows from these.
pub(crate) fn height_of_branches(term: &Term) -> u32 {
    let (mut seen, mut greatest) = (Vec::new(), 0);
    any(
        term,
        |part| part.depth() > 0,
        |part| {
            if let Kind::Match(case) = part.kind()
                && !seen.contains(&case.inductive)
            {
                seen.push(case.inductive.clone());
            }
            false
        },
    );
    for inductive in &seen {
        let constructors: Vec<_> = (0..).map_while(|rank| inductive.constructor(rank)).collect();
        for entry in constructors
            .iter()
            .flat_map(|constructor| constructor.fields())
            .chain(inductive.indices())
        {
            any(
                &entry.ty,
                |_| true,
                |part| {
                    greatest = greatest.max(height(part));
                    false
                },
            );
        }
    }
    greatest
}

/// The field that `term` is, if it is a projection of a constructor.
pub fn project(term: &Term) -> Option<Term> {
    let (head, arguments) = spine(term);
    let fix = recursion(head)?;
    let function = &fix.functions[fix.selected];
    let (record, rest) = arguments.get(function.decreasing?..)?.split_first()?;
    let (Kind::Constructor(constructor, _), values) = (spine(record).0.kind(), spine(record).1)
    else {
        return None;
    };
    let first = values.len().checked_sub(constructor.fields().len())?;
    Some(beta(values.get(first + function.projected_field()?)?, rest))
}
