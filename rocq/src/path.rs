//! Module paths, as Coq's terms spell them.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use plumbago_kernel::Name;
use rustc_hash::FxBuildHasher;

/// How many components a path may have.
pub(crate) const MAX_LENGTH: usize = 512;

#[derive(Clone)]
pub(crate) struct Path(Arc<(u64, Step)>);

#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// A compiled file, by its dotted name.
    Library(Name),
    /// The parameter of a functor: its name, and the library and number that make it unique.
    Parameter(Name, Name, i64),
    Member(Path, Name),
}

impl Path {
    pub fn new(step: Step) -> Path {
        Path(Arc::new((FxBuildHasher.hash_one(&step), step)))
    }

    pub fn step(&self) -> &Step {
        &self.0.1
    }

    /// The path with its longest prefix that `image` knows replaced, if there is one.
    pub fn rewrite<'p>(&self, image: &impl Fn(&Path) -> Option<&'p Path>) -> Option<Path> {
        image(self).cloned().or_else(|| match self.step() {
            Step::Member(parent, label) => {
                Some(Path::new(Step::Member(parent.rewrite(image)?, label.clone())))
            }
            _ => None,
        })
    }
}

impl PartialEq for Path {
    fn eq(&self, other: &Path) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Eq for Path {}

impl Hash for Path {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.0.hash(state);
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step() {
            Step::Library(name) | Step::Parameter(name, ..) => name.fmt(f),
            Step::Member(parent, label) => write!(f, "{parent}.{label}"),
        }
    }
}

/// What functor applications and inclusions have done to the paths of a proof, first to last.
#[derive(Clone, Default)]
pub(crate) struct Renaming(pub Vec<Arc<[(Path, Path)]>>);

impl Renaming {
    pub fn apply(&self, path: &Path) -> Path {
        self.0.iter().fold(path.clone(), |path, pairs| {
            let image = |from: &Path| pairs.iter().find(|pair| pair.0 == *from).map(|pair| &pair.1);
            path.rewrite(&image).filter(|image| image.length() <= MAX_LENGTH).unwrap_or(path)
        })
    }
}

impl Path {
    pub fn length(&self) -> usize {
        std::iter::successors(Some(self), |path| match path.step() {
            Step::Member(parent, _) => Some(parent),
            _ => None,
        })
        .count()
    }
}
