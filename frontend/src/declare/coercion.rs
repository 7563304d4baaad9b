//! Declaring coercions, by a command or as the fields of a record.

use plumbago_elaborator::index::Key;
use plumbago_elaborator::terms::{instantiate, position};
use plumbago_elaborator::{
    Coercion, CoercionWarning, Context, Expected, Relation, State, leading_products,
};
use plumbago_kernel::{Constant, Kind, Name, Term};

use crate::Diagnostic;
use crate::ast::{Ast, Form};
use crate::command::{LongCoercion, Named};
use crate::declaration::Role;
use crate::diagnostic::Result;
use crate::document::Document;
use crate::resolve::Resolver;

impl Document<'_> {
    /// `coercion f.` coerces the last argument of `f`.
    pub(crate) fn coercion(
        &mut self,
        name: &Named,
        composites: bool,
        long: Option<&LongCoercion>,
    ) -> Result<()> {
        let coercion = match long {
            Some(long) => self.long_coercion(name, long)?,
            None => {
                let function = self.scope.global(&name.name, name.span)?;
                let ty = State::new(self.scope.signature.clone())
                    .type_of(&Context::default(), &function);
                let last = ty.map(|ty| leading_products(&ty).saturating_sub(1));
                let coercion = last.and_then(|last| {
                    Coercion::new(&self.scope.signature, name.name.clone(), function, last, 0)
                });
                coercion.map_err(|error| self.scope.explain(&error).at(name.span))?
            }
        };
        self.add_coercion(name, coercion, composites)
    }

    pub(super) fn field_coercion(
        &mut self,
        name: &Named,
        projection: &Constant,
        argument: usize,
        arity: usize,
    ) -> Result<()> {
        let coercion = Coercion::new(
            &self.scope.signature,
            name.name.clone(),
            projection.term(),
            argument,
            arity,
        );
        self.add_coercion(
            name,
            coercion.map_err(|error| self.scope.explain(&error).at(name.span))?,
            true,
        )
    }

    fn long_coercion(&mut self, name: &Named, long: &LongCoercion) -> Result<Coercion> {
        let (whole, mut state) = self.closed(
            &Ast::new(Form::Cast(long.function.clone(), long.ty.clone()), long.function.span()),
            &Expected::Anything,
        )?;
        let explain = |error| self.scope.explain(&error).at(name.span);
        let Kind::Let(_, ty, function, _) = whole.kind() else {
            return Err(Diagnostic::new("coercion.shape", "this cannot be a coercion"));
        };
        let signature = state.signature().clone();
        let (mut context, mut ty) = (Context::default(), ty.clone());
        let wanted = [
            long.argument.name.as_str(),
            long.argument.name.as_str().strip_prefix('_').unwrap_or_default(),
        ];
        let domain = loop {
            let Kind::Product(binder, domain, codomain) = ty.kind() else {
                let message = format!("the type of the coercion binds no `{}`", long.argument.name);
                return Err(Diagnostic::new("coercion.shape", message).at(long.argument.span));
            };
            if !binder.as_str().is_empty() && wanted.contains(&binder.as_str()) {
                break domain.clone();
            }
            let variable;
            (context, variable) = context.assume(binder.clone(), domain.clone());
            ty = instantiate(codomain, &[variable]);
        };
        let mut outline = |written: &Ast| -> Result<(Key, Term)> {
            let found = state
                .elaborate(&context, &Resolver::open(&self.scope).expr(written)?, &Expected::Type)
                .map_err(explain)?
                .term;
            Ok((
                Key::new(&state, &found, &mut |part| position(part).is_some()),
                state.instantiate(&found),
            ))
        };
        let ((source, pattern), (target, result)) =
            (outline(&long.source)?, outline(&long.target)?);
        state
            .unify(&context, &domain, &pattern, Relation::Equal)
            .map_err(|error| self.scope.explain(&error).at(long.source.span()))?;
        let mut coercion = Coercion::new(
            &signature,
            name.name.clone(),
            function.clone(),
            context.len() as usize,
            0,
        )
        .map_err(explain)?;
        (coercion.source, coercion.target, coercion.arity) =
            (source, target, leading_products(&result));
        *self.scope.signature_mut() = signature;
        Ok(coercion)
    }

    fn add_coercion(&mut self, name: &Named, coercion: Coercion, composites: bool) -> Result<()> {
        let (mut signature, mut chosen) = (self.scope.signature.clone(), Vec::<String>::new());
        let mut naming = |stem: &str| {
            let mut candidates = std::iter::once(stem.to_owned())
                .chain((1..).map(|number| format!("{stem}{number}")));
            let vacant = candidates
                .find(|candidate| !self.is_declared(candidate) && !chosen.contains(candidate))
                .unwrap_or_default();
            chosen.push(vacant.clone());
            (Name::from(vacant.as_str()), self.full(vacant))
        };
        let added = match composites {
            true => signature
                .add_coercion(coercion, &mut naming)
                .map(|composites| (composites.constants, composites.oddities)),
            false => signature.add_coercion_alone(coercion).map(|oddities| (Vec::new(), oddities)),
        };
        let (constants, oddities) =
            added.map_err(|error| self.scope.explain(&error).at(name.span))?;
        *self.scope.signature_mut() = signature;
        for oddity in oddities {
            let warning = match oddity {
                CoercionWarning::Cycle(path) => {
                    let path = path
                        .iter()
                        .map(|path| format!("`{path}`"))
                        .collect::<Vec<_>>()
                        .join(", then ");
                    Diagnostic::new(
                        "coercion.cycle",
                        format!(
                            "{path} leads from a type back to itself; that composite is left out"
                        ),
                    )
                }
                CoercionWarning::Ambiguous { older, newer } => Diagnostic::new(
                    "coercion.ambiguous",
                    format!(
                        "`{older}` and `{newer}` differ, and go between the same types; the first is tried first"
                    ),
                ),
                _ => continue,
            };
            self.warn(warning.at(name.span));
        }
        constants.iter().try_for_each(|(_, constant)| self.adopt(constant, Role::Coercion))
    }
}
