//! Evaluating modules and applying functors.
//!
//! A functor is checked once for any argument, by applying it to assumptions. A file stores each
//! application expanded, and the functor's text must give that expansion. If the expansion leaves
//! fields without a body, the application is evaluated in full, which shows that they are no axioms.
//! Otherwise the expansion is checked on its own, and the text is read only to be compared with it.

use std::sync::{Arc, OnceLock};

use super::evaluator::{Evaluator, Place, Result};
use super::scope::{Closure, Module, Role};
use crate::error::Refusal;
use crate::format::declaration::Body;
use crate::format::module::{Application, Field, Fields, Implementation, ModuleView};
use crate::marshal::Value;
use crate::path::Renaming;
use crate::workspace::{Depth, Workspace};

/// The parameters of a functor: the identity and the type of each.
type Parameters<'p, 's> = &'p [(Value<'s>, ModuleView<'s>)];

impl Closure {
    /// Where its text is evaluated when it is used at `user`.
    pub(super) fn place(&self, user: &Place) -> Place {
        let Closure { source, scope, path, role, .. } = self.clone();
        Place { source, scope, path, role, reported: false, replayed: true, ..user.clone() }
    }

    /// The same functor, of which only what can be seen from outside is gone through.
    pub(super) fn interface(&self) -> Closure {
        Closure { role: Role::Parameter, hidden: OnceLock::new(), ..self.clone() }
    }

    pub(super) fn view(&self, workspace: &Workspace) -> Result<ModuleView<'_>> {
        Ok(ModuleView::new(self.source.store.get(self.module), workspace.levels.layout)?)
    }
}

impl Evaluator<'_> {
    /// The module `view`, and the result of checking it for any argument if it is not evaluated.
    pub(super) fn module(
        &mut self,
        place: &Place,
        view: ModuleView,
        is_type: bool,
    ) -> Result<(Module, Result<()>)> {
        if !is_type && !view.is_functor() {
            return Ok((self.evaluate(place, view, &[], None)?, Ok(())));
        }
        let closure = Arc::new(Closure {
            source: place.source.clone(),
            module: view.whole.handle(),
            path: place.path.clone(),
            scope: place.scope.clone(),
            role: place.role,
            arguments: Vec::new(),
            hidden: OnceLock::new(),
        });
        let mut checked = Ok(());
        if !place.role.is_interface() && !place.replayed && self.depth != Depth::Load {
            checked = self.temporarily(|evaluator| {
                let place = Place { generic: true, ..place.clone() };
                let arguments = evaluator.assume_arguments(
                    &place,
                    &view.signature()?.parameters,
                    Vec::new(),
                )?;
                evaluator.evaluate(&place, view, &arguments, None).map(drop)
            });
        }
        Ok((if is_type { Module::Type(closure) } else { Module::Functor(closure) }, checked))
    }

    /// `place` with `arguments` for the first of `parameters`.
    pub(super) fn with_arguments(
        &mut self,
        place: &Place,
        parameters: Parameters,
        arguments: &[Module],
    ) -> Result<Place> {
        let mut place = place.clone();
        for ((identity, _), argument) in parameters.iter().zip(arguments) {
            place.scope =
                place.scope.with(self.names(&place).parameter(*identity)?, argument.clone());
        }
        if place.scope.len() > 1024 { Err(Refusal::TooManyModules.into()) } else { Ok(place) }
    }

    /// `arguments`, and then a module of assumptions for each parameter that has none.
    pub(super) fn assume_arguments(
        &mut self,
        place: &Place,
        parameters: Parameters,
        mut arguments: Vec<Module>,
    ) -> Result<Vec<Module>> {
        for (identity, ty) in parameters.iter().skip(arguments.len()) {
            let path = self.names(place).parameter(*identity)?;
            let place = self.with_arguments(place, parameters, &arguments)?;
            let place = Place {
                role: Role::Parameter,
                reported: false,
                name: place.name_of(&path.to_string().into()),
                path,
                ..place
            };
            arguments.push(self.nested(|evaluator| evaluator.module(&place, *ty, false))?.0);
        }
        Ok(arguments)
    }

    /// The structure that `view` is at all its `arguments`. It may hide another functor.
    pub(super) fn evaluate(
        &mut self,
        outer: &Place,
        view: ModuleView,
        arguments: &[Module],
        hidden: Option<&Module>,
    ) -> Result<Module> {
        let signature = view.signature()?;
        let place = self.with_arguments(outer, &signature.parameters, arguments)?;
        let silent = Place { reported: false, ..place.clone() };
        let trusted = Place { role: Role::Trusted, ..place.clone() };
        let load = self.depth == Depth::Load;
        match (hidden, view.implementation()?) {
            (Some(hidden), _) => {
                let revealed = (self.apply(&place, hidden.clone(), arguments, false))
                    .and_then(|implementation| self.sealed(&silent, view, &implementation));
                match revealed {
                    // The hidden functor speaks of the fields that the seal hides, and its signature
                    // and arguments may speak of those that it shows. It has been checked to fit
                    // for any argument; with no model to point at, its results stay assumptions.
                    Err(failure) if failure.is_rejection() => {
                        self.structure(&silent, view, signature.body)
                    }
                    revealed => revealed,
                }
            }
            _ if place.role.is_interface() => self.structure(&place, view, signature.body),
            (_, Implementation::Absent | Implementation::Signature) => {
                self.structure(&place, view, signature.body)
            }
            (_, Implementation::Fields(..)) if load => {
                self.structure(&trusted, view, signature.body)
            }
            (_, Implementation::Fields(implementation, inside)) => {
                let inner = self.with_arguments(outer, &implementation.parameters, arguments)?;
                let hidden = self
                    .apart(|evaluator| evaluator.structure(&inner, inside, implementation.body))?;
                self.sealed(&silent, view, &hidden)
            }
            (_, Implementation::Expression(expression)) => {
                let needed = view.sealed || self.has_assumptions(signature.body)?;
                if load {
                    return self.structure(
                        if needed { &trusted } else { &place },
                        view,
                        signature.body,
                    );
                }
                let inner = self.with_arguments(outer, &expression.parameters, arguments)?;
                let (head, mut all) = self.operands(&inner, &expression.body)?;
                all.extend(arguments.iter().skip(expression.parameters.len()).cloned());
                let is_compared = place.expanded;
                let place = Place { expanded: !view.sealed, ..place };
                if needed {
                    let implementation = self.apply(&inner, head, &all, true)?;
                    return self.sealed(&place, view, &implementation);
                }
                let applied = self.supply(&inner, head, &all)?;
                match is_compared {
                    // It is part of a larger expansion, which is compared as a whole.
                    true => self.structure(&place, view, signature.body),
                    false => self.expansion(&place, view, applied),
                }
            }
        }
    }

    /// The fields of `view` as assumptions, which stand for those of `implementation`.
    fn sealed(
        &mut self,
        place: &Place,
        view: ModuleView,
        implementation: &Module,
    ) -> Result<Module> {
        let horizon = self.checker.environment().now();
        let shown = Place { role: Role::Signature, ..place.clone() };
        let sealed = self.structure(&shown, view, view.signature()?.body)?;
        self.seal(place, implementation, &sealed, horizon)?;
        Ok(sealed)
    }

    /// The fields of `view`, which must be those of `source`: a structure, or a functor that has all
    /// its arguments.
    fn expansion(&mut self, place: &Place, view: ModuleView, source: Module) -> Result<Module> {
        let horizon = self.checker.environment().now();
        let stored = self.structure(place, view, view.signature()?.body)?;
        if self.checks(place) && !place.replayed {
            self.temporarily(|evaluator| {
                let user = Place { scratch: true, ..place.clone() };
                let source = match source {
                    Module::Functor(closure) => evaluator.apply(
                        &user,
                        Module::Functor(Arc::new(closure.interface())),
                        &[],
                        false,
                    )?,
                    structure => structure,
                };
                evaluator.check_subtype(&user, &source, &stored, horizon)
            })?;
        }
        Ok(stored)
    }

    /// Whether some of `fields` has no body, and no implementation of its own stored with it.
    fn has_assumptions(&mut self, fields: Fields) -> Result<bool> {
        for field in fields.iter()? {
            let found = match field?.1 {
                Field::Constant(constant) => matches!(constant.body, Body::Assumed),
                Field::Module(view) => match view.implementation()? {
                    Implementation::Absent if view.is_functor() => true,
                    Implementation::Absent | Implementation::Signature if !view.is_functor() => {
                        self.nested(|evaluator| evaluator.has_assumptions(view.signature()?.body))?
                    }
                    _ => false,
                },
                Field::Block(_) | Field::ModuleType(_) | Field::RewriteRules => false,
            };
            if found {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn operands(
        &mut self,
        place: &Place,
        application: &Application,
    ) -> Result<(Module, Vec<Module>)> {
        let mut find = |path: &Value| -> Result<Module> {
            let path = self.names(place).path(*path)?;
            let found = self.lookup(place, &Renaming::default()).module(&path);
            found.ok_or_else(|| Refusal::Unknown(path.to_string()).into())
        };
        Ok((
            find(&application.head)?,
            application.arguments.iter().map(find).collect::<Result<_>>()?,
        ))
    }

    /// `functor` with more arguments, each of which is checked to fit its parameter.
    fn supply(&mut self, user: &Place, functor: Module, arguments: &[Module]) -> Result<Module> {
        let closure = match (&functor, arguments) {
            (_, []) => return Ok(functor),
            (Module::Functor(closure), _) => closure,
            _ => {
                return Err(
                    Refusal::Signature("a module that is no functor is applied".into()).into()
                );
            }
        };
        let (place, mut given) = (closure.place(user), closure.arguments.clone());
        let parameters = closure.view(self.workspace)?.signature()?.parameters;
        for argument in arguments {
            let too_many = || Refusal::Signature("a functor is given too many arguments".into());
            let (identity, ty) = parameters.get(given.len()).ok_or_else(too_many)?;
            let path = self.names(&place).parameter(*identity)?;
            let name = path.to_string().into();
            let place = self.with_arguments(&place, &parameters, &given)?;
            let place = Place { role: Role::Parameter, scratch: true, name, path, ..place };
            if self.depth == Depth::Check {
                self.temporarily(|evaluator| {
                    let horizon = evaluator.checker.environment().now();
                    let expected = evaluator.module(&place, *ty, false)?.0;
                    evaluator.check_subtype(user, argument, &expected, horizon)
                })?;
            }
            given.push(argument.clone());
        }
        Ok(Module::Functor(Arc::new(Closure { arguments: given, ..Closure::clone(closure) })))
    }

    /// `functor` applied to `arguments`, which are checked unless they are known to fit.
    pub(super) fn apply(
        &mut self,
        user: &Place,
        mut functor: Module,
        arguments: &[Module],
        check: bool,
    ) -> Result<Module> {
        let mut rest = arguments;
        if check {
            (functor, rest) = (self.supply(user, functor, arguments)?, &[]);
        }
        let Module::Functor(closure) = &functor else { return Ok(functor) };
        let view = closure.view(self.workspace)?;
        let all = [closure.arguments.as_slice(), rest].concat();
        if all.len() != view.signature()?.parameters.len() {
            return Err(
                Refusal::Signature("a functor is not given all its arguments".into()).into()
            );
        }
        let mut place = closure.place(user);
        // The result of a parameter is as hypothetical as it is; that of an axiom is an axiom.
        if place.role == Role::Structure && user.role == Role::ModuleType {
            place.role = Role::ModuleType;
        }
        let applied =
            self.apart(|evaluator| evaluator.evaluate(&place, view, &all, closure.hidden.get()));
        applied.map_err(|failure| failure.in_file(&closure.source.path))
    }
}
