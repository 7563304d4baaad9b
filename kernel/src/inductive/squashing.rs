//! Which sorts a type may be eliminated into.
//!
//! Everything that a value holds must fit in the sort of its type: its fields, and the choice of its
//! constructor. In an impredicative sort it need not, but the type is then *squashed*: what does not
//! fit cannot be got out again. `exists x : nat, P x` holds a number and is in `Prop`, so a match on
//! it builds only proofs.
//!
//! With sort variables that depends on the instance. `Inductive hidden@{s} (A : Type@{s}) : Prop`
//! with a field of type `A` is squashed unless `Prop -> s`.

use super::formation::{Draft, Opened};
use crate::machine::heap::{Cell, InstanceId};
use crate::machine::session::Session;
use crate::syntax::derived::Squash;
use crate::syntax::global::Family;
use crate::{Entry, Inductive, Quality, Result, Rule, Sort};

impl Family {
    /// Whether every match on `other` is allowed on this type too, at the same instance.
    pub fn eliminates_as_freely_as(&self, other: &Family) -> bool {
        let same_quality = self.sort.quality() == other.sort.quality();
        match (&self.squash, &other.squash) {
            (Squash::Never, _) => true,
            (Squash::Unless(needed), Squash::Unless(needs)) => {
                same_quality && needed.iter().all(|need| needs.contains(need))
            }
            (Squash::Unless(_), Squash::Always) => same_quality,
            (Squash::Always, Squash::Always) => self.sort == other.sort,
            _ => false,
        }
    }
}

impl Inductive {
    /// Whether a match on it may return a type of the sort `target`, at every instance. A squashed
    /// type eliminates only into sorts as small as its own: `SProp < Prop < Set`, and
    /// `Prop < CProp` at any level.
    pub fn eliminates_into(&self, target: &Sort) -> bool {
        match (self.sort(), target) {
            _ if self.eliminates_anywhere() => true,
            (Sort::Polymorphic(..), _) => false,
            (_, Sort::SProp) | (Sort::CProp(_), Sort::CProp(_)) => true,
            (sort, Sort::Prop) => *sort != Sort::SProp,
            (sort, _) => sort == target,
        }
    }
}

impl Session<'_> {
    /// Whether a match on `inductive` at `instance` may return a type of the sort `target`.
    pub fn may_eliminate(
        &self,
        inductive: &Inductive,
        instance: InstanceId,
        target: &Sort,
    ) -> bool {
        if inductive.eliminates_into(target) {
            return true;
        }
        let qualities = self.tables.instance(instance).qualities();
        let source = inductive.sort().quality().at(qualities);
        let reaches = |quality: Quality| self.order.eliminates(source, quality);
        match inductive.squash() {
            Squash::Unless(needs) => {
                let known = !matches!(source, Quality::Variable(_));
                reaches(target.quality())
                    || known && needs.iter().all(|need| reaches(need.at(qualities)))
            }
            // `CProp` and an impredicative `Set` have the quality `Type`, and not its eliminations.
            _ => source != Quality::Type && reaches(target.quality()),
        }
    }

    /// Checks that what the family `at` holds fits in its sort, as far as it must, and says when
    /// it is squashed. In `CProp(u)` it must fit in `Type(u)`, and the type is squashed unless it
    /// fits in `CProp(u)` too.
    pub(super) fn squash_of(
        &mut self,
        draft: &Draft,
        opened: &Opened,
        at: usize,
    ) -> Result<Squash> {
        let family_sort = &draft.families[at].sort;
        let (mut always, mut needs) = (false, Vec::new());
        for (variable, sort) in self.held_sorts(draft, opened, at) {
            let is_polymorphic = |sort: &Sort| matches!(sort, Sort::Polymorphic(..));
            let fits = if is_polymorphic(family_sort) || is_polymorphic(&sort) {
                if !self.checker.waivers().universes
                    && !self.order.eliminates(family_sort.quality(), sort.quality())
                {
                    needs.push(sort.quality());
                }
                // Where a proposition is not squashed, the field is a proof and has no level.
                let [level, limit] =
                    [&sort, family_sort].map(|sort| sort.with_quality(Quality::Type));
                matches!(family_sort, Sort::SProp | Sort::Prop)
                    || self.order.includes(&level, &limit)
            } else {
                sort == Sort::SProp || self.order.includes(&sort, family_sort)
            };
            always |= !fits;
            let may_squash = self.is_impredicative(family_sort)
                || matches!(family_sort, Sort::CProp(_))
                    && self.order.includes(&sort, &family_sort.with_quality(Quality::Type));
            if !fits && !may_squash {
                let field = ("type", self.declared_type(variable));
                let sorts =
                    [("its sort", self.sort(sort)), ("expected", self.sort(family_sort.clone()))];
                return Err(self.refuse(Rule::InductiveSort, &[field, sorts[0], sorts[1]]));
            }
        }
        needs.sort_unstable();
        needs.dedup();
        Ok(match (always, needs.is_empty()) {
            (true, _) => Squash::Always,
            (false, true) => Squash::Never,
            (false, false) => Squash::Unless(needs),
        })
    }

    /// The sort of each thing that a value of the family `at` holds, with its variable if it has one.
    fn held_sorts(&self, draft: &Draft, opened: &Opened, at: usize) -> Vec<(Cell, Sort)> {
        let family = &draft.families[at];
        let numbers = usize::from(family.constructors.start)..usize::from(family.constructors.end);
        let uip = draft.spec.definitional_uip
            && family.sort == Sort::SProp
            && Entry::arity(draft.parameters) == draft.parameters.len()
            && draft.constructors[numbers.clone()]
                .iter()
                .all(|constructor| constructor.fields.is_empty());
        // Matching one constructor reveals only its indices, which a proof may do; a record is
        // never matched.
        let choice = match numbers.len() {
            0 => Some(Sort::SProp),
            1 if uip || draft.spec.primitive_record => None,
            1 => Some(Sort::Prop),
            _ => Some(Sort::set()),
        };
        let indices = self.checker.environment.theory().indices_matter.then(|| &opened.indices[at]);
        let telescopes = opened.fields[numbers].iter().map(|(fields, _)| fields).chain(indices);
        let held = telescopes
            .flat_map(|telescope| telescope.variables.iter().copied().zip(telescope.sorts.clone()));
        held.chain(choice.map(|sort| (Cell::NONE, sort))).collect()
    }
}
