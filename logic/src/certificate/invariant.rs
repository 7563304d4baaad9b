//! The certificate of a loop: a (co)invariant, read off a group of the table.
//!
//! The atoms of the group are the constructors of an inductive set `S`, so each is shown to be in
//! it by one constructor, and one match goes through them all. If they are true, `S` is the
//! coinvariant; if they are false, `S x → False` is the invariant. A large set is cut into chunks,
//! each with a lemma of its own, so the size and the checking time follow the group's.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::declaration::{ConstructorDraft, FamilyDraft};
use super::expr::{Binding, Data, Expr, UNUSED, binders, exprs, variables};
use super::proposition::View;
use super::{Certifier, replay_failed};
use crate::Result;
use crate::search::program::PredicateId;
use crate::search::table::{EntryId, GroupId};
use crate::search::values::Value;

/// How many atoms a chunk has, so that its lemma stays in the processor's cache.
const CHUNK: usize = 16;

/// How many chunks a set may have. In a larger one, the chunks are larger.
const CHUNKS: usize = 30_000;

struct Chunk {
    /// The place of its predicate in the component, and its own in the predicate's set.
    position: usize,
    rank: usize,
    data: Data,
    entries: Vec<EntryId>,
}

/// The sets of a group, which are declared before anything is proved of them.
pub(super) struct Sets {
    pub view: Rc<View>,
    pub families: Vec<Data>,
    holds: bool,
    /// For each member of the component, the union of its chunks.
    unions: Vec<Data>,
    chunks: Vec<Chunk>,
    /// The chunk of each entry, and its rank there.
    places: FxHashMap<EntryId, (usize, usize)>,
}

/// How far the certificate of a group has come.
pub(super) struct Loop {
    pub sets: Rc<Sets>,
    /// For each chunk, that the invariant is kept on it.
    lemmas: Vec<Option<Expr>>,
    /// The same for each member of the component, once all chunks are done.
    steps: Vec<Expr>,
    /// For a predicate, what holds of all its set.
    conclusions: FxHashMap<PredicateId, Expr>,
}

impl Certifier {
    fn declare_chunk(&mut self, predicate: PredicateId, entries: &[EntryId]) -> Result<Data> {
        let name = self.output.name(&format!("{}_some", self.engine.program.name(predicate)));
        let constructors = entries.iter().enumerate().map(|(rank, entry)| {
            let (locals, arguments) = self.open_entry(*entry);
            let fields = locals.into_iter().map(|field| (field, None)).collect();
            ConstructorDraft {
                name: self.output.name(&format!("{name}_in{rank}")),
                fields,
                indices: exprs(&arguments),
            }
        });
        let constructors = constructors.collect();
        let indices = self
            .engine
            .program
            .sorts(predicate)
            .iter()
            .map(|sort| self.signature.ty(*sort))
            .collect();
        self.inductive(&[], FamilyDraft { name, indices, constructors })
    }

    fn declare_sets(&mut self, group: GroupId, holds: bool) -> Result<Sets> {
        let table = &self.engine.table;
        let component = self.engine.program[table[table.members(group)[0]].predicate].component;
        let members = self.engine.program[component].members.clone();
        let mut entries = vec![Vec::new(); members.len()];
        // That an atom is not provable for all values of its variables says nothing of any of them.
        for entry in table.members(group).iter().filter(|it| holds || table[**it].atom.is_ground())
        {
            entries[self.position(table[*entry].predicate)].push(*entry);
        }
        let (mut chunks, mut unions, mut invariants, mut places) =
            (Vec::new(), Vec::new(), Vec::new(), FxHashMap::default());
        for (position, (member, entries)) in members.iter().zip(entries).enumerate() {
            let name = self.output.name(&format!("{}_table", self.engine.program.name(*member)));
            let (locals, mut constructors) =
                (self.locals(&self.engine.program.sorts(*member)), Vec::new());
            for (rank, entries) in
                entries.chunks(CHUNK.max(entries.len().div_ceil(CHUNKS))).enumerate()
            {
                let data = self.declare_chunk(*member, entries)?;
                let fields = locals.iter().cloned().chain([(UNUSED, data.ty(variables(&locals)))]);
                let (name, fields) = (
                    self.output.name(&format!("{name}_in{rank}")),
                    fields.map(|it| (it, None)).collect(),
                );
                constructors.push(ConstructorDraft { name, fields, indices: variables(&locals) });
                places.extend(
                    entries.iter().enumerate().map(|(rank, entry)| (*entry, (chunks.len(), rank))),
                );
                chunks.push(Chunk { position, rank, data, entries: entries.to_vec() });
            }
            let indices = locals.iter().map(|(_, ty)| ty.clone()).collect();
            let union =
                self.inductive(&[], FamilyDraft { name: name.clone(), indices, constructors })?;
            invariants.push(if holds {
                union.ty([])
            } else {
                let outside = union.ty(variables(&locals)).arrow(self.falsity()?);
                self.define(
                    &format!("{name}_outside"),
                    Expr::prop().products(&locals),
                    outside.lambdas(&locals),
                )?
            });
            unions.push(union);
        }
        let (view, families) = self.annotated(component, invariants)?;
        Ok(Sets { view: Rc::new(view), families, holds, unions, chunks, places })
    }

    /// What is to be shown of an atom of the set: its annotated form, or the negation of that.
    fn kept(&mut self, sets: &Sets, position: usize, locals: &[Binding]) -> Result<Expr> {
        let unfolded = sets.families[position].ty(variables(locals));
        Ok(if sets.holds { unfolded } else { unfolded.arrow(self.falsity()?) })
    }

    /// Proves that the invariant is kept on a chunk, unless lemmas are missing for that.
    fn prove_chunk(&mut self, sets: &Sets, chunk: &Chunk) -> Result<Option<Expr>> {
        let missing = self.draft.missing.len();
        let branches = chunk.entries.iter().map(|entry| {
            let (locals, _, proof) = self.draft_entry(*entry, sets.holds)?;
            Ok((binders(&locals), proof))
        });
        let branches = branches.collect::<Result<_>>()?;
        if self.draft.missing.len() > missing {
            return Ok(None);
        }
        let predicate = self.engine.table[chunk.entries[0]].predicate;
        let (locals, given) = (self.locals(&self.engine.program.sorts(predicate)), self.local('h'));
        let claim = self.kept(sets, chunk.position, &locals)?;
        let proof = chunk.data.case(given.into(), &binders(&locals), claim.clone(), branches);
        let bindings = [locals.clone(), vec![(given, chunk.data.ty(variables(&locals)))]].concat();
        let name = format!("{}_kept", chunk.data.inductive.name());
        self.theorem(&name, claim.products(&bindings), proof.lambdas(&bindings)).map(Some)
    }

    /// The hypothesis that the principle asks of the invariant of one member.
    fn prove_step(&mut self, sets: &Sets, position: usize, lemmas: &[Expr]) -> Result<Expr> {
        let predicate = self.engine.program[sets.view.component].members[position];
        let (locals, union) =
            (self.locals(&self.engine.program.sorts(predicate)), &sets.unions[position]);
        let inside = (self.local('h'), union.ty(variables(&locals)));
        let chunks = sets.chunks.iter().zip(lemmas).filter(|(chunk, _)| chunk.position == position);
        let fields = [locals.clone(), vec![inside.clone()]].concat();
        let branches = chunks.map(|(_, lemma)| (binders(&fields), lemma.apply(variables(&fields))));
        let (kept, name) =
            (self.kept(sets, position, &locals)?, format!("{}_kept", union.inductive.name()));
        let proof =
            union.case(inside.0.into(), &binders(&locals), kept.clone(), branches.collect());
        if sets.holds {
            return self.theorem(&name, kept.products(&fields), proof.lambdas(&fields));
        }
        let unfolded = (self.local('h'), sets.families[position].ty(variables(&locals)));
        let proof = proof.apply([unfolded.0.into()]);
        let (bindings, falsity) = ([locals, vec![unfolded, inside]].concat(), self.falsity()?);
        self.theorem(&name, falsity.products(&bindings), proof.lambdas(&bindings))
    }

    /// Proves what it can of a looped group. It is done unless lemmas were found missing.
    pub(super) fn attempt_loop(&mut self, group: GroupId, holds: bool) -> Result<()> {
        if !self.cache.loops.contains_key(&group) {
            let sets = Rc::new(self.scratch(|this| this.declare_sets(group, holds))?);
            let (lemmas, (steps, conclusions)) =
                (vec![None; sets.chunks.len()], Default::default());
            self.cache.loops.insert(group, Loop { sets, lemmas, steps, conclusions });
        }
        let (sets, mut lemmas) =
            (self.cache.loops[&group].sets.clone(), self.cache.loops[&group].lemmas.clone());
        for (chunk, lemma) in
            sets.chunks.iter().zip(&mut lemmas).filter(|(_, lemma)| lemma.is_none())
        {
            *lemma = self.scratch(|this| this.prove_chunk(&sets, chunk))?;
        }
        let mut steps = Vec::new();
        if let Some(lemmas) = lemmas.iter().cloned().collect::<Option<Vec<_>>>() {
            for position in 0..sets.unions.len() {
                steps.push(self.scratch(|this| this.prove_step(&sets, position, &lemmas))?);
            }
        }
        let cached = self.cache.loops.get_mut(&group).ok_or_else(replay_failed)?;
        (cached.lemmas, cached.steps) = (lemmas, steps);
        Ok(())
    }

    /// The sets of the loop that is being certified.
    pub(super) fn sets(&self) -> Option<&Sets> {
        Some(&self.cache.loops.get(&self.draft.current?.1)?.sets)
    }

    /// The invariant that covers `entry`, if it is in the loop that is being certified.
    pub(super) fn invariant_of(&self, entry: EntryId) -> Option<Expr> {
        let sets = self.sets()?;
        Some(sets.view.invariants[sets.chunks[sets.places.get(&entry)?.0].position].clone())
    }

    /// That `entry`, with `values` for its variables and so with `arguments`, is in its set.
    pub(super) fn membership(
        &self,
        entry: EntryId,
        values: Vec<Expr>,
        arguments: &[Value],
    ) -> Result<Expr> {
        let sets = &self.cache.loops.get(&self.result(entry)?.1).ok_or_else(replay_failed)?.sets;
        let (chunk, rank) = *sets.places.get(&entry).ok_or_else(replay_failed)?;
        let chunk = &sets.chunks[chunk];
        let fields = exprs(arguments).into_iter().chain([chunk.data.construct(rank, values)]);
        Ok(sets.unions[chunk.position].construct(chunk.rank, fields))
    }

    /// `forall x, S x -> p x`, or `forall x, S x -> p x -> False`, for a group that is done.
    pub(super) fn conclusion(&mut self, group: GroupId, predicate: PredicateId) -> Result<Expr> {
        let Loop { sets, steps, conclusions, .. } = &self.cache.loops[&group];
        if let Some(known) = conclusions.get(&predicate) {
            return Ok(known.clone());
        }
        let (sets, steps, position) = (sets.clone(), steps.clone(), self.position(predicate));
        let (locals, union) =
            (self.locals(&self.engine.program.sorts(predicate)), &sets.unions[position]);
        let (inside, atom) = (self.local('h'), self.plain(predicate).apply(variables(&locals)));
        let step = steps[position].apply(variables(&locals));
        let invariants = sets.view.invariants.clone();
        let kept = self.hypotheses(sets.view.component)?.at(invariants.clone()).construct(0, steps);
        let principle =
            self.principle(predicate)?.apply([invariants, vec![kept], variables(&locals)].concat());
        let mut bindings = [locals.clone(), vec![(inside, union.ty(variables(&locals)))]].concat();
        let (claim, proof) = if sets.holds {
            (atom, principle.apply([step.apply([inside.into()])]))
        } else {
            let given = self.local('h');
            bindings.push((given, atom));
            (self.falsity()?, step.apply([principle.apply([given.into()]), inside.into()]))
        };
        let name =
            format!("{}_{}", union.inductive.name(), if sets.holds { "holds" } else { "fails" });
        let lemma = self.theorem(&name, claim.products(&bindings), proof.lambdas(&bindings))?;
        self.cache
            .loops
            .get_mut(&group)
            .ok_or_else(replay_failed)?
            .conclusions
            .insert(predicate, lemma.clone());
        Ok(lemma)
    }
}
