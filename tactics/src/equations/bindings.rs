//! First-order unification and matching. A term comes with an offset for its variables, so two
//! clauses are kept apart without copying either.

use smallvec::SmallVec;

use super::term::{LARGEST, Shape, Tree};

#[derive(Default)]
pub(super) struct Bindings {
    values: Vec<Option<(Tree, u32)>>,
    trail: Vec<u32>,
}

/// New numbers for the variables that are left, in the order in which they are met.
#[derive(Default)]
pub(super) struct Renaming(pub SmallVec<[u32; 8]>);

impl Bindings {
    /// Makes room for `count` more variables, and gives their offset.
    pub fn reserve(&mut self, count: u32) -> u32 {
        let offset = self.values.len();
        self.values.resize(offset + count as usize, None);
        offset as u32
    }

    /// Runs `work`, and takes back what it has bound and reserved unless it gives something.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Bindings) -> Option<T>) -> Option<T> {
        let (reserved, bound) = (self.values.len(), self.trail.len());
        work(self).or_else(|| {
            self.trail.drain(bound..).for_each(|variable| self.values[variable as usize] = None);
            self.values.truncate(reserved);
            None
        })
    }

    pub fn resolve<'t>(&'t self, mut term: &'t Tree, mut offset: u32) -> (&'t Tree, u32) {
        while let Shape::Variable(number) = term.shape()
            && let Some((value, within)) = &self.values[(number + offset) as usize]
        {
            (term, offset) = (value, *within);
        }
        (term, offset)
    }

    fn occurs(&self, variable: u32, term: &Tree, offset: u32) -> bool {
        let (term, offset) = self.resolve(term, offset);
        match term.shape() {
            Shape::Variable(number) => number + offset == variable,
            _ => {
                term.variables() > 0
                    && term.descend(|| {
                        term.parts().iter().any(|part| self.occurs(variable, part, offset))
                    })
            }
        }
    }

    /// On failure some variables may be left bound.
    pub fn unify(&mut self, (left, at): (&Tree, u32), (right, other): (&Tree, u32)) -> bool {
        if left.variables() == 0 && right.variables() == 0 {
            return left == right;
        }
        match (left.shape(), right.shape()) {
            (Shape::Variable(number), _) => self.bind(number + at, right, other),
            (_, Shape::Variable(number)) => self.bind(number + other, left, at),
            (Shape::App(a), Shape::App(b)) => {
                a.len() == b.len()
                    && left
                        .descend(|| a.iter().zip(b).all(|(a, b)| self.unify((a, at), (b, other))))
            }
            _ => false,
        }
    }

    fn bind(&mut self, variable: u32, term: &Tree, offset: u32) -> bool {
        if let Some((value, within)) = self.values[variable as usize].clone() {
            return self.unify((&value, within), (term, offset));
        }
        let (term, offset) = self.resolve(term, offset);
        if self.occurs(variable, term, offset) {
            return matches!(term.shape(), Shape::Variable(_));
        }
        self.values[variable as usize] = Some((term.clone(), offset));
        self.trail.push(variable);
        true
    }

    /// `term` with the values of its variables, and those without one renamed by `rename`.
    pub fn substitute(
        &self,
        term: &Tree,
        offset: u32,
        rename: &mut impl FnMut(u32) -> u32,
    ) -> Tree {
        let (term, offset) = self.resolve(term, offset);
        match term.shape() {
            Shape::Variable(number) => match rename(number + offset) {
                same if same == *number => term.clone(),
                new => Tree::variable(new),
            },
            Shape::App(parts) if term.variables() > 0 => term.descend(|| {
                Tree::app(parts.iter().map(|part| self.substitute(part, offset, rename)).collect())
            }),
            _ => term.clone(),
        }
    }

    pub fn apply(&self, term: &Tree, offset: u32, Renaming(seen): &mut Renaming) -> Tree {
        self.substitute(term, offset, &mut |variable| {
            seen.iter().position(|known| *known == variable).unwrap_or_else(|| {
                seen.push(variable);
                seen.len() - 1
            }) as u32
        })
    }
}

/// The values that make a pattern a given term, whose own variables stay as they are.
pub(super) struct Matching<'t>(SmallVec<[Option<&'t Tree>; 8]>);

impl<'t> Matching<'t> {
    pub fn new(variables: u32) -> Matching<'t> {
        Matching(smallvec::smallvec![None; variables as usize])
    }

    pub fn matches(&mut self, pattern: &Tree, term: &'t Tree) -> bool {
        match pattern.shape() {
            Shape::Variable(number) => *self.0[*number as usize].get_or_insert(term) == term,
            Shape::App(parts) if pattern.variables() > 0 => {
                parts.len() == term.parts().len()
                    && pattern
                        .descend(|| parts.iter().zip(term.parts()).all(|(a, b)| self.matches(a, b)))
            }
            _ => pattern == term,
        }
    }

    /// `pattern` with those values, if it needs no other and is not too large.
    pub fn apply(&self, pattern: &Tree) -> Option<Tree> {
        match pattern.shape() {
            Shape::Variable(number) => self.0[*number as usize].cloned(),
            Shape::App(parts) if pattern.variables() > 0 => pattern
                .descend(|| parts.iter().map(|part| self.apply(part)).collect::<Option<_>>())
                .map(Tree::app)
                .filter(|all| all.size() <= LARGEST),
            _ => Some(pattern.clone()),
        }
    }
}
