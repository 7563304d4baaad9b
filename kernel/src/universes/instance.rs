//! What a use of a polymorphic declaration gives its variables.

use std::hash::{Hash, Hasher};
use std::ops::Deref;

use smallvec::SmallVec;
use triomphe::ThinArc;

use crate::{Level, Quality};

/// The levels and qualities given to the variables of a declaration. It dereferences to the
/// levels. The default is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Instance(Option<ThinArc<Box<[Quality]>, Level>>);

pub(crate) static EMPTY: Instance = Instance(None);

impl Instance {
    /// The instance with these qualities and levels.
    pub fn new(qualities: &[Quality], levels: &[Level]) -> Instance {
        if qualities.is_empty() && levels.is_empty() {
            return Instance(None);
        }
        Instance(Some(ThinArc::from_header_and_slice(qualities.into(), levels)))
    }

    /// What it gives the sort variables.
    #[inline]
    pub fn qualities(&self) -> &[Quality] {
        self.0.as_ref().map_or(&[], |both| &both.header.header)
    }

    /// Whether it has no level and no quality.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Whether it mentions a variable of the enclosing declaration.
    pub(crate) fn has_variables(&self) -> bool {
        self.iter().any(|level| level.is_variable())
            || self.qualities().iter().any(|quality| quality.as_bound().is_some())
    }

    /// Whether `self` at the instance `outer` is `other` at `other_outer`.
    #[inline]
    pub(crate) fn agrees(
        &self,
        outer: &Instance,
        other: &Instance,
        other_outer: &Instance,
    ) -> bool {
        let sides = [(self, outer), (other, other_outer)];
        let [levels, other_levels] =
            sides.map(|(instance, outer)| instance.iter().map(move |level| level.at(outer)));
        let [qualities, other_qualities] = sides.map(|(instance, outer)| {
            instance.qualities().iter().map(move |quality| quality.at(outer.qualities()))
        });
        levels.eq(other_levels) && qualities.eq(other_qualities)
    }
}

impl Deref for Instance {
    type Target = [Level];

    #[inline]
    fn deref(&self) -> &[Level] {
        self.0.as_ref().map_or(&[], |both| &both.slice)
    }
}

impl FromIterator<Level> for Instance {
    fn from_iter<I: IntoIterator<Item = Level>>(levels: I) -> Instance {
        Instance::new(&[], &levels.into_iter().collect::<SmallVec<[Level; 16]>>())
    }
}

/// An instance that has not been built, to look one up in a table.
#[derive(Hash)]
pub(crate) struct InstanceKey<'k>(pub &'k [Quality], pub &'k [Level]);

impl Hash for Instance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        InstanceKey(self.qualities(), self).hash(state);
    }
}

impl indexmap::Equivalent<Instance> for InstanceKey<'_> {
    fn equivalent(&self, instance: &Instance) -> bool {
        self.0 == instance.qualities() && *self.1 == **instance
    }
}
