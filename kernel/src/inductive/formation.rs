//! Checking an inductive block: its terms are well typed, its fields fit its sorts, and each type
//! is given the eliminations that its constructors allow.

use std::sync::Arc;

use crate::machine::heap::{Cells, Env};
use crate::machine::session::Session;
use crate::syntax::global::{BlockData, ConstructorData, Family, ProjectionData};
use crate::{
    Block, BlockSpec, Checker, ConstructorSpec, Entry, ProofArguments, Quality, Recursion, Result,
    Rule, Sort, Squash, Term, limits,
};

/// A block whose constructors have been put under binders for its types.
pub(super) struct Draft<'d> {
    pub spec: &'d BlockSpec,
    pub parameters: &'d [Entry],
    pub families: Vec<Family>,
    pub constructors: Vec<ConstructorData>,
}

/// The variables of a telescope that has been checked.
pub(super) struct Checked {
    pub env: Env,
    pub variables: Cells,
    pub sorts: Vec<Sort>,
}

/// A draft that has been typed, with a variable for each of its types.
pub(super) struct Opened {
    pub types: Cells,
    pub parameters: Checked,
    /// For each family.
    pub indices: Vec<Checked>,
    /// For each constructor, with the indices of its result.
    pub fields: Vec<(Checked, Cells)>,
}

impl Checker {
    /// Checks and declares a block of mutually inductive or coinductive types.
    pub fn inductive(&self, spec: &BlockSpec) -> Result<Block> {
        if spec.terms().any(|term| term.depth() > limits::TERM_DEPTH) {
            return Err(Rule::TooDeep.into());
        }
        let draft = Draft::new(spec)?;
        let types = draft.families.iter().map(|family| &family.ty);
        let terms: Vec<&Term> = types.chain(draft.constructors.iter().map(|c| &c.ty)).collect();
        let survey = self.survey(&terms, &[])?;
        if terms.iter().any(|term| term.summary().positions()) {
            return Err(Rule::UnboundVariable.into());
        }

        let mut session = self.session(&spec.levels, &survey)?;
        let (opened, mut squashes) = (session.open_draft(&draft)?, Vec::new());
        for at in 0..draft.families.len() {
            squashes.push(session.squash_of(&draft, &opened, at)?);
        }
        let (shapes, uniform) = session.check_positivity(&draft, &opened)?;
        session.check_variance(&draft, &opened)?;
        let template = self.check_template(&draft, &squashes, &survey)?;
        drop(session);

        let Draft { mut families, mut constructors, .. } = draft;
        if self.environment.theory().irrelevant_arguments {
            let after = |telescope: &Checked| {
                opened.parameters.sorts.iter().chain(&telescope.sorts).collect()
            };
            families
                .iter_mut()
                .zip(&opened.indices)
                .for_each(|(f, indices)| f.proofs = after(indices));
            constructors
                .iter_mut()
                .zip(&opened.fields)
                .for_each(|(c, fields)| c.proofs = after(&fields.0));
        }
        let mut projections = Vec::new();
        for (family, squash) in families.iter_mut().zip(squashes) {
            let mut constructors =
                family.constructors.clone().map(|number| &constructors[usize::from(number)]);
            let bare =
                family.constructors.len() <= 1 && constructors.clone().all(|c| c.fields.is_empty());
            family.matched_by_type = family.sort == Sort::SProp && squash == Squash::Never && bare;
            family.squash = squash;
            if spec.primitive_record {
                let fields = opened.fields.get(usize::from(family.constructors.start));
                add_projections(
                    family,
                    constructors.next_back().zip(fields.map(|f| &*f.0.sorts)),
                    &mut projections,
                )?;
            }
        }
        let eta = spec.recursion == Recursion::None && allows_eta(&families[0], &projections);
        Ok(Block(Arc::new(BlockData {
            recursion: spec.recursion,
            parameters: spec.parameters.as_slice().into(),
            arity: Entry::arity(&spec.parameters),
            uniform,
            variance: spec.variance.as_deref().map(Box::from),
            template,
            families: families.into(),
            constructors: constructors.into(),
            projections: projections.into(),
            eta,
            shapes,
            header: self.header(spec.name.clone(), spec.levels.clone(), survey),
        })))
    }
}

/// Eta makes all values of a record equal if all its fields are strict proofs. So one field must be
/// relevant at each instance where the record is.
fn allows_eta(record: &Family, projections: &[ProjectionData]) -> bool {
    projections.iter().any(|field| {
        matches!(field.quality, Quality::Prop | Quality::Type)
            || field.quality == record.sort.quality()
            || record.sort == Sort::SProp
    })
}

/// A primitive record has no index and one constructor, with fields that can all be projected.
fn add_projections(
    family: &mut Family,
    only: Option<(&ConstructorData, &[Sort])>,
    projections: &mut Vec<ProjectionData>,
) -> Result<()> {
    let plain = family.constructors.len() == 1
        && family.indices.is_empty()
        && family.squash == Squash::Never;
    let (true, Some((constructor, sorts @ [_, ..]))) = (plain, only) else {
        return Err(Rule::Record.because(format!("it is {}", family.name)));
    };
    let first = projections.len();
    let fields = constructor.fields.iter().filter(|field| field.value.is_none());
    projections.extend(fields.zip(sorts).zip(0..=u16::MAX).map(|((field, sort), rank)| {
        ProjectionData {
            name: field.name.clone(),
            family: constructor.family,
            rank,
            quality: sort.quality(),
        }
    }));
    family.projections = member(first)?..member(projections.len())?;
    Ok(())
}

fn member(number: usize) -> Result<u16> {
    u16::try_from(number).map_err(|_| Rule::TooLarge.because("a block has too many members"))
}

impl<'d> Draft<'d> {
    fn new(spec: &'d BlockSpec) -> Result<Draft<'d>> {
        let count = member(spec.families.len())?;
        if count == 0 || count > 1 && spec.recursion == Recursion::None {
            return Err(Rule::InductiveShape.because(format!("it has {count} types")));
        }
        let (mut families, mut constructors) = (Vec::new(), Vec::new());
        for (family, number) in spec.families.iter().zip(0..count) {
            let first = member(constructors.len())?;
            for (constructor, rank) in family.constructors.iter().zip(0..=u16::MAX) {
                if constructor.indices.len() != Entry::arity(&family.indices) {
                    let note = format!("{} has the wrong number of indices", constructor.name);
                    return Err(Rule::InductiveShape.because(note));
                }
                constructors.push(bind_constructor(spec, constructor, number, rank));
            }
            families.push(Family {
                name: family.name.clone(),
                ty: arity(&spec.parameters, &family.indices, &family.sort),
                indices: family.indices.as_slice().into(),
                sort: family.sort.clone(),
                constructors: first..member(constructors.len())?,
                projections: 0..0,
                squash: Squash::Always,
                matched_by_type: false,
                proofs: ProofArguments::default(),
            });
        }
        Ok(Draft { spec, parameters: &spec.parameters, families, constructors })
    }
}

/// `forall parameters indices, sort`.
pub(super) fn arity(parameters: &[Entry], indices: &[Entry], sort: &Sort) -> Term {
    Entry::generalise(parameters, Entry::generalise(indices, Term::sort(sort.clone())))
}

fn bind_constructor(
    block: &BlockSpec,
    spec: &ConstructorSpec,
    family: u16,
    rank: u16,
) -> ConstructorData {
    let (types, before) = (block.families.len() as u32, block.parameters.len() as u32);
    let fields = spec.fields.iter().zip(before..).map(|(field, under)| Entry {
        name: field.name.clone(),
        ty: field.ty.bind_positions(types, under),
        value: field.value.as_ref().map(|value| value.bind_positions(types, under)),
    });
    let fields: Box<[Entry]> = fields.collect();
    let under = before + fields.len() as u32;
    let indices: Box<[Term]> =
        spec.indices.iter().map(|i| i.bind_positions(types, under)).collect();
    let parameters = block.parameters.iter().zip((0..under).rev());
    let parameters =
        parameters.filter(|(entry, _)| entry.value.is_none()).map(|(_, i)| Term::var(i));
    let itself = Term::var(under + types - 1 - u32::from(family));
    let result = itself.apply(parameters.chain(indices.iter().cloned()));
    let ty = Entry::generalise(&block.parameters, Entry::generalise(&fields, result));
    ConstructorData {
        name: spec.name.clone(),
        family,
        rank,
        ty,
        arity: Entry::arity(&fields),
        fields,
        indices,
        proofs: ProofArguments::default(),
    }
}

impl<'a> Session<'a> {
    fn check_telescope(&mut self, entries: &'a [Entry], env: Env) -> Result<Checked> {
        let mut checked = Checked { env, variables: Cells::new(), sorts: Vec::new() };
        for entry in entries {
            let (cell, sort) = self.check_entry(entry, checked.env)?;
            checked.variables.extend(sort.as_ref().map(|_| cell));
            checked.sorts.extend(sort);
            checked.env = self.heap.bind(checked.env, cell);
        }
        Ok(checked)
    }

    /// Types everything in `draft`. The types of the families are typed first, with nothing in
    /// scope, so parameters and indices cannot mention the block.
    pub(super) fn open_draft(&mut self, draft: &'a Draft) -> Result<Opened> {
        let mut types = Cells::new();
        for family in &draft.families {
            let ty = self.share(&family.ty, Env::EMPTY);
            self.sort_of(ty)?;
            types.push(self.fresh(&family.name, ty));
        }
        let env = self.heap.bind_all(Env::EMPTY, &types);
        let parameters = self.check_telescope(draft.parameters, env)?;
        let indices =
            draft.families.iter().map(|f| self.check_telescope(&f.indices, parameters.env));
        let indices = indices.collect::<Result<_>>()?;
        let mut fields = Vec::new();
        for constructor in &draft.constructors {
            let checked = self.check_telescope(&constructor.fields, parameters.env)?;
            let indices: Cells =
                constructor.indices.iter().map(|i| self.share(i, checked.env)).collect();
            let arguments: Cells = parameters.variables.iter().chain(&indices).copied().collect();
            let result = self.apply(types[usize::from(constructor.family)], &arguments);
            self.sort_of(result)?;
            fields.push((checked, indices));
        }
        Ok(Opened { types, parameters, indices, fields })
    }
}
