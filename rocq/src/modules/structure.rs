//! Going through the fields of a module, and reporting on them.

use std::time::Instant;

use plumbago_kernel::{Checker, Global, Name, ProofJob, Waivers};

use super::evaluator::{Evaluator, Place, Result};
use super::scope::{Module, ModuleId, Role};
use crate::error::{Cause, Failure, Refusal, Stop};
use crate::format::declaration::{Body, ConstantView};
use crate::format::module::{Field, Fields, ModuleView};
use crate::format::names::Aliases;
use crate::format::proof::ProofReference;
use crate::format::term::Resolver;
use crate::outcome::{Declaration, Event, PendingProof, Verdict};
use crate::path::{Path, Renaming, Step};
use crate::workspace::Depth;

/// A constant or a block that is being declared.
pub(super) struct Site<'s> {
    pub place: &'s Place,
    /// The structure that it goes into, and the path by which terms mention that.
    pub module: ModuleId,
    pub path: &'s Path,
    pub aliases: &'s Aliases,
    pub label: Name,
    pub name: Name,
    /// The checks that its file records as switched off.
    pub recorded: Waivers,
    /// The proofs of the nearest theorems before and after it in its module.
    pub neighbours: [Option<ProofReference<'s>>; 2],
}

impl Site<'_> {
    /// Rewrite rules change conversion for all that follows, so the whole library gets no verdict.
    pub fn uses_rewrite_rules(&self) -> Failure {
        Cause::RewriteRules(self.name.to_string()).in_file(&self.place.source.path).into()
    }
}

/// What came of declaring it.
pub(super) struct Declared {
    pub global: Global,
    pub status: Status,
}

pub(super) enum Status {
    Checked,
    Waived(Waivers),
    /// Its statement has this status, and its proof is still to be checked.
    Pending(Option<Waivers>, Box<ProofJob>),
    /// It is an instance of a theorem.
    Instance,
    /// It is refused, and is in scope only so that the check can go on.
    Refused(Refusal),
}

impl Declared {
    pub fn new(global: impl Into<Global>, waived: Option<Waivers>) -> Declared {
        Declared { global: global.into(), status: waived.map_or(Status::Checked, Status::Waived) }
    }
}

impl Evaluator<'_> {
    /// A new structure with `fields`, which are those of `view` or of its implementation.
    pub(super) fn structure(
        &mut self,
        place: &Place,
        view: ModuleView,
        fields: Fields,
    ) -> Result<Module> {
        let id = self.create_structure();
        self.change_scope();
        let filled = self.fill(id, place, view, fields);
        self.change_scope();
        filled
            .map(|()| Module::Structure(id))
            .map_err(|failure| failure.in_file(&place.source.path))
    }

    pub(super) fn fill(
        &mut self,
        id: ModuleId,
        place: &Place,
        view: ModuleView,
        fields: Fields,
    ) -> Result<()> {
        let path = match view.path {
            Some(stored) => self.names(place).path(stored)?,
            None => place.path.clone(),
        };
        let aliases = view.aliases(self.names(place))?;
        for (name, ty) in view.builtin_types()? {
            let key =
                (self.names(place).path(name.module)?, self.names(place).identifier(name.label)?);
            self.builtin_types.insert(key, ty);
        }
        let place = &Place {
            scope: place.scope.with(path.clone(), Module::Structure(id)),
            ..place.clone()
        };
        let fields: Vec<_> = fields.iter()?.collect::<std::result::Result<_, _>>()?;
        let proofs = fields.iter().enumerate().filter_map(|(at, (_, field))| match field {
            Field::Constant(ConstantView { body: Body::Opaque(proof), .. }) => Some((at, *proof)),
            _ => None,
        });
        let (mut proofs, mut previous) = (proofs.peekable(), None);
        for (at, &(label, field)) in fields.iter().enumerate() {
            previous =
                proofs.next_if(|(place, _)| *place == at).map(|(_, proof)| proof).or(previous);
            let neighbours = [previous, proofs.peek().map(|(_, proof)| *proof)];
            let label = self.names(place).identifier(label)?;
            let (name, recorded) = (place.name_of(&label), Waivers::default());
            let mut site = Site {
                place,
                module: id,
                path: &path,
                aliases: &aliases,
                label,
                name,
                recorded,
                neighbours,
            };
            self.count_field()?;
            if place.reported {
                *self.started.lock() = Instant::now();
            }
            let declared = match field {
                Field::Constant(constant) => {
                    site.recorded = constant.flags.waivers;
                    site.recorded.positivity = false;
                    self.unbound(&site).and_then(|()| self.constant(&site, constant))
                }
                Field::Block(block) => {
                    site.recorded = block.flags.waivers;
                    self.unbound(&site).and_then(|()| self.block(&site, block))
                }
                Field::RewriteRules => Err(site.uses_rewrite_rules()),
                Field::Module(view) | Field::ModuleType(view) => {
                    match self.submodule(&site, view, matches!(field, Field::ModuleType(_))) {
                        Ok(()) => continue,
                        Err(failure) => Err(failure),
                    }
                }
            };
            match declared {
                Ok(declared) => self.conclude(&site, declared)?,
                Err(failure) => self.refuse(&site, None, failure)?,
            }
        }
        Ok(())
    }

    fn unbound(&self, site: &Site) -> Result<()> {
        let taken = self.workspace.modules[site.module].read().values.contains_key(&site.label);
        if taken { Err(Refusal::Duplicate(site.name.to_string()).into()) } else { Ok(()) }
    }

    fn submodule(&mut self, site: &Site, view: ModuleView, is_type: bool) -> Result<()> {
        let structure = &self.workspace.modules[site.module];
        if structure.read().modules.contains_key(&site.label) {
            return Err(Refusal::Duplicate(site.name.to_string()).into());
        }
        let path = Path::new(Step::Member(site.path.clone(), site.label.clone()));
        let mut place = Place { name: site.name.clone(), path, ..site.place.clone() };
        if is_type && !place.role.is_interface() {
            place.role = Role::ModuleType;
        }
        if site.module == self.root {
            self.begin_origin();
        }
        let evaluated = self.nested(|evaluator| evaluator.module(&place, view, is_type));
        if site.module == self.root {
            self.origin = None;
        }
        // A functor is in scope even if its check for any argument has failed.
        let (module, result) = match evaluated {
            Err(failure)
                if self.workspace.options.keep_going
                    && place.reported
                    && matches!(*failure.0, Stop::Refused(_)) =>
            {
                *self.started.lock() = Instant::now();
                let assumed = Place { role: Role::Trusted, reported: false, ..place };
                let Ok((module, _)) = self.module(&assumed, view, is_type) else {
                    return Err(failure);
                };
                (module, Err(failure))
            }
            evaluated => evaluated?,
        };
        structure.write().modules.insert(site.label.clone(), module);
        result
    }

    pub(super) fn bind(&mut self, site: &Site, global: &Global) {
        self.workspace.modules[site.module]
            .write()
            .values
            .insert(site.label.clone(), global.clone());
        self.record_name(site, global);
    }

    /// What the module claims the declaration at `site` to be an alias of.
    pub(super) fn claimed_alias(&self, site: &Site) -> Option<Global> {
        self.resolve(site.place, &site.aliases.source(site.path, &site.label)?, &site.label)
    }

    pub(super) fn resolve(&self, place: &Place, module: &Path, label: &Name) -> Option<Global> {
        self.lookup(place, &Renaming::default())
            .resolve(module, label.as_str())
            .map(|found| found.0)
    }

    /// Runs `check`, and again without the checks that were off if that fails and is allowed.
    pub(super) fn attempt<T>(
        &self,
        site: &Site,
        checker: &Checker,
        check: impl Fn(&Checker) -> plumbago_kernel::Result<T>,
    ) -> plumbago_kernel::Result<(T, Option<Waivers>)> {
        let strict = check(checker);
        let mut options = self.workspace.options;
        options.trust_flags |= !self.checks(site.place);
        match options.fallback(strict.as_ref().err(), site.recorded) {
            Some(waivers) => Ok((check(&checker.clone().waiving(waivers))?, Some(waivers))),
            None => Ok((strict?, None)),
        }
    }

    fn conclude(&mut self, site: &Site, Declared { global, status }: Declared) -> Result<()> {
        self.bind(site, &global);
        self.workspace.privacy.record(&global, self.breached.take());
        let verdict = |waived: Option<Waivers>| waived.map_or(Verdict::Accepted, Verdict::Waived);
        let (mut declaration, mut job) = (self.declaration(site, Some(global.clone())), None);
        match status {
            Status::Refused(refusal) => return self.refuse(site, Some(global), refusal.into()),
            Status::Pending(waived, pending) => {
                (declaration.verdict, job) = (verdict(waived), Some(*pending))
            }
            Status::Waived(waivers) => declaration.verdict = Verdict::Waived(waivers),
            Status::Instance if self.depth == Depth::Check => {
                declaration.instance =
                    if let Global::Constant(constant) = global { Some(constant) } else { None };
            }
            Status::Checked | Status::Instance => {}
        }
        if self.depth != Depth::Check {
            declaration.verdict = Verdict::Trusted;
        }
        let event = match job {
            None => Event::Done(declaration),
            Some(job) => {
                let (options, cancelled) =
                    (self.workspace.options, self.workspace.cancelled.clone());
                let proof = PendingProof { declaration, job, options, cancelled };
                let deferred = site.place.reported && self.depth == Depth::Check;
                if deferred { Event::Proof(proof) } else { Event::Done(proof.run()) }
            }
        };
        match event {
            Event::Done(Declaration { verdict: Verdict::Refused(refusal), global, .. }) => {
                return self.refuse(site, global, refusal.into());
            }
            event if site.place.reported => (self.report)(event),
            _ => {}
        }
        Ok(())
    }

    /// Reports a refusal, or passes it on to whoever does.
    fn refuse(&mut self, site: &Site, global: Option<Global>, failure: Failure) -> Result<()> {
        self.breached.take();
        let refusal = match *failure.0 {
            Stop::Refused(refusal) if site.place.reported => refusal,
            stop => return Err(stop.into()),
        };
        let hopeless = matches!(refusal, Refusal::TooManyModules);
        let declaration =
            Declaration { verdict: Verdict::Refused(refusal), ..self.declaration(site, global) };
        (self.report)(Event::Done(declaration));
        if self.workspace.options.keep_going && !hopeless {
            Ok(())
        } else {
            Err(Stop::Reported.into())
        }
    }

    fn declaration(&self, site: &Site, global: Option<Global>) -> Declaration {
        Declaration {
            global,
            generic: site.place.generic,
            recorded: site.recorded,
            elapsed: self.started.lock().elapsed(),
            ..Declaration::new(site.name.clone(), Verdict::Accepted)
        }
    }
}
