//! Discrimination trees: finding the few entries whose keys could unify with a term.
//!
//! A key is a term written out in prefix order, with a wildcard for whatever may become anything.
//! A lookup walks the branches that agree with it, so its cost does not follow the number of entries.
//!
//! `plus ?n (S m)` has the key `plus/2 * S/1 m/0`. It finds an entry under `plus/2 O/0 *`, and none
//! under `plus/2 * O/0`. See McCune, *Experiments with Discrimination-Tree Indexing and Path
//! Indexing for Term Retrieval* (1992).

use std::sync::Arc;

use imbl::shared_ptr::DefaultSharedPtr;
use plumbago_kernel::{Constant, Constructor, Inductive, Kind, Position, Sort, Term};
use rustc_hash::FxBuildHasher;

use crate::State;
use crate::terms::{Occurrence, spine};

/// How deep a key looks into a term, and how many symbols it may have before it ends in wildcards.
const DEPTH: u32 = 10;
const LENGTH: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Head {
    Any,
    Constant(Constant),
    Inductive(Inductive),
    Constructor(Constructor),
    Variable(Position),
    Prop,
    Type,
    /// A product, a match, or anything else that is not looked into.
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Symbol(Head, u32);

const ANY: Symbol = Symbol(Head::Any, 0);

/// The outline of some terms.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Key(Vec<Symbol>);

impl Key {
    /// The key that agrees with every term.
    pub fn any() -> Key {
        Key(vec![ANY])
    }

    /// The outline of `term`. Unsolved metavariables, functions, bound variables and the subterms
    /// that are `hidden` are wildcards.
    pub fn new(state: &State, term: &Term, hidden: &mut dyn FnMut(&Term) -> bool) -> Key {
        let mut key = Key(Vec::with_capacity(16));
        key.write(state, term, 0, hidden);
        key
    }

    /// The same with nothing hidden.
    pub fn of(state: &State, term: &Term) -> Key {
        Key::new(state, term, &mut |_| false)
    }

    fn write(
        &mut self,
        state: &State,
        term: &Term,
        depth: u32,
        hidden: &mut dyn FnMut(&Term) -> bool,
    ) {
        if depth > 0 && hidden(term) {
            return self.0.push(ANY);
        }
        let exposed = Occurrence::of(spine(term).0).map(|_| state.instantiate_head(term));
        let (head, arguments) = spine(exposed.as_ref().unwrap_or(term));
        let head = match head.kind() {
            _ if !arguments.is_empty() && (depth > DEPTH || self.0.len() > LENGTH) => Head::Any,
            Kind::Constant(constant, _) => Head::Constant(constant.clone()),
            Kind::Inductive(inductive, _) => Head::Inductive(inductive.clone()),
            Kind::Constructor(constructor, _) => Head::Constructor(constructor.clone()),
            Kind::Free(at) => Head::Variable(*at),
            Kind::Sort(Sort::Prop) => Head::Prop,
            Kind::Sort(_) => Head::Type,
            Kind::Hole(..) | Kind::Var(_) | Kind::Lambda(..) | Kind::Let(..) => Head::Any,
            _ => Head::Opaque,
        };
        let arguments = if matches!(head, Head::Any | Head::Opaque) { &[] } else { arguments };
        self.0.push(Symbol(head, arguments.len() as u32));
        arguments.iter().for_each(|argument| self.write(state, argument, depth + 1, hidden));
    }

    /// Whether it agrees with every term.
    pub fn is_any(&self) -> bool {
        self.0.first() == Some(&ANY)
    }

    /// This key with wildcards for all the arguments of its head.
    #[must_use]
    pub fn head_only(&self) -> Key {
        let arity = self.0.first().map_or(0, |head| head.1 as usize);
        Key(self.0.first().cloned().into_iter().chain(std::iter::repeat_n(ANY, arity)).collect())
    }

    pub(crate) fn followed_by(&self, other: &Key) -> Key {
        Key([&self.0[..], &other.0].concat())
    }

    pub(crate) fn wildcards(&self) -> usize {
        self.0.iter().filter(|symbol| **symbol == ANY).count()
    }

    /// If the keys agree, on how many symbols that are not wildcards.
    pub fn agreement(&self, other: &Key) -> Option<u32> {
        let (mut symbols, mut other, mut weight) = (&self.0[..], &other.0[..], 0);
        while let (Some(a), Some(b)) = (symbols.first(), other.first()) {
            if *a == ANY || *b == ANY {
                (symbols, other) = (skip(symbols), skip(other));
            } else if a == b {
                (symbols, other, weight) = (&symbols[1..], &other[1..], weight + 1);
            } else {
                return None;
            }
        }
        Some(weight)
    }
}

/// What follows the first term of `symbols`.
fn skip(mut symbols: &[Symbol]) -> &[Symbol] {
    let mut owed = 1;
    while let (Some((first, rest)), true) = (symbols.split_first(), owed > 0) {
        (symbols, owed) = (rest, owed - 1 + first.1);
    }
    symbols
}

/// Entries under keys. Cloning shares it.
pub struct DiscriminationTree<T> {
    root: Arc<Branch<T>>,
    len: usize,
}

/// The former name of [`DiscriminationTree`].
#[deprecated(note = "renamed to `DiscriminationTree`")]
pub type Index<T> = DiscriminationTree<T>;

struct Branch<T> {
    /// With the number of entries that were there before each.
    entries: rpds::ListSync<(usize, T)>,
    any: Option<Arc<Branch<T>>>,
    named: Option<imbl::GenericHashMap<Symbol, Arc<Branch<T>>, FxBuildHasher, DefaultSharedPtr>>,
}

impl<T> Default for Branch<T> {
    fn default() -> Self {
        Branch { entries: rpds::List::new_sync(), any: None, named: None }
    }
}

impl<T: Clone> Clone for Branch<T> {
    fn clone(&self) -> Self {
        Branch { entries: self.entries.clone(), any: self.any.clone(), named: self.named.clone() }
    }
}

impl<T> Default for DiscriminationTree<T> {
    fn default() -> Self {
        DiscriminationTree { root: Arc::default(), len: 0 }
    }
}

impl<T> Clone for DiscriminationTree<T> {
    fn clone(&self) -> Self {
        DiscriminationTree { root: self.root.clone(), len: self.len }
    }
}

impl<T: Clone> DiscriminationTree<T> {
    /// Whether it has no entry.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Files `entry` under `key`.
    pub fn insert(&mut self, key: &Key, entry: T) {
        let mut branch = Arc::make_mut(&mut self.root);
        for symbol in &key.0 {
            branch = Arc::make_mut(match symbol {
                &ANY => branch.any.get_or_insert_default(),
                _ => branch.named.get_or_insert_default().entry(symbol.clone()).or_default(),
            });
        }
        branch.entries.push_front_mut((self.len, entry));
        self.len += 1;
    }

    /// The entries whose keys agree with `key`, in the order in which they were filed.
    pub fn find(&self, key: &Key) -> Vec<&T> {
        self.search(key).0
    }

    /// The same, with the number of branches that were visited.
    pub(crate) fn search(&self, key: &Key) -> (Vec<&T>, usize) {
        let (mut found, mut visited) = (Vec::new(), 0);
        // With each branch, how many of the tree's terms a wildcard of the key has yet to cover.
        let mut pending = vec![(&*self.root, &key.0[..], 0)];
        while let Some((branch, symbols, owed)) = pending.pop() {
            visited += 1;
            match symbols.split_first() {
                _ if owed > 0 => {
                    pending.extend(branch.any.iter().map(|next| (&**next, symbols, owed - 1)));
                    let named = branch.named.iter().flatten();
                    pending.extend(
                        named.map(|(symbol, next)| (&**next, symbols, owed - 1 + symbol.1)),
                    );
                }
                None => found.extend(&branch.entries),
                Some((&ANY, rest)) => pending.push((branch, rest, 1)),
                Some((symbol, rest)) => {
                    pending.extend(branch.any.iter().map(|next| (&**next, skip(symbols), 0)));
                    let named = branch.named.as_ref().and_then(|named| named.get(symbol));
                    pending.extend(named.map(|next| (&**next, rest, 0)));
                }
            }
        }
        found.sort_unstable_by_key(|(age, _)| *age);
        (found.into_iter().map(|(_, entry)| entry).collect(), visited)
    }
}
