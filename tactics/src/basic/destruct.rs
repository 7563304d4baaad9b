//! `destruct`: first-order unification of the equations among the hypotheses.
//!
//! The oldest equation that says something is taken each time. Different constructors prove the
//! goal; equal ones give an equation for each field, named `e0`, `e1` and so on; a variable is
//! replaced everywhere; a trivial equation is dropped. The others are left as they are.

use std::collections::HashSet;

use plumbago_elaborator::terms::{mentions, position, spine};
use plumbago_elaborator::{Expr, Family, Result, Unfold};
use plumbago_kernel::{Inductive, Kind, Name, Position, Term};

use super::{Direction, Reduction, Work};
use crate::proof::succeeds;
use crate::{Path, Pattern, faults};

/// How many equations one `destruct` may go through.
const EQUATIONS: usize = 10_000;

enum EquationKind {
    Nothing,
    Constructors(Inductive, Option<usize>),
    Variable(Position, Direction),
}

struct Equation {
    at: Position,
    name: Name,
    heterogeneous: bool,
    says: EquationKind,
}

impl Work<'_> {
    pub(super) fn destruct(&mut self, only: Option<&[Name]>, spared: &[Name]) -> Result<()> {
        only.into_iter()
            .flatten()
            .chain(spared)
            .try_for_each(|name| self.hypothesis(name).map(drop))?;
        let all =
            || self.context().innermost_first().map(|(_, entry)| entry.name.clone()).collect();
        let mut usable: Vec<Name> = only.map_or_else(all, <[_]>::to_vec);
        // The equations that the goal has yet to give, by whether each is heterogeneous.
        let mut pending = Vec::new();
        // Those that stay though they are trivial, and those that only a substitution can make so.
        let (mut kept, mut split) = (HashSet::new(), HashSet::new());
        for _ in 0..EQUATIONS {
            let Some(equation) =
                self.next_equation(&usable, |name| kept.contains(name) || split.contains(name))?
            else {
                let Some(heterogeneous) = pending.pop() else { return Ok(()) };
                usable.extend(self.take_equation(heterogeneous)?);
                continue;
            };
            usable.retain(|name| *name != equation.name);
            match &equation.says {
                EquationKind::Nothing if self.drop_trivial(&equation, spared)? => {}
                EquationKind::Nothing => {
                    kept.insert(equation.name);
                }
                EquationKind::Variable(variable, direction) => {
                    split.clear();
                    self.substitute(&equation, *variable, *direction, spared)?
                }
                EquationKind::Constructors(inductive, fields) => {
                    split.insert(equation.name.clone());
                    let stem = inductive.name().as_str().rsplit('.').next().unwrap_or_default();
                    let principle = self.library.principle(&format!(
                        "{stem}_{}discr",
                        if equation.heterogeneous { "jm" } else { "" }
                    ))?;
                    let holes = std::iter::repeat_n(
                        Expr::hole(),
                        inductive.block().parameters().len() + inductive.indices().len() + 2,
                    );
                    let proof = principle.apply(
                        holes.chain([self.context().variable(equation.at).into(), Expr::dots()]),
                    );
                    match (self.then(|work| work.exact(&proof), <[_]>::first)?, fields) {
                        (true, Some(count)) => {
                            pending.extend(std::iter::repeat_n(equation.heterogeneous, *count))
                        }
                        _ => return Ok(()),
                    }
                }
            }
        }
        Err(self.error(faults::BUDGET))
    }

    /// The sides of `ty` if it is an equation between terms of one type, and whether it is heterogeneous.
    fn sides(&self, ty: &Term) -> Result<Option<([Term; 2], bool)>> {
        let ty = self.state.whnf(self.context(), ty, Unfold::All)?;
        let Some((family, _)) = Family::of(&ty) else { return Ok(None) };
        Ok(match (family.inductive.name().as_str().rsplit('.').next(), spine(&ty).1) {
            (Some("eq"), [_, left, right]) => Some(([left.clone(), right.clone()], false)),
            (Some("jmeq"), [a, left, b, right])
                if self.state.convertible(self.context(), a, b)? =>
            {
                Some(([left.clone(), right.clone()], true))
            }
            _ => None,
        })
    }

    fn next_equation(
        &self,
        usable: &[Name],
        passed: impl Fn(&Name) -> bool,
    ) -> Result<Option<Equation>> {
        for (at, entry) in self
            .context()
            .entries_from(0)
            .into_iter()
            .filter(|(_, entry)| entry.value.is_none() && !passed(&entry.name))
        {
            let Some(([left, right], heterogeneous)) = self.sides(&entry.ty)? else { continue };
            let alone =
                |variable: &Term, other| position(variable).filter(|at| !mentions(other, *at));
            let says = match (
                spine(&left).0.kind(),
                spine(&right).0.kind(),
                alone(&left, &right),
                alone(&right, &left),
            ) {
                _ if self.state.convertible(self.context(), &left, &right)? => {
                    EquationKind::Nothing
                }
                _ if !usable.contains(&entry.name) => continue,
                (Kind::Constructor(a, _), Kind::Constructor(b, _), ..) => {
                    EquationKind::Constructors(a.inductive(), (a == b).then(|| a.fields().len()))
                }
                (.., Some(variable), _) => EquationKind::Variable(variable, Direction::Forwards),
                (.., Some(variable)) => EquationKind::Variable(variable, Direction::Backwards),
                _ => continue,
            };
            return Ok(Some(Equation { at, name: entry.name.clone(), heterogeneous, says }));
        }
        Ok(None)
    }

    /// Introduces the equation of a field, and computes its left side, which may be a transport.
    fn take_equation(&mut self, heterogeneous: bool) -> Result<Option<Name>> {
        let name = (0..)
            .map(|number| format!("e{number}"))
            .find(|name| self.context().find(name).is_none());
        let name = Name::from(name.unwrap_or_default());
        self.intro(&name)?;
        let mut path = vec![Path::Elsewhere; 4 + usize::from(heterogeneous)];
        path[2] = Path::Here;
        let pattern =
            Pattern { wanted: None, hypotheses: vec![(name.clone(), Path::App(path))], goal: None };
        Ok(succeeds(self.reduce(Reduction::Head(Unfold::All), &pattern))?.then_some(name))
    }

    /// The hypotheses after `first` that depend on it, in order, but for those that are `spared`
    /// and what depends on these.
    fn dependents(&self, first: Position, spared: &[Name]) -> Vec<(Position, Name)> {
        let (mut found, mut left) = (vec![first], Vec::new());
        for (at, entry) in self.context().entries_from(0) {
            let uses = |others: &[Position]| {
                others
                    .iter()
                    .any(|other| mentions(entry.value.as_ref().unwrap_or(&entry.ty), *other))
            };
            if spared.contains(&entry.name) || uses(&left) {
                left.push(at);
            } else if uses(&found) {
                found.push(at);
            }
        }
        found[1..]
            .iter()
            .filter_map(|at| Some((*at, self.context().get(*at)?.name.clone())))
            .collect()
    }

    /// Moves hypotheses into the goal. Gives where the others now stand.
    fn revert(
        &mut self,
        moved: &[(Position, Name)],
    ) -> Result<impl Fn(Position) -> Position + use<>> {
        for (at, _) in moved.iter().rev() {
            self.generalise(vec![self.context().variable(*at).into()])?;
        }
        let gone: Vec<Position> = moved.iter().map(|(at, _)| *at).collect();
        self.clear(&gone)?;
        Ok(move |Position(at)| {
            Position(at - gone.iter().filter(|cleared| cleared.0 < at).count() as u32)
        })
    }

    fn substitute(
        &mut self,
        equation: &Equation,
        variable: Position,
        direction: Direction,
        spared: &[Name],
    ) -> Result<()> {
        let mut moved = self.dependents(variable, spared);
        moved.retain(|(at, _)| *at != equation.at);
        let now = self.revert(&moved)?;
        let proof = self.context().variable(now(equation.at)).into();
        self.then(|work| work.rewrite(direction, &proof, &Pattern::default()), <[_]>::first)?;
        succeeds(self.clear(&[now(equation.at)]))?;
        succeeds(self.clear(&[now(variable)]))?;
        moved.iter().try_for_each(|(_, name)| self.intro(name))
    }

    /// Says whether it could be dropped. Where its proof is used, that becomes reflexivity.
    fn drop_trivial(&mut self, equation: &Equation, spared: &[Name]) -> Result<bool> {
        let moved = self.dependents(equation.at, spared);
        let used = !moved.is_empty() || mentions(&self.goal.ty, equation.at);
        let uniqueness = self.library.expr("streicherK");
        if used && uniqueness.is_none() {
            return Ok(false);
        }
        let _ = self.revert(&moved)?;
        let (mut proof, holes) = (Expr::from(self.context().variable(equation.at)), |count| {
            std::iter::repeat_n(Expr::hole(), count)
        });
        if let Some(uniqueness) = uniqueness
            && used
        {
            if equation.heterogeneous {
                proof = self.library.principle("jmeq_to_eq")?.apply(holes(3).chain([proof]));
            }
            self.generalise(vec![proof])?;
            self.then(
                |work| work.exact(&uniqueness.apply(holes(4).chain([Expr::dots()]))),
                <[_]>::first,
            )?;
        }
        let dropped = succeeds(self.clear(&[equation.at]))?;
        moved.iter().try_for_each(|(_, name)| self.intro(name))?;
        Ok(dropped)
    }
}
