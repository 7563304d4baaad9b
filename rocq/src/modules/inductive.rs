//! Declaring the inductive blocks of a module.

use plumbago_kernel::{Block, Checker, Global, Instantiation, Kind, Recursion, Term};

use super::evaluator::{Evaluator, Result};
use super::structure::{Declared, Site, Status};
use crate::error::Refusal;
use crate::format::inductive::{BlockView, Claims};
use crate::workspace::Depth;

impl Evaluator<'_> {
    pub(super) fn block(&mut self, site: &Site, view: BlockView) -> Result<Declared> {
        let place = site.place;
        self.change_scope_of(place);
        let spec = self
            .read(place, |reader| reader.block(&view, site.path, &site.label, place.name.as_str()));
        self.change_scope_of(place);
        let (spec, qualities) = spec?;
        let mut checker = self.checker_for(place, &view.flags)?.with_qualities(qualities);
        let checked = self.checks(place);
        let trust_flags = self.workspace.options.trust_flags || !checked;

        let horizon = checker.environment().now();
        let (mut block, mut waived) =
            match self.attempt(site, &checker, |checker| checker.inductive(&spec)) {
                Err(error) if self.workspace.options.keep_going && !error.rule().is_limit() => {
                    let assumed = checker.trusting().waiving(site.recorded).inductive(&spec);
                    let global = assumed.map_err(|_| error.clone())?.into();
                    return Ok(Declared { global, status: Status::Refused(error.into()) });
                }
                declared => declared?,
            };
        // With universe checks off, a type that is well formed anyway eliminates into more sorts.
        // So may one that is trusted, if it was compiled where indices did not matter.
        let mut waivers = site.recorded;
        waivers.universes |=
            self.depth != Depth::Check && checker.environment().theory().indices_matter;
        if waivers.universes
            && trust_flags
            && waived.is_none()
            && self.read(place, |reader| reader.eliminates_more(&view, &block))?
        {
            (block, waived) = (checker.clone().waiving(waivers).inductive(&spec)?, Some(waivers));
        }
        if let Some(waivers) = waived {
            checker = checker.waiving(waivers);
        }

        let canonical = view.canonical()?;
        let canonical = self.names(place).path(canonical.module)?;
        let hints = [self.claimed_alias(site), self.resolve(place, &canonical, &site.label)];
        let global = Global::from(block.clone());
        let fits = |other: &Global| {
            Instantiation::new(checker.clone(), horizon).fit(&global, other, &mut |_| None).is_ok()
        };
        if let Some(Global::Block(original)) = hints.into_iter().flatten().find(fits) {
            block = original;
        }
        if view.is_private()? {
            self.workspace.privacy.declare(&block);
        }
        let mut declared = Declared::new(block.clone(), waived);
        if checked {
            self.bind(site, &declared.global);
            let claims = self.read(place, |reader| reader.claims(&view))?;
            if self.read(place, |reader| reader.eliminates_more(&view, &block))? {
                declared.status =
                    Status::Refused(Refusal::RecordedElimination(site.name.to_string()));
            } else if let Err(refusal) = verify_claims(&checker, &block, &claims) {
                declared.status = Status::Refused(refusal);
            }
        }
        Ok(declared)
    }
}

/// Coq uses what the file says follows from a declaration, so that must be true.
fn verify_claims(
    checker: &Checker,
    block: &Block,
    claims: &[Claims],
) -> std::result::Result<(), Refusal> {
    let (mut query, instance) =
        (checker.query().with_levels(block.levels().clone()), block.identity());
    let mut has_type = |member: Kind, claimed: &Term, name: &dyn ToString| {
        let ty = query.infer(&Term::new(member))?;
        let same = ty == *claimed || query.subtype(&ty, claimed)?;
        if same { Ok(()) } else { Err(Refusal::RecordedType(name.to_string())) }
    };
    for (inductive, claims) in (0..).map_while(|index| block.inductive(index)).zip(claims) {
        let constructors: Vec<_> = (0..).map_while(|rank| inductive.constructor(rank)).collect();
        if constructors.len() != claims.constructors.len()
            || claims.eta && block.recursion() == Recursion::None && !block.has_eta()
        {
            return Err(Refusal::RecordedType(inductive.name().to_string()));
        }
        if let Some(claimed) = &claims.ty {
            has_type(
                Kind::Inductive(inductive.clone(), instance.clone()),
                claimed,
                inductive.name(),
            )?;
        }
        for (constructor, claimed) in constructors.iter().zip(&claims.constructors) {
            has_type(
                Kind::Constructor(constructor.clone(), instance.clone()),
                claimed,
                constructor.name(),
            )?;
        }
    }
    Ok(())
}
