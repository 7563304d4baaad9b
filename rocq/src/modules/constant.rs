//! Declaring the constants of a module.

use std::sync::Arc;

use plumbago_kernel::{
    BuiltinType, Checker, Constant, Error, Global, Instantiation, Kind, Moment, Proof, Rule,
    Statement, Term,
};

use super::evaluator::{Evaluator, Place, Result};
use super::scope::{Lookup, Reading, Role, Source};
use super::structure::{Declared, Site, Status};
use crate::error::{Failure, Refusal, Stop};
use crate::format::declaration::{Body, ConstantView};
use crate::format::file;
use crate::format::proof::ProofReference;
use crate::format::term::Reader;
use crate::plan::LibraryId;
use crate::workspace::Depth;

/// The constant that `term` is, if it is one at the variables of its own declaration.
fn bare_constant(term: &Term) -> Option<&Constant> {
    match term.kind() {
        Kind::Constant(constant, instance) if *instance == constant.identity() => Some(constant),
        _ => None,
    }
}

impl Evaluator<'_> {
    pub(super) fn constant(&mut self, site: &Site, view: ConstantView) -> Result<Declared> {
        let ((qualities, levels), ty) = self.read(site.place, |reader| {
            Ok((reader.levels().context(view.universes)?, reader.term(view.ty)?))
        })?;
        let statement = Statement { levels, ..Statement::new(site.name.clone(), ty) };
        let checker = self.checker_for(site.place, &view.flags)?.with_qualities(qualities);
        let refusal = match self.declare(site, &checker, &statement, view.body) {
            Err(Failure(stop)) => match *stop {
                Stop::Refused(refusal) if self.workspace.options.keep_going => refusal,
                stop => return Err(stop.into()),
            },
            declared => return declared,
        };
        // The statement gets a time of its own, or one that timed out could not be assumed.
        *self.started.lock() = std::time::Instant::now();
        match checker.trust_theorem(statement) {
            Ok(assumed) => {
                Ok(Declared { global: assumed.into(), status: Status::Refused(refusal) })
            }
            Err(_) => Err(refusal.into()),
        }
    }

    fn declare(
        &mut self,
        site: &Site,
        checker: &Checker,
        statement: &Statement,
        body: Body,
    ) -> Result<Declared> {
        let role = site.place.role;
        // A signature that seals a primitive type has its path, and says less of it.
        if let (Body::Assumed, Role::Structure) = (body, role)
            && let Some(ty) = self.builtin_types.get(&(site.path.clone(), site.label.clone()))
        {
            return Ok(Declared::new(self.builtin_type(statement, *ty)?, None));
        }
        let (constant, waived) = match body {
            Body::Defined(body) => {
                let body = self.read(site.place, |reader| reader.term(body))?;
                if let Some(original) = self.aliased(site, checker, statement, &body) {
                    return Ok(Declared::new(original, None));
                }
                if self.checks(site.place)
                    && let Some(copy) = self.definition_instance(site, checker, statement, &body)?
                {
                    return Ok(Declared::new(copy, None));
                }
                let horizon = checker.environment().now();
                let (copy, waived) = self.attempt(site, checker, |checker| {
                    checker.define(statement.clone(), body.clone())
                })?;
                (self.original_of(site, checker, &copy, horizon)?.unwrap_or(copy), waived)
            }
            Body::Symbol => return Err(site.uses_rewrite_rules()),
            Body::Primitive(primitive) => (checker.primitive(statement.clone(), primitive)?, None),
            Body::Opaque(proof) if !role.is_interface() && self.depth != Depth::Load => {
                return self.theorem(site, checker, statement, proof);
            }
            Body::Opaque(_) if !role.is_interface() => {
                (checker.trust_theorem(statement.clone())?, None)
            }
            _ if role == Role::Trusted => (checker.trust_theorem(statement.clone())?, None),
            Body::Assumed | Body::Opaque(_) => {
                let assumed =
                    self.attempt(site, checker, |checker| checker.assume(statement.clone()))?;
                if matches!(role, Role::ModuleType | Role::Parameter) && !site.place.scratch {
                    self.workspace.parameters.lock().insert(assumed.0.clone());
                }
                assumed
            }
        };
        Ok(Declared::new(constant, waived))
    }

    /// The constant that this definition is a copy of, or a second name for, letter for letter.
    fn aliased(
        &self,
        site: &Site,
        checker: &Checker,
        statement: &Statement,
        body: &Term,
    ) -> Option<Constant> {
        let same_label = |other: &&Constant| {
            other.name().as_str().rsplit('.').next() == Some(site.label.as_str())
        };
        let same_statement = |other: &Constant| {
            (other.qualities(), other.levels()) == (checker.qualities(), &statement.levels)
                && *other.ty() == statement.ty
        };
        if let Some(named) =
            bare_constant(body).filter(same_label).filter(|named| same_statement(named))
        {
            return Some(named.clone());
        }
        let Global::Constant(claimed_alias) = self.claimed_alias(site)? else { return None };
        let same_body =
            bare_constant(body) == Some(&claimed_alias) || claimed_alias.definition() == Some(body);
        (same_body && same_statement(&claimed_alias)).then_some(claimed_alias)
    }

    /// The constant that the module calls `copy` an alias of, if that fits it. Their texts differ
    /// where a functor has inlined a parameter. Coq takes both names for one constant, so proofs
    /// use them interchangeably, and comparing all that is built on them by unfolding may not end.
    fn original_of(
        &self,
        site: &Site,
        checker: &Checker,
        copy: &Constant,
        horizon: Moment,
    ) -> Result<Option<Constant>> {
        let Some(Global::Constant(original)) = self.claimed_alias(site) else { return Ok(None) };
        if (original.qualities(), original.levels()) != (copy.qualities(), copy.levels()) {
            return Ok(None);
        }
        let [source, target] = [copy, &original].map(|constant| Global::from(constant.clone()));
        match Instantiation::new(checker.clone(), horizon).fit(&source, &target, &mut |_| None) {
            Ok(()) => Ok(Some(original)),
            Err(error) if error.rule().is_limit() => Err(error.into()),
            Err(_) => Ok(None),
        }
    }

    fn builtin_type(&self, statement: &Statement, ty: BuiltinType) -> Result<Constant> {
        let builtin = self.checker.environment().builtin(ty);
        let mut query = self.checker.query().with_levels(statement.levels.clone());
        if *builtin.levels() == statement.levels
            && query.convertible(builtin.ty(), &statement.ty)?
        {
            return Ok(builtin.clone());
        }
        Err(Error::from(Rule::Primitive).into())
    }

    fn theorem(
        &mut self,
        site: &Site,
        checker: &Checker,
        statement: &Statement,
        reference: ProofReference,
    ) -> Result<Declared> {
        let name = reference.library(self.names(site.place))?;
        let library = *self.ids.get(&name).ok_or_else(|| Refusal::Unknown(name.to_string()))?;
        if let Some(instance) = self.theorem_instance(site, checker, statement, reference)? {
            return Ok(Declared { global: instance.into(), status: Status::Instance });
        }
        let proof = self.proof(site.place, library, reference, statement.levels.variables)?;
        let ((theorem, job), waived) = self
            .attempt(site, checker, |checker| checker.theorem(statement.clone(), proof.clone()))?;
        // An instance would not show that the proof has matched on a private type.
        let is_original = !site.place.replayed && self.breached.borrow().is_empty();
        if library == self.library && is_original && reference.renaming_key()?.is_empty() {
            self.record_original(site, reference.index, &theorem);
        }
        Ok(Declared { global: theorem.into(), status: Status::Pending(waived, Box::new(job)) })
    }

    fn proof(
        &mut self,
        place: &Place,
        library: LibraryId,
        reference: ProofReference,
        variables: u32,
    ) -> Result<Proof> {
        let table = self.proof_table(library)?;
        let renaming = reference.renaming(self.names(place))?;
        let is_original = library == self.library && !place.replayed && renaming.0.is_empty();
        let reading = if is_original { Reading::Proofs } else { Reading::RenamedProofs };
        let mut memories =
            [&place.source, &table].map(|source| self.memories.take(source, reading));
        let lookup = Lookup { reading, ..self.lookup(place, &renaming) };
        let [mut context, mut body] =
            memories.each_mut().map(|memory| Reader::new(memory, &self.workspace.levels, &lookup));
        let proof = context.proof(reference, variables, &table.store, &mut body);
        drop((context, body));
        for (source, mut memory) in [&place.source, &table].into_iter().zip(memories) {
            memory.change_scope();
            self.memories.put(source, reading, memory);
        }
        proof.map_err(|failure| failure.in_file(&table.path))
    }

    fn proof_table(&mut self, library: LibraryId) -> Result<Arc<Source>> {
        if let Some(table) = self.proofs.get(&library) {
            return Ok(table.clone());
        }
        let path = self.workspace.plan.library(library).path.clone();
        let store =
            self.workspace.open(library).and_then(|mut container| file::proofs(&mut container));
        let table = Arc::new(Source { store: store.map_err(|cause| cause.in_file(&path))?, path });
        self.proofs.insert(library, table.clone());
        Ok(table)
    }
}
