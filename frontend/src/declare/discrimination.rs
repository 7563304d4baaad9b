//! Discrimination principles, which `destruct` uses: constructors are distinct and injective.
//!
//! ```text
//! ∀ parameters indices (x y : I parameters indices), x = y →
//!   match x, y with  c as, c bs ⇒ ∀ P, (as = bs → P) → P  |  _, _ ⇒ ∀ P, P
//! ```
//!
//! The type of a field may depend on earlier ones. The heterogeneous equality takes that in its
//! stride. Leibniz's needs the field transported along the earlier equations, by `R0`, `R1` and so
//! on if enough of those are in scope. Otherwise the equation of such a field says nothing.

use plumbago_elaborator::terms::{mentions, relocate};
use plumbago_elaborator::{Context, Family, Result, Signature, State};
use plumbago_kernel::{Constant, Inductive, Name, Position, Sort, Term};

use super::eliminator::case;
use super::inductive::{sort_term, with_parameters};
use super::inversion::{Equality, typed};
use crate::ast::Ast;
use crate::declaration::Role;
use crate::document::Document;
use crate::{Diagnostic, diagnostic, names};

/// A principle grows with the square of the constructors. Beyond so many, it has to be asked for.
const CONSTRUCTORS: usize = 64;

struct Builder {
    family: Family,
    equality: Equality,
    transports: Vec<Term>,
    /// The sorts of `P`, and of the whole.
    sorts: [Term; 2],
}

/// Some fields: where they begin in a context, and each with its type.
struct Fields(u32, Vec<(Term, Term)>);

impl Builder {
    /// `context` with an equation for each of the first fields of `left`, whose right sides are
    /// `right` or else new variables. Gives those sides and the equations, in turn.
    fn equate(
        &self,
        context: &Context,
        left: &Fields,
        right: Option<&Fields>,
        types: &[Term],
    ) -> (Context, Vec<Term>) {
        let (mut inner, mut pairs) = (context.clone(), Vec::new());
        for (at, (value, ty)) in
            left.1.iter().enumerate().take(right.map_or(types.len(), |side| side.1.len()))
        {
            let transported = types.get(at).map(|family| {
                let known = types[..=at]
                    .iter()
                    .zip(&left.1)
                    .flat_map(|(ty, (value, _))| [ty.clone(), value.clone()]);
                (
                    self.transports[at].apply(known.chain(pairs.iter().cloned())),
                    family.apply(pairs.clone()),
                )
            });
            let (value, ty) = transported.unwrap_or((value.clone(), ty.clone()));
            let (other, other_type) = right.map(|side| side.1[at].clone()).unwrap_or_else(|| {
                let variable;
                (inner, variable) = inner.assume("x", ty.clone());
                (variable, ty.clone())
            });
            let stuck = types.is_empty()
                && !self.equality.is_heterogeneous()
                && right.is_some()
                && (left.0..left.0 + at as u32).any(|earlier| mentions(&ty, Position(earlier)));
            let other = if stuck { value.clone() } else { other };
            let equation;
            (inner, equation) =
                inner.assume("e", self.equality.between((&value, &ty), (&other, &other_type)));
            pairs.extend([other, equation]);
        }
        (inner, pairs)
    }

    /// The type of each field, as a function of the earlier fields and their equations.
    fn families(&self, context: &Context, left: &Fields) -> Vec<Term> {
        let mut types = Vec::new();
        if left.1.len() > self.transports.len() {
            return types;
        }
        for (_, ty) in &left.1 {
            let (inner, pairs) = self.equate(context, left, None, &types);
            let earlier: Vec<Term> = pairs.into_iter().step_by(2).collect();
            types.push(inner.lambdas(context.len(), &relocate(ty, left.0, &earlier)));
        }
        types
    }

    /// `context` with `P` and, for fields that are given, the proof of `P` from their equations.
    fn premises(&self, context: &Context, sides: Option<[&Fields; 2]>) -> (Context, Term) {
        let (inner, goal) = context.assume("P", self.sorts[0].clone());
        let Some([left, right]) = sides else { return (inner, goal) };
        let (equations, _) = self.equate(&inner, left, Some(right), &self.families(&inner, left));
        (inner.assume("H", equations.products(inner.len(), &goal)).0, goal)
    }

    fn statement(&self, context: &Context, x: &Term, y: &Term) -> Term {
        let sort = |_: &Context, _: &[Term]| self.sorts[1].clone();
        case(context, &self.family, x, sort, |rank, outer| {
            case(outer, &self.family, y, sort, |other, inner| {
                let [left, right] = [(context, outer), (outer, inner)]
                    .map(|(from, to)| Fields(from.len(), typed(to, from.len())));
                let (whole, goal) =
                    self.premises(inner, (rank == other).then_some([&left, &right]));
                whole.products(inner.len(), &goal)
            })
        })
    }

    fn reflexive(&self, context: &Context, x: &Term) -> Term {
        let motive = |over: &Context, values: &[Term]| {
            self.statement(over, &values[values.len() - 1], &values[values.len() - 1])
        };
        case(context, &self.family, x, motive, |_, inner| {
            let fields = Fields(context.len(), typed(inner, context.len()));
            let (whole, _) = self.premises(inner, Some([&fields, &fields]));
            let proofs = fields.1.iter().map(|(value, ty)| self.equality.reflexivity(value, ty));
            whole.lambdas(inner.len(), &Term::free(whole.len() - 1).apply(proofs))
        })
    }
}

/// What a principle is made from.
struct Tools {
    equality: Equality,
    leibniz: Equality,
    /// From a heterogeneous equation to Leibniz's, if that is needed.
    conversion: Option<Term>,
    transports: Vec<Term>,
    sort: Option<Sort>,
}

fn principle(
    signature: &mut Signature,
    name: Name,
    inductive: &Inductive,
    tools: Tools,
) -> Result<Option<Constant>> {
    let small = sort_term(signature, tools.sort.as_ref())?;
    let mut state = State::new(signature.clone());
    let Some(large) = state.sort_of(&Context::default(), &small)? else { return Ok(None) };
    *signature = state.signature().clone();
    let (outer, family) = with_parameters(&Context::default(), inductive);
    let context = family.open_motive(&outer, &[]);
    let [(x, ty)] = &typed(&context, context.len() - 1)[..] else { return Ok(None) };
    let (context, y) = context.assume("y", ty.clone());
    let (context, equation) = context.assume("e", tools.equality.between((x, ty), (&y, ty)));
    let equation = tools.conversion.map_or(equation.clone(), |conversion| {
        conversion.apply([ty, x, &y, &equation].map(Term::clone))
    });
    let builder = Builder {
        family,
        equality: tools.equality,
        transports: tools.transports,
        sorts: [small, Term::sort(large)],
    };
    let equations = Family {
        inductive: tools.leibniz.0,
        instance: Default::default(),
        parameters: vec![ty.clone(), x.clone()],
    };
    let proof = case(
        &context,
        &equations,
        &equation,
        |over, values| builder.statement(over, x, &values[0]),
        |_, inner| builder.reflexive(inner, x),
    );
    signature
        .define_inferring(
            name,
            context.products(0, &builder.statement(&context, x, &y)),
            context.lambdas(0, &proof),
        )
        .map(Some)
}

impl Document<'_> {
    fn tools(&self, heterogeneous: bool, transporting: bool) -> Option<Tools> {
        let named = |name: &str| self.scope.library.meanings(name).first().cloned();
        Some(Tools {
            equality: Equality::of(&self.scope, heterogeneous)?,
            leibniz: Equality::of(&self.scope, false)?,
            conversion: if heterogeneous { Some(named("jmeq_to_eq")?) } else { None },
            transports: (0..5)
                .map_while(|at| if transporting { named(&format!("R{at}")) } else { None })
                .collect(),
            sort: self.scope.named_sort("1"),
        })
    }

    fn discriminate_anyhow(
        &mut self,
        inductive: &Inductive,
        heterogeneous: bool,
    ) -> diagnostic::Result<bool> {
        let name = format!(
            "{}_{}discr",
            names::short(inductive.name()),
            if heterogeneous { "jm" } else { "" }
        );
        for transporting in [true, false] {
            let Some(tools) = self.tools(heterogeneous, transporting) else { break };
            if !transporting || !heterogeneous && !tools.transports.is_empty() {
                self.generate(&name, Role::Discriminator, |signature, name| {
                    principle(signature, name, inductive, tools)
                })?;
            }
        }
        Ok(self.is_declared(&name))
    }

    pub(super) fn discriminate(
        &mut self,
        inductive: &Inductive,
        heterogeneous: bool,
    ) -> diagnostic::Result<bool> {
        let few =
            inductive.constructor(0).is_some() && inductive.constructor(CONSTRUCTORS).is_none();
        Ok(inductive.eliminates_anywhere()
            && few
            && self.discriminate_anyhow(inductive, heterogeneous)?)
    }

    /// `discriminator I.`
    pub(crate) fn discriminator(&mut self, written: &Ast) -> diagnostic::Result<()> {
        let inductive = self.inductive_named(written)?;
        let heterogeneous = self.scope.signature.heterogeneous_equality().is_some();
        if self.discriminate_anyhow(&inductive, heterogeneous)? {
            return Ok(());
        }
        Err(Diagnostic::new(
            "principle.discrimination",
            "this principle would be ill typed, or no equality is in scope",
        )
        .at(written.span()))
    }
}
