//! The tables by which a session gives equal sorts, instances and nodes one identity.

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::heap::{Cell, InstanceId, SortId};
use crate::universes::instance::{EMPTY, InstanceKey};
use crate::{Instance, Level, Quality, Sort};

pub(crate) const RECENT: usize = 256;

pub(crate) struct Tables {
    /// Applications, with their hashes. A hit compares the head and all arguments.
    pub applications: HashTable<(u32, Cell)>,
    /// The key is the address of a term and what is left of its environment from the first entry
    /// that it uses, or its universes if it uses none: these determine every variable in it.
    /// Or it is the address of a projection, and a record.
    pub cells: FxHashMap<(usize, u32), Cell>,
    /// The same for declarations and instances, which are few and asked for often.
    pub atoms: FxHashMap<(usize, u32), Cell>,
    /// Some closed terms that were shared lately, by address.
    pub recent: Box<[(usize, Cell); RECENT]>,
    pub sorts: IndexSet<Sort, FxBuildHasher>,
    pub instances: IndexSet<Instance, FxBuildHasher>,
}

impl Tables {
    pub fn new(size: usize) -> Tables {
        Tables {
            applications: HashTable::with_capacity(2 * size),
            cells: FxHashMap::with_capacity_and_hasher(size, FxBuildHasher),
            atoms: FxHashMap::with_capacity_and_hasher(size.min(112), FxBuildHasher),
            recent: Box::new([(0, Cell::NONE); RECENT]),
            sorts: IndexSet::default(),
            instances: IndexSet::default(),
        }
    }

    pub fn sort(&self, SortId(id): SortId) -> &Sort {
        &self.sorts[id as usize]
    }

    #[inline]
    pub fn instance(&self, InstanceId(id): InstanceId) -> &Instance {
        id.checked_sub(1).map_or(&EMPTY, |at| &self.instances[at as usize])
    }

    /// `instance`, with its variables replaced by their places in `outer`.
    #[inline]
    pub fn instantiate(&mut self, instance: &Instance, outer: InstanceId) -> InstanceId {
        if instance.is_empty() { InstanceId::default() } else { self.intern(instance, outer) }
    }

    fn intern(&mut self, instance: &Instance, outer: InstanceId) -> InstanceId {
        let at = if outer == InstanceId::default() {
            let known = self.instances.get_index_of(instance);
            known.unwrap_or_else(|| self.instances.insert_full(instance.clone()).0)
        } else {
            let outer = self.instance(outer);
            let levels: SmallVec<[Level; 32]> =
                instance.iter().map(|level| level.at(outer)).collect();
            let qualities: SmallVec<[Quality; 4]> =
                instance.qualities().iter().map(|quality| quality.at(outer.qualities())).collect();
            let known = self.instances.get_index_of(&InstanceKey(&qualities, &levels));
            known
                .unwrap_or_else(|| self.instances.insert_full(Instance::new(&qualities, &levels)).0)
        };
        InstanceId(at as u32 + 1)
    }
}
