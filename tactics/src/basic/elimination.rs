//! The tactics that abstract the goal over some terms. Each applies a principle whose conclusion is
//! a metavariable, `?P x`, and unification finds the motive within the places that the pattern
//! selects.

use plumbago_elaborator::{Expected, Expr, Family, Fault, Relation, Result, Selection};
use plumbago_kernel::{Name, Sort, Term};

use super::{Direction, Work};
use crate::pattern::Selector;
use crate::proof::infer;
use crate::{Path, Pattern, faults};

fn holes(count: usize) -> impl Iterator<Item = Expr> {
    std::iter::repeat_n(Expr::hole(), count)
}

impl Work<'_> {
    /// Moves the hypotheses of `pattern` into the goal. Gives the places it means, and the terms there.
    fn select(&mut self, pattern: &Pattern) -> Result<(Selection, Vec<Term>)> {
        let moved: Vec<_> = pattern
            .hypotheses
            .iter()
            .map(|(name, _)| self.hypothesis(name))
            .collect::<Result<_>>()?;
        self.generalise(moved.iter().map(|at| self.context().variable(*at).into()).collect())?;
        self.clear(&moved)?;
        let inner = pattern.goal.clone().unwrap_or(Path::Here);
        let path = pattern.hypotheses.iter().rfold(inner, |inner, (_, selected)| {
            Path::Product(Box::new([selected.clone(), inner]))
        });
        let mut found = Vec::new();
        let action = &mut |_: &mut _, _: &_, term: &Term| {
            found.push(term.clone());
            Ok(term.clone())
        };
        let mut selector = Selector { state: self.state, wanted: pattern.wanted.as_ref(), action };
        Ok((selector.select(&self.goal.context, &self.goal.ty, &path)?.1, found))
    }

    fn abstracting(&mut self, term: &Expr, selection: &Selection) -> Result<()> {
        self.state.refine(self.goal.id, term, Some(selection))
    }

    /// The inductive type that `term` has once it is given enough metavariables.
    fn family_of(&mut self, term: &Expr) -> Result<(Family, usize)> {
        let found = self.state.clone().elaborate(
            self.context(),
            &term.apply([Expr::dots()]),
            &Expected::Inductive,
        )?;
        Ok(Family::of(&found.ty)
            .map(|(family, indices)| (family, indices.len()))
            .ok_or(Fault::NotInductive)?)
    }

    /// The principle `{stem}_{sort}{tail}` for the sort of the goal, such as `nat_rect_Type0`.
    fn principle(&mut self, stem: &str, tail: &str) -> Result<Expr> {
        let sort = self.state.sort_of(&self.goal.context, &self.goal.ty)?;
        let sort = sort.ok_or_else(|| {
            self.error(faults::MISSING_PRINCIPLE).because("the sort of the goal is not known")
        })?;
        let named = self
            .state
            .signature()
            .universes()
            .iter()
            .find(|(_, level)| sort.parts().eq([(*level, 0)]));
        let suffix = match (&sort, named) {
            (Sort::Prop, _) => "ind".into(),
            (Sort::CProp(_), Some((name, _))) => format!("rect_CProp{name}"),
            (_, Some((name, _))) => format!("rect_Type{name}"),
            (_, None) => "rect".into(),
        };
        // A `CProp` is included in its `Type`, and any sort but `Prop` may be in a floating one.
        let wider = match (&sort, named) {
            (Sort::CProp(_), Some((name, _))) => Some(format!("{stem}_rect_Type{name}{tail}")),
            _ => None,
        };
        let wider =
            wider.into_iter().chain((sort != Sort::Prop).then(|| format!("{stem}_rect{tail}")));
        // A floating universe can be placed under a named one.
        let floats = sort != Sort::Prop && named.is_none();
        let above = if floats { self.state.signature().universes() } else { &[] }.iter().rev();
        let wider = wider.chain(above.map(|(name, _)| format!("{stem}_rect_Type{name}{tail}")));
        self.library
            .principle(&format!("{stem}_{suffix}{tail}"))
            .or_else(|error| { wider }.find_map(|name| self.library.expr(&name)).ok_or(error))
    }

    fn stem(family: &Family) -> &str {
        family.inductive.name().as_str().rsplit('.').next().unwrap_or_default()
    }

    pub(super) fn elim(&mut self, term: &Expr, pattern: &Pattern) -> Result<()> {
        let (family, indices) = self.family_of(term)?;
        let (selection, _) = self.select(pattern)?;
        let before = family.parameters.len() + 1 + family.constructors().count() + indices;
        let principle = self.principle(Self::stem(&family), "")?;
        self.abstracting(
            &principle.apply(holes(before).chain([term.apply([Expr::dots()])])),
            &selection,
        )
    }

    pub(super) fn inversion(&mut self, term: &Expr, pattern: &Pattern) -> Result<()> {
        let (family, indices) = self.family_of(term)?;
        let (selection, _) = self.select(pattern)?;
        let principle = self.principle(&format!("{}_inv", Self::stem(&family)), "")?;
        let arguments =
            holes(family.parameters.len() + indices).chain([term.apply([Expr::dots()])]);
        self.abstracting(
            &principle.apply(arguments.chain(holes(1 + family.constructors().count()))),
            &selection,
        )
    }

    pub(super) fn cases(&mut self, term: &Expr, pattern: &Pattern) -> Result<()> {
        let (selection, _) = self.select(pattern)?;
        let found = self.state.elaborate(
            &self.goal.context,
            &term.apply([Expr::dots()]),
            &Expected::Inductive,
        )?;
        let (family, _) = Family::of(&found.ty).ok_or(Fault::NotInductive)?;
        let branches = holes(family.constructors().count()).collect();
        self.abstracting(
            &Expr::case(family.inductive, found.term.into(), None, branches),
            &selection,
        )
    }

    pub(super) fn rewrite(
        &mut self,
        direction: Direction,
        equation: &Expr,
        pattern: &Pattern,
    ) -> Result<()> {
        let principle =
            self.principle("eq", if direction == Direction::Forwards { "_r" } else { "" })?;
        let (selection, _) = self.select(pattern)?;
        self.abstracting(
            &principle.apply(holes(5).chain([equation.apply([Expr::dots()])])),
            &selection,
        )
    }

    pub(super) fn let_in(&mut self, name: &Name, value: &Expr, pattern: &Pattern) -> Result<()> {
        let (selection, _) = self.select(pattern)?;
        self.abstracting(
            &Expr::let_in(name.clone(), Expr::hole(), value.clone(), Expr::hole()),
            &selection,
        )
    }

    pub(super) fn generalise_at(&mut self, pattern: &Pattern) -> Result<()> {
        let (selection, mut found) = self.select(pattern)?;
        let context = self.context().clone();
        let term = match (found.pop(), &pattern.wanted) {
            (Some(term), _) => term,
            (None, Some(wanted)) => infer(self.state, &context, wanted)?,
            (None, None) => return Err(self.error(faults::PATTERN).because("it selects nothing")),
        };
        let bound = |term: &Term| {
            plumbago_elaborator::terms::any(
                term,
                |_| true,
                |part| {
                    plumbago_elaborator::terms::position(part)
                        .is_some_and(|at| at.0 >= context.len())
                },
            )
        };
        if bound(&term) {
            return Err(self
                .error(faults::PATTERN)
                .because("it selects a term with a bound variable"));
        }
        found
            .iter()
            .try_for_each(|other| self.state.unify(&context, &term, other, Relation::Equal))?;
        self.abstracting(&Expr::hole().apply([term.into()]), &selection)
    }
}
