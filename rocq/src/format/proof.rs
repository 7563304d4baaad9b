//! Opaque proofs.
//!
//! A proof is stored as it was written, inside its sections, and a constant that has it records
//! what closing each section did. The section variables become the context of the kernel's
//! [`Proof`], and what was defined in a section is applied to the variables that it used.

use plumbago_kernel::{Level, LevelContext, Name, Proof, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::layout::Layout;
use super::names::{KernelName, Names};
use super::term::Reader;
use super::universes::Abstraction;
use super::{hashed_map, small_tree};
use crate::error::{Failure, Malformed, Refusal};
use crate::marshal::{Handle, Parsed, Store, Value};
use crate::path::Renaming;

/// Where a constant's proof is, and what has been done to it since it was written.
#[derive(Clone, Copy)]
pub(crate) struct ProofReference<'s> {
    substitutions: Value<'s>,
    sections: Value<'s>,
    library: Value<'s>,
    layout: &'static Layout,
    pub index: u32,
}

impl<'s> ProofReference<'s> {
    pub(super) fn new(opaque: Value<'s>, layout: &'static Layout) -> Parsed<Self> {
        let [substitutions, sections, library, index] = opaque.fields()?;
        Ok(ProofReference { substitutions, sections, library, layout, index: index.index()? })
    }

    /// The library whose table holds the proof.
    pub fn library(&self, names: &mut Names) -> Parsed<Name> {
        names.library(self.library)
    }

    /// Identifies [`ProofReference::renaming`] within the store.
    pub fn renaming_key(&self) -> Parsed<Vec<Handle>> {
        Ok(self.substitutions.list()?.into_iter().map(Value::handle).collect())
    }

    pub fn renaming(&self, names: &mut Names) -> Parsed<Renaming> {
        let all = self.substitutions.list()?.into_iter().rev();
        all.map(|substitution| names.substitution(substitution, self.layout))
            .collect::<Parsed<_>>()
            .map(Renaming)
    }
}

/// The sections around the term being read. The default is none.
#[derive(Default)]
pub(crate) struct Sections<'s> {
    pub in_proof: bool,
    /// For each, the innermost first: what its constants, and its blocks, were abstracted over.
    abstracted: Vec<[Value<'s>; 2]>,
    variables: FxHashMap<Name, Term>,
    pub universes: Abstraction,
}

impl<'s> Sections<'s> {
    pub fn variable(&self, identifier: Value) -> Result<Term, Failure> {
        let name = identifier.str()?;
        self.variables
            .get(name)
            .cloned()
            .ok_or_else(|| Refusal::SectionVariable(name.into()).into())
    }

    /// For each section that `name` was defined in, the innermost first: the variables that it
    /// was abstracted over, the last first, and the levels. They are in the constant's store.
    pub fn abstractions(
        &self,
        name: Value,
        constant: bool,
    ) -> Parsed<SmallVec<[(Value<'s>, Value<'s>); 2]>> {
        let mut found = SmallVec::new();
        for maps in &self.abstracted {
            if let Some(entry) = find(maps[usize::from(!constant)], KernelName::canonical(name)?)? {
                found.push(entry.fields().map(|[variables, levels]| (variables, levels))?);
            }
        }
        Ok(found)
    }
}

/// Looks `name` up in a hashed map of another store.
fn find<'s>(mut map: Value<'s>, name: KernelName) -> Parsed<Option<Value<'s>>> {
    let candidates = match name.hash {
        None => hashed_map(map)?,
        Some(hash) => loop {
            let Ok([left, key, bucket, right, _]) = map.fields() else { return Ok(None) };
            map = match hash.cmp(&key.int()?) {
                std::cmp::Ordering::Less => left,
                std::cmp::Ordering::Greater => right,
                _ => {
                    break small_tree::<5>(bucket)?.iter().map(|node| (node[1], node[2])).collect();
                }
            };
        },
    };
    for (key, value) in candidates {
        let key = KernelName::canonical(key)?;
        if key.label.bytes()? == name.label.bytes()?
            && same_data(key.module, name.module, &mut 2048)
        {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

/// Whether two module paths, of any stores, are spelt alike, as far as `fuel` lasts.
fn same_data(a: Value, b: Value, fuel: &mut u32) -> bool {
    *fuel = fuel.saturating_sub(1);
    match (a.items(), b.items()) {
        (Ok(xs), Ok(ys)) => {
            (*fuel > 0 && a.tag() == b.tag() && xs.len() == ys.len())
                && xs.zip(ys).all(|(x, y)| same_data(x, y, fuel))
        }
        _ => a.as_int() == b.as_int() && a.bytes().ok() == b.bytes().ok(),
    }
}

impl<'r> Reader<'r> {
    /// Reads a proof of a statement with `variables` universe variables. This reader is for the
    /// store of `reference`, and `body` is for the `table` that it points into.
    pub fn proof(
        &mut self,
        reference: ProofReference<'r>,
        variables: u32,
        table: &Store,
        body: &mut Reader<'r>,
    ) -> Result<Proof, Failure> {
        let entry = table.root().items()?.nth(reference.index as usize);
        let entry = entry.ok_or(Malformed("a proof that is in its table"))?.option()?;
        let [term, universes] =
            entry.ok_or(Malformed("a proof that has been compiled"))?.fields()?;

        let mut sections = Sections { in_proof: true, ..Sections::default() };
        let mut contexts = Vec::new();
        for section in reference.sections.list()?.into_iter().rev() {
            let [abstracted, abstraction] = section.fields()?;
            let [context, _, levels] = abstraction.fields()?;
            sections.abstracted.push(abstracted.fields()?);
            contexts.push(context);
            sections.universes.close(&self.levels().instance(levels)?);
        }
        let mut private_levels = LevelContext::default();
        if universes.tag() == Some(1) {
            let [private] = universes.fields()?;
            let (levels, _) = body.levels().declared(private)?;
            private_levels.variables = levels.len() as u32;
            sections
                .universes
                .levels
                .extend(levels.into_iter().zip((variables..).map(Level::variable)));
            body.sections = sections;
            private_levels.constraints = body.levels().declared(private)?.1;
            sections = std::mem::take(&mut body.sections);
        }

        self.sections = sections;
        let mut context = Vec::new();
        for section in contexts.into_iter().rev() {
            for entry in section.list()?.into_iter().rev() {
                let entry = self.entry(entry, true)?;
                self.sections
                    .variables
                    .insert(entry.name.clone(), Term::free(context.len() as u32));
                context.push(entry);
            }
        }
        body.sections = std::mem::take(&mut self.sections);
        let mut proof = Proof::from(body.term(term)?);
        (proof.context, proof.private_levels) = (context, private_levels);
        Ok(proof)
    }
}
