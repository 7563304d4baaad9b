//! Refinement: from a partial term, and what is expected of it, to a term and its type.
//!
//! An expected type goes down into functions, local definitions and metavariables, and gives
//! constructors their parameters. Every other form has its type inferred, and then unified with the
//! expected one or coerced to it. So an implicit argument is the type of what was written, not what
//! was expected.
//!
//! This is the bidirectional refiner of Asperti, Ricciotti, Sacerdoti Coen and Tassi, *A
//! Bi-Directional Refinement Algorithm for the Calculus of (Co)Inductive Constructions* (2012). The
//! rules above the code use these judgements, each of which may also solve metavariables and add
//! universe constraints:
//!
//! | judgement | meaning | [`Expected`] |
//! |---|---|---|
//! | `Γ ⊢ e ⇒ t : A` | `e` refines to `t`, whose type is inferred | `Anything` |
//! | `Γ ⊢ e ⇐ A ⇝ t` | `e` refines to `t`, which has the given type | `Of` |
//! | `Γ ⊢ e type ⇝ A : s` | `e` refines to a type in the sort `s` | `Type` |
//! | `Γ ⊢ A ≡ B`, `Γ ⊢ A ≤ B` | unification, up to conversion or cumulativity | |

mod application;
mod binders;
pub(crate) mod block;
pub(crate) mod case;
pub(crate) mod overloading;
pub(crate) mod saturation;

use plumbago_kernel::{Array, BuiltinType, CastKind, Kind, MetaId, Name, Rule, Sort, Term};

use crate::constraints::unmet;
use crate::engine::Engine;
use crate::expr::Form;
use crate::family::Family;
use crate::state::MetaKind;
use crate::terms::{self, Occurrence};
use crate::{Constraint, Context, Expr, Fault, Relation, Result, Selection, State, Unfold};

/// What a term is expected to be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Expected {
    /// Anything.
    Anything,
    /// A term of this type.
    Of(Term),
    /// A type.
    Type,
    /// A term of an inductive type.
    Inductive,
    /// A term whose type is a metavariable with arguments, such as `?P x`. The metavariable is
    /// solved so that this is the given type, whose subterms are taken for the arguments only
    /// within the selection.
    Abstraction(Term, Selection),
}

/// A term that has been elaborated. Solved metavariables in it are not yet [filled
/// in](State::instantiate).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Elaborated {
    /// The term.
    pub term: Term,
    /// Its type.
    pub ty: Term,
    /// The metavariables that are left of those made since the goals were last
    /// [taken](State::take_goals).
    pub goals: Vec<MetaId>,
    /// The constraints that wait.
    pub constraints: Vec<Constraint>,
}

/// A term and its type.
#[derive(Clone)]
pub(crate) struct Typed {
    pub term: Term,
    pub ty: Term,
}

impl State {
    /// Elaborates a partial term in `context`. On failure nothing changes.
    pub fn elaborate(
        &mut self,
        context: &Context,
        expr: &Expr,
        expected: &Expected,
    ) -> Result<Elaborated> {
        let Typed { term, ty } =
            self.search([expr], |engine| engine.refine(context, expr, expected))?;
        Ok(Elaborated { term, ty, goals: self.new_goals(), constraints: self.constraints() })
    }

    /// Solves the goal `id` with a partial term, and [settles](State::settle) what that leaves waiting.
    /// With a `selection`, the term is expected to be an [abstraction](Expected::Abstraction) of the goal.
    pub fn refine(&mut self, id: MetaId, expr: &Expr, selection: Option<&Selection>) -> Result<()> {
        let (Some(ty), false) = (self.meta_type(id), self.is_solved(id)) else {
            return Err(Fault::Kernel(Rule::Hole).into());
        };
        let context = self.meta(id).map(|meta| meta.context.clone()).unwrap_or_default();
        let expected = selection.map_or(Expected::Of(ty.clone()), |selection| {
            Expected::Abstraction(ty, selection.clone())
        });
        self.search([expr], |engine| {
            let Typed { term, .. } = engine.refine(&context, expr, &expected)?;
            engine.settle()?;
            engine.close_goal(&context, id, &term)
        })
    }

    /// Solves the goal `id` with a new one, whose sequent the caller knows to be convertible with its own.
    pub fn convert_goal(&mut self, id: MetaId, context: &Context, ty: Term) -> Result<()> {
        self.transact(|engine| {
            let new = engine.state.new_meta(context, ty);
            engine.close_goal(context, id, &new)
        })
    }

    /// Makes the metavariables of `terms` that only wait for a sort float, and fills in all the
    /// others.
    ///
    /// # Errors
    /// [`Fault::Unsolved`] or [`Fault::Stuck`] if a metavariable of theirs, or a constraint, is left.
    pub fn finish<const N: usize>(&mut self, terms: [&Term; N]) -> Result<[Term; N]> {
        self.transact(|engine| terms.iter().try_for_each(|term| engine.finish(term)))?;
        Ok(terms.map(|term| self.instantiate(term)))
    }
}

impl Engine {
    /// The term has the goal's type. It may have solved the goal on the way, or come to contain it.
    fn close_goal(&mut self, context: &Context, id: MetaId, term: &Term) -> Result<()> {
        let goal = Occurrence { id, kept: context.len(), rest: &[] };
        if !self.state.is_solved(id) {
            let inverse = self.invert(context, term, goal, None)?;
            if let Some(inverse) = inverse
                && !self.state.is_solved(id)
            {
                let held = self.set_solution(id, inverse.term)?;
                return if held {
                    Ok(())
                } else {
                    Err(self.mismatch(Fault::Unification, context).with("term", term))
                };
            }
        }
        self.require(context, &goal.term(), term, Relation::Equal)
    }

    pub fn finish(&mut self, term: &Term) -> Result<()> {
        self.settle()?;
        let top = Context::default();
        while let metas @ [first, ..] = self.state.metas_in(&top, term).as_slice() {
            let unsolved = metas.iter().find(|id| self.state.is_goal(**id)).unwrap_or(first);
            if let Some(goal) =
                self.state.is_goal(*unsolved).then(|| self.state.goal(*unsolved)).flatten()
            {
                let error = Fault::Unsolved.at(&self.state, &goal.context).within(goal.origin);
                return Err(if Occurrence::of(&goal.ty).is_some() {
                    error
                } else {
                    error.with("goal", &goal.ty)
                });
            }
            for &id in metas {
                self.span = self.state.meta(id).ok_or(Fault::Kernel(Rule::Hole))?.origin;
                if !self.state.is_solved(id) {
                    let sort = Term::sort(Sort::at(self.state.signature.fresh_level(self.span)?));
                    self.require(
                        &top,
                        &Occurrence { id, kept: 0, rest: &[] }.term(),
                        &sort,
                        Relation::Subtype,
                    )?;
                }
            }
        }
        self.state
            .constraints()
            .first()
            .map_or(Ok(()), |left| Err(unmet(self.error(Fault::Stuck, &left.context), left)))
    }

    pub fn refine(&mut self, context: &Context, expr: &Expr, expected: &Expected) -> Result<Typed> {
        let outer = self.span;
        self.span = expr.span().or(outer);
        let refined = self.nested(|engine| engine.refine_form(context, expr, expected));
        let refined = refined.map_err(|error| error.within(self.span));
        self.span = outer;
        refined
    }

    pub fn check(&mut self, context: &Context, expr: &Expr, ty: &Term) -> Result<Term> {
        Ok(self.refine(context, expr, &Expected::Of(ty.clone()))?.term)
    }

    fn refine_form(
        &mut self,
        context: &Context,
        expr: &Expr,
        expected: &Expected,
    ) -> Result<Typed> {
        let inferred = match expr.form() {
            //    x : A ∈ Γ
            // ───────────────
            //  Γ ⊢ x ⇒ x : A
            Form::Name(name, global) => match (context.find(name.as_str()), global) {
                (Some((at, entry)), _) => {
                    Typed { term: context.variable(at), ty: entry.ty.clone() }
                }
                (None, Some(global)) => return self.refine(context, global, expected),
                (None, None) => return Err(self.error(Fault::UnknownName, context).about(name)),
            },
            Form::Term(term) => Typed { ty: self.type_of(context, term)?, term: term.clone() },
            //              u fresh
            // ──────────────────────────────────
            //  Γ ⊢ Type ⇒ Type(u) : Type(u + 1)
            Form::FloatingType => {
                let term = Term::sort(Sort::at(self.state.signature.fresh_level(self.span)?));
                Typed { ty: self.type_of(context, &term)?, term }
            }
            Form::Hole(name) => return self.refine_hole(context, name.as_ref(), expected),
            Form::Dots => return Err(self.error(Fault::Dots, context)),
            Form::App(..) | Form::Overloaded(_) => {
                return self.application(context, expr, expected);
            }
            Form::Lambda(..) => return self.lambda(context, expr, expected),
            Form::Let(..) => return self.local_definitions(context, expr, expected),
            Form::Match(case) => return self.case(context, case, expected),
            Form::Product(..) => self.product(context, expr)?,
            Form::Fix(functions, selected) => self.fixpoint(context, functions, *selected)?,
            //  Γ ⊢ e' type ⇝ A : s    Γ ⊢ e ⇐ A ⇝ t
            // ──────────────────────────────────────
            //       Γ ⊢ (e : e') ⇒ (t : A) : A
            Form::Cast(inner, ty) => {
                // A type that is left out is not given a sort, which would be one more universe.
                let ty = match ty.form() {
                    Form::Hole(None) => self.state.fresh_meta(
                        context,
                        None,
                        MetaKind::Type,
                        ty.span().or(self.span),
                    ),
                    _ => self.refine(context, ty, &Expected::Type)?.term,
                };
                Typed {
                    term: Term::new(Kind::Cast(
                        self.check(context, inner, &ty)?,
                        ty.clone(),
                        CastKind::Default,
                    )),
                    ty,
                }
            }
            //  Γ ⊢ e ⇒ t : R ps    the field pᵢ of R has the type Aᵢ
            // ───────────────────────────────────────────────────────
            //        Γ ⊢ e.pᵢ ⇒ t.pᵢ : Aᵢ[ps, t.p₁, …, t.pᵢ₋₁]
            Form::Project(projection, record) => {
                let record = self.refine(context, record, &Expected::Anything)?;
                let ty = self.field_type(context, projection, &record.term, &record.ty)?;
                Typed { term: Term::new(Kind::Project(projection.clone(), record.term)), ty }
            }
            //  Γ ⊢ e ⇐ Type(u) ⇝ A    Γ ⊢ eᵢ ⇐ A ⇝ tᵢ    Γ ⊢ e' ⇐ A ⇝ d
            // ──────────────────────────────────────────────────────────
            //     Γ ⊢ [| eᵢ | e' : e |] ⇒ [| tᵢ | d : A |] : array A
            Form::Array(ty, elements, default) => {
                let level = self.state.signature.fresh_level(self.span)?;
                let element_type = self.check(context, ty, &Term::sort(Sort::at(level)))?;
                let elements = elements
                    .iter()
                    .map(|element| self.check(context, element, &element_type))
                    .collect::<Result<_>>()?;
                let default = self.check(context, default, &element_type)?;
                let ty = self.builtin(BuiltinType::Array, &[level]).apply([element_type.clone()]);
                Typed {
                    term: Term::new(Kind::Array(Box::new(Array {
                        level,
                        element_type,
                        elements,
                        default,
                    }))),
                    ty,
                }
            }
        };
        self.force(context, inferred, expected)
    }

    //  Γ ⊢ ?m : A fresh
    // ──────────────────
    //   Γ ⊢ ? ⇐ A ⇝ ?m
    //
    //  Γ ⊢ ?T type and Γ ⊢ ?m : ?T fresh
    // ───────────────────────────────────
    //           Γ ⊢ ? ⇒ ?m : ?T
    pub fn refine_hole(
        &mut self,
        context: &Context,
        name: Option<&Name>,
        expected: &Expected,
    ) -> Result<Typed> {
        let (kind, ty) = match expected {
            Expected::Of(ty) => (MetaKind::Term, ty.clone()),
            Expected::Type => {
                (MetaKind::Type, self.state.fresh_meta(context, None, MetaKind::Sort, self.span))
            }
            _ => (MetaKind::Term, self.state.fresh_meta(context, None, MetaKind::Type, self.span)),
        };
        let id = self.state.next_meta();
        let meta =
            Typed { term: self.state.fresh_meta(context, Some(ty.clone()), kind, self.span), ty };
        name.into_iter()
            .for_each(|name| self.state.update(id, |meta| meta.name = Some(name.clone())));
        if matches!(expected, Expected::Of(_) | Expected::Type) {
            Ok(meta)
        } else {
            self.force(context, meta, expected)
        }
    }

    //  Γ ⊢ e ⇒ t : A    Γ ⊢ A ≤ B
    // ────────────────────────────
    //        Γ ⊢ e ⇐ B ⇝ t
    //
    //  Γ ⊢ e ⇒ t : A    a coercion c ?xs ?x : B', with Γ ⊢ ?x ≡ t    Γ ⊢ B' ≤ B
    // ──────────────────────────────────────────────────────────────────────────
    //                            Γ ⊢ e ⇐ B ⇝ c ?xs ?x
    //
    //  Γ ⊢ e ⇒ A : T    T reduces to a sort s, or can be made one
    // ────────────────────────────────────────────────────────────
    //                      Γ ⊢ e type ⇝ A : s
    /// Makes an inferred term what is expected, by unification or else by a coercion.
    pub fn force(&mut self, context: &Context, found: Typed, expected: &Expected) -> Result<Typed> {
        self.cause = None;
        let fault = match expected {
            Expected::Anything => return Ok(found),
            Expected::Of(ty) => {
                if found.ty.address() == ty.address()
                    || self
                        .attempt(|engine| engine.unify(context, &found.ty, ty, Relation::Subtype))?
                {
                    return Ok(Typed { ty: ty.clone(), ..found });
                }
                let error = self.mismatch(Fault::Mismatch, context);
                return match self.coerce(context, &found, ty)? {
                    Some(coerced) => Ok(coerced),
                    None => Err(error
                        .with("term", &found.term)
                        .with("its type", &found.ty)
                        .with("expected", ty)),
                };
            }
            Expected::Type => match self.as_sort(context, &found.ty)? {
                Some(ty) => return Ok(Typed { ty, ..found }),
                None => match self.coerce_to_sort(context, &found)? {
                    Some(coerced) => return Ok(coerced),
                    None => Rule::NotAType,
                },
            },
            Expected::Inductive => match self.state.whnf(context, &found.ty, Unfold::All)? {
                ty if Family::of(&ty).is_some_and(|(family, indices)| {
                    indices.len()
                        == family
                            .inductive
                            .indices()
                            .iter()
                            .filter(|index| index.value.is_none())
                            .count()
                }) =>
                {
                    return Ok(Typed { ty, ..found });
                }
                _ => {
                    return Err(self
                        .error(Fault::NotInductive, context)
                        .with("term", &found.term)
                        .with("its type", &found.ty));
                }
            },
            Expected::Abstraction(goal, selection) => {
                if self
                    .attempt(|engine| engine.abstract_within(context, &found.ty, goal, selection))?
                {
                    return Ok(Typed { ty: goal.clone(), ..found });
                }
                let motive = terms::spine(&self.state.instantiate_head(&found.ty)).1.to_vec();
                let error = self.mismatch(Fault::Motive, context).with("goal", goal);
                return Err(motive
                    .iter()
                    .fold(error, |error, argument| error.with("over", argument)));
            }
        };
        Err(self
            .error(Fault::Kernel(fault), context)
            .with("term", &found.term)
            .with("its type", &found.ty))
    }
}
