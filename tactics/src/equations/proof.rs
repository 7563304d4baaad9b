//! From a derivation to a partial term: a chain of rewritings of the goal, each by a stated equation.
//!
//! The derivation is replayed with unification, which finds the instances again. First-order terms
//! know nothing of types, so the elaborator may still refuse the result.

use plumbago_elaborator::{Context, Expr, Result, State};
use plumbago_kernel::{MetaId, Term};
use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::clause::{Axiom, Clause, Derivation, Rewrite};
use super::term::{Place, Shape, Tree};
use crate::Library;
use crate::proof::infer;

/// The side of a rewriting that is in the goal as a whole.
pub(super) const WHOLE: usize = 2;

/// How many uses of stated equations a proof may have.
const USES: usize = 1 << 14;

/// A use of a stated equation, whose variables begin at `offset`.
#[derive(Clone)]
struct Use {
    axiom: Axiom,
    offset: u32,
    from: usize,
    place: Place,
}

/// A goal, and the uses that turn it into a trivial or a simpler one.
pub(crate) struct Derived {
    bindings: Bindings,
    holes: Vec<(MetaId, Term)>,
    goal: Tree,
    uses: Vec<Use>,
    closed: bool,
    room: usize,
}

fn reversed(uses: Vec<Use>) -> impl Iterator<Item = Use> {
    uses.into_iter().rev().map(|step| Use { from: 1 - step.from, ..step })
}

fn subterm<'t>(term: &'t Tree, place: &[u16]) -> Option<&'t Tree> {
    place.iter().try_fold(term, |inner, at| inner.parts().get(usize::from(*at)))
}

impl Derived {
    pub(super) fn new(
        goal: &Tree,
        holes: Vec<(MetaId, Term)>,
        steps: &[Rewrite],
        closed: bool,
    ) -> Option<Derived> {
        let mut derived = Derived {
            bindings: Bindings::default(),
            holes,
            goal: goal.clone(),
            uses: Vec::new(),
            closed,
            room: USES,
        };
        derived.bindings.reserve(derived.holes.len() as u32);
        let mut current = goal.clone();
        for step in steps {
            let side = (step.side != WHOLE).then_some(2 + step.side as u16);
            let uses = derived.replay(
                &mut current,
                step,
                side.into_iter().chain(step.place.iter().copied()).collect(),
            )?;
            derived.uses.extend(uses);
        }
        let trivial = matches!(current.parts(), [_, _, left, right] if closed && derived.bindings.unify((left, 0), (right, 0)));
        (trivial || !closed).then_some(derived)
    }

    fn value(&self, term: &Tree, offset: u32) -> Tree {
        self.bindings.substitute(term, offset, &mut |same| same)
    }

    /// Does `step` to `term` at `place`, and gives the uses that that takes.
    fn replay(&mut self, term: &mut Tree, step: &Rewrite, place: Place) -> Option<Vec<Use>> {
        let (sides, uses) = plumbago_elaborator::limits::with_stack(|| self.chain(&step.by))?;
        *term = self.value(term, 0);
        self.bindings.unify((subterm(term, &place)?, 0), (&sides[step.from], 0)).then_some(())?;
        *term = term.with(&place, &sides[1 - step.from]);
        let uses = if step.from == 0 { uses } else { reversed(uses).collect() };
        Some(
            uses.into_iter()
                .map(|step| Use {
                    place: place.iter().chain(&step.place).copied().collect(),
                    ..step
                })
                .collect(),
        )
    }

    /// A new instance of `clause`, and the uses that lead from its left side to its right.
    fn chain(&mut self, clause: &Clause) -> Option<([Tree; 2], Vec<Use>)> {
        match &clause.derivation {
            Derivation::Stated(axiom) => {
                self.room = self.room.checked_sub(1)?;
                let offset = self.bindings.reserve(axiom.0.variables);
                let sides = [0, 1].map(|side| self.value(&axiom.0.sides[side], offset));
                Some((
                    sides,
                    vec![Use { axiom: axiom.clone(), offset, from: 0, place: Place::new() }],
                ))
            }
            Derivation::Rewritten(base, steps) => {
                let (mut sides, mut uses) =
                    plumbago_elaborator::limits::with_stack(|| self.chain(base))?;
                for step in steps {
                    let more = self.replay(&mut sides[step.side], step, step.place.clone())?;
                    uses = if step.side == 0 {
                        reversed(more).chain(uses).collect()
                    } else {
                        [uses, more].concat()
                    };
                }
                Some((sides, uses))
            }
        }
    }

    /// The proof, with a metavariable for what is left of the goal. Variables with no value get
    /// metavariables in `state`.
    pub fn expr(&self, state: &mut State, context: &Context, library: &Library) -> Result<Expr> {
        let mut unknown: FxHashMap<u32, Term> =
            (0..).zip(self.holes.iter().map(|(_, hole)| hole.clone())).collect();
        let mut write = |term: &Tree, place: Option<&[u16]>| {
            write(term, place, &mut |variable| match unknown.get(&variable) {
                Some(hole) => Ok(hole.clone()),
                None => infer(state, context, &Expr::hole())
                    .inspect(|hole| _ = unknown.insert(variable, hole.clone())),
            })
        };
        let (mut goal, mut frames) = (self.value(&self.goal, 0), Vec::new());
        for Use { axiom: Axiom(axiom), offset, from, place } in &self.uses {
            let [old, new] = [*from, 1 - from].map(|side| self.value(&axiom.sides[side], *offset));
            let arguments = (0..axiom.arguments)
                .map(|at| write(&self.value(&Tree::variable(at), *offset), None));
            let equation = Expr::from(&axiom.proof).apply(arguments.collect::<Result<Vec<_>>>()?);
            let ty = write(&self.value(&axiom.ty, *offset), None)?;
            let motive = Expr::lambda(PLACE, ty.clone(), write(&goal, Some(place))?);
            let principle =
                library.principle(if *from == 0 { "rewrite_r" } else { "rewrite_l" })?;
            frames.push((
                principle.apply([ty, write(&new, None)?, motive]),
                [write(&old, None)?, equation],
            ));
            goal = goal.with(place, &new);
        }
        let last =
            match (goal.parts(), library.equality().and_then(|equality| equality.constructor(0))) {
                ([_, ty, side, _], Some(reflexivity)) if self.closed => {
                    Expr::from(reflexivity.term()).apply([write(ty, None)?, write(side, None)?])
                }
                _ => Expr::hole(),
            };
        Ok(frames.into_iter().rfold(last, |rest, (principle, after)| {
            principle.apply([rest].into_iter().chain(after))
        }))
    }
}

/// The name of the variable of a motive, which no hypothesis can have.
const PLACE: &str = "·";

/// `term`, with the variable of a motive at `place`. Its applications are checked anew, but for
/// those that have no variable and do not lead to that place.
fn write(
    term: &Tree,
    place: Option<&[u16]>,
    unknown: &mut impl FnMut(u32) -> Result<Term>,
) -> Result<Expr> {
    fn closed(term: &Tree) -> Option<Term> {
        match term.shape() {
            Shape::Variable(_) => None,
            Shape::Symbol(symbol, _) => Some(symbol.clone()),
            Shape::App(parts) => term.descend(|| {
                Some(
                    closed(&parts[0])?
                        .apply(parts[1..].iter().map(closed).collect::<Option<Vec<_>>>()?),
                )
            }),
        }
    }
    if let Some(whole) = (place.is_none() && term.variables() == 0).then(|| closed(term)).flatten()
    {
        return Ok(whole.into());
    }
    match (term.shape(), place) {
        (_, Some([])) => Ok(Expr::var(PLACE)),
        (Shape::Variable(variable), _) => Ok(unknown(*variable)?.into()),
        (Shape::Symbol(symbol, _), _) => Ok(symbol.into()),
        (Shape::App(parts), _) => {
            let inner = |at: usize| {
                place
                    .and_then(|place| place.split_first())
                    .filter(|(first, _)| usize::from(**first) == at)
                    .map(|(_, rest)| rest)
            };
            let parts: Vec<Expr> = term.descend(|| {
                parts
                    .iter()
                    .enumerate()
                    .map(|(at, part)| write(part, inner(at), unknown))
                    .collect::<Result<_>>()
            })?;
            Ok(parts[0].apply(parts[1..].iter().cloned()))
        }
    }
}
