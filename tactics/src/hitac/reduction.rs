//! The small-step relation `p ⇒ p′`, leftmost first: one rule at a time, leaving a choice point where others apply.
//!
//! The order is fixed because the goals share a state. Nothing here recurses.

use std::ops::RangeInclusive;

use rpds::List;

use super::configuration::{Configuration, Focus, Frame, Goals, join, split};
use super::program::Arities;
use super::{Cause, Evaluator, Expression, Hiproof, Logic, Semantics, Stuck, Tactic, TacticOf};

/// The rule of a reduction. Congruence rules are not reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `γ ; a ⇒ a ; γ₁ ⊗ … ⊗ γₙ`.
    Atomic,
    /// `γ ; id ⇒ id ; γ`, and the same for `ID` on any number of goals.
    Id,
    /// `γ ; assert γ′ ⇒ id ; γ`, if `γ′ ≲ γ`.
    Assert,
    /// `g ; T ⇒ g ; t`, if `T ≝ t`.
    Def,
    /// `γ ; [l] t ⇒ [l] γ ; t`.
    Enter,
    /// `[l] s ; g ⇒ ([l] s) ; g`.
    Exit,
    /// `g₁ ⊗ g₂ ; t₁ ⊗ t₂ ⇒ (g₁ ; t₁) ⊗ (g₂ ; t₂)`, also for an unfolded `ALL`.
    Split,
    /// `(s₁ ; g₁) ⊗ (s₂ ; g₂) ⇒ s₁ ⊗ s₂ ; g₁ ⊗ g₂`.
    Join,
    /// `g ; t₁ | t₂ ⇒ (g ; t₁) | (g ; t₂)`, also for an unfolded `REPEAT`.
    Alt,
    /// `(s ; g) | p ⇒ s ; g`.
    SelectLeft,
    /// `p | (s ; g) ⇒ s ; g`.
    SelectRight,
    /// `g ; t ⇒ ✓ ⊗ … ⊗ ✓ ; ⟨⟩`, if all of `g` was solved by side effect; and the same for what remains at the end.
    Solved,
}

/// What the machine did, if it was not stuck.
pub(super) enum Move {
    Reduced(Rule),
    /// The focus moved, and the proof state is the same.
    Refocused,
    /// The proof state is a value.
    Finished,
}

/// Goals that can be moved for the price of one step. Charging for them makes the budget a bound on time.
const GOALS_PER_STEP: usize = 4;

pub(super) struct Machine<'a, L: Logic> {
    pub settings: Evaluator<'a, L>,
    pub now: Configuration<L>,
    pub choices: Vec<Configuration<L>>,
    pub spent: usize,
    /// Every tactic that is run is part of `root`, of the program or of `all_id`, so the keys of `arities` stay alive.
    pub root: TacticOf<L>,
    all_id: TacticOf<L>,
    arities: Arities,
}

impl<'a, L: Logic> Machine<'a, L> {
    pub fn new(
        settings: Evaluator<'a, L>,
        tactic: &TacticOf<L>,
        state: L::State,
        goals: Goals<L>,
    ) -> Self {
        let focus = Focus::run(&goals, tactic);
        let now =
            Configuration { focus, frames: List::new(), state, seen: goals.reverse(), atoms: 0 };
        let (root, all_id) = (tactic.clone(), Tactic::all_id());
        Self {
            settings,
            now,
            choices: Vec::new(),
            spent: 0,
            root,
            all_id,
            arities: Arities::default(),
        }
    }

    pub fn advance(&mut self) -> Result<Move, Box<Stuck<L>>> {
        self.spent += 1;
        match &self.now.focus {
            Focus::Value(..) => Ok(self.leave()),
            Focus::Run { goals, tactic, tried } => {
                let (goals, tactic, tried) = (goals.clone(), tactic.clone(), *tried);
                self.run(&goals, &tactic, tried).map_err(|cause| self.stuck(goals, tactic, cause))
            }
        }
    }

    pub fn stuck(
        &self,
        goals: Goals<L>,
        tactic: TacticOf<L>,
        cause: Cause<L::Error>,
    ) -> Box<Stuck<L>> {
        let Configuration { frames, state, atoms, .. } = &self.now;
        Box::new(Stuck {
            tactic,
            state: state.clone(),
            cause,
            goals,
            frames: frames.clone(),
            atoms: *atoms,
        })
    }

    pub fn charge(&mut self, goals: usize) {
        self.spent += goals / GOALS_PER_STEP;
    }

    fn arity(&mut self, tactic: &TacticOf<L>) -> Option<usize> {
        self.arities.of(self.settings.program, tactic)
    }

    /// Reduces `goals ; tactic`.
    fn run(
        &mut self,
        goals: &Goals<L>,
        tactic: &TacticOf<L>,
        tried: usize,
    ) -> Result<Move, Cause<L::Error>> {
        let Evaluator { logic, program, .. } = self.settings;
        let arity = |expected| Cause::Arity { expected, found: goals.len() };
        let only = || match goals.first() {
            Some(only) if goals.len() == 1 => Ok(only),
            _ => Err(arity(1)),
        };
        if self.is_needless(goals, tactic) {
            self.now.focus =
                Focus::Value(Hiproof::tensor_of(vec![Hiproof::solved(); goals.len()]), List::new());
            return Ok(Move::Reduced(Rule::Solved));
        }
        let rule = match tactic.view() {
            Expression::Atom(atom) => {
                let (state, premises) =
                    logic.apply(atom, &self.now.state, only()?).map_err(Cause::Logic)?;
                self.charge(premises.len());
                premises.iter().for_each(|goal| self.now.seen.push_front_mut(goal.clone()));
                self.now.state = state;
                self.now.atoms += 1;
                self.now.focus = Focus::Value(
                    Hiproof::atom(atom.clone(), premises.len()),
                    List::from_iter(premises),
                );
                Rule::Atomic
            }
            Expression::Id => only().map(|_| self.pass(goals, Rule::Id))?,
            Expression::AllId => self.pass(goals, Rule::Id),
            Expression::Assert(pattern) => match logic.matches(pattern, &self.now.state, only()?) {
                Ok(true) => self.pass(goals, Rule::Assert),
                Ok(false) => return Err(Cause::NoMatch),
                Err(error) => return Err(Cause::Logic(error)),
            },
            // Unfolding a tactical on no goals could go on for ever, and give nothing but `⟨⟩`.
            Expression::Empty | Expression::All(_) | Expression::Repeat(_) if goals.is_empty() => {
                self.now.focus = Focus::Value(Hiproof::empty(), List::new());
                return Ok(Move::Refocused);
            }
            Expression::Empty => return Err(arity(0)),
            Expression::Label(label, body) => {
                only()?;
                self.now.enter(Frame::Label(label.clone()), goals, body);
                Rule::Enter
            }
            Expression::Sequence(first, second) => {
                self.now.enter(Frame::Before(second.clone()), goals, first);
                return Ok(Move::Refocused);
            }
            Expression::Call(name) => {
                let body = program.get(name).ok_or_else(|| Cause::Undefined(name.clone()))?;
                self.now.enter(Frame::Call(name.clone()), goals, body);
                Rule::Def
            }
            Expression::Alternation(first, second) => self.alternate(goals, first, second),
            Expression::Repeat(body) => {
                self.alternate(goals, body, &self.all_id.clone());
                self.now.frames.push_front_mut(Frame::Before(tactic.clone()));
                Rule::Alt
            }
            Expression::Tensor(left, right) => {
                let sizes = self.tensor_sizes(goals.len(), left, right)?;
                self.divide(goals, tactic, [left, right], sizes, tried)?
            }
            Expression::All(body) => {
                let sizes = match self.arity(body) {
                    Some(0) => return Err(arity(0)),
                    Some(size) => size..=size,
                    None if self.settings.semantics == Semantics::Deterministic => 1..=1,
                    None => 1..=goals.len(),
                };
                self.divide(goals, tactic, [body, tactic], sizes, tried)?
            }
        };
        Ok(Move::Reduced(rule))
    }

    /// Whether `tactic` fits `goals`, and they are all solved already. Identities keep such goals in their places.
    fn is_needless(&mut self, goals: &Goals<L>, tactic: &TacticOf<L>) -> bool {
        if goals.is_empty() || matches!(tactic.view(), Expression::Id | Expression::AllId) {
            return false;
        }
        let solved = goals
            .iter()
            .take_while(|goal| self.settings.logic.is_solved(&self.now.state, goal))
            .count();
        self.charge(solved);
        solved == goals.len() && self.arity(tactic).is_none_or(|arity| arity == solved)
    }

    fn pass(&mut self, goals: &Goals<L>, rule: Rule) -> Rule {
        self.charge(goals.len());
        self.now.focus =
            Focus::Value(Hiproof::tensor_of(vec![Hiproof::id(); goals.len()]), goals.clone());
        rule
    }

    fn alternate(&mut self, goals: &Goals<L>, first: &TacticOf<L>, second: &TacticOf<L>) -> Rule {
        let mut other = self.now.with(Focus::run(goals, second));
        other.frames.push_front_mut(Frame::Second);
        self.now.enter(
            Frame::First(goals.clone(), second.clone(), self.choices.len()),
            goals,
            first,
        );
        self.choices.push(other);
        Rule::Alt
    }

    /// How many of `total` goals the left of a tensor may take. A tactic with an arity fails on any other number.
    fn tensor_sizes(
        &mut self,
        total: usize,
        left: &TacticOf<L>,
        right: &TacticOf<L>,
    ) -> Result<RangeInclusive<usize>, Cause<L::Error>> {
        match (self.arity(left), self.arity(right)) {
            (Some(left), Some(right)) if left.saturating_add(right) != total => {
                Err(Cause::Arity { expected: left.saturating_add(right), found: total })
            }
            (Some(left), _) => Ok(left..=left),
            (None, _) if self.settings.semantics == Semantics::Deterministic => {
                Err(Cause::UnknownArity)
            }
            (None, Some(right)) => {
                total.checked_sub(right).map(|left| left..=left).ok_or(Cause::NoSplit)
            }
            (None, None) => Ok(0..=total),
        }
    }

    /// Takes the smallest of `sizes` that is not yet `tried`, and leaves a choice point for the others.
    fn divide(
        &mut self,
        goals: &Goals<L>,
        whole: &TacticOf<L>,
        [left, right]: [&TacticOf<L>; 2],
        sizes: RangeInclusive<usize>,
        tried: usize,
    ) -> Result<Rule, Cause<L::Error>> {
        let size = sizes.start() + tried;
        if size > goals.len() {
            return Err(Cause::NoSplit);
        }
        if size < *sizes.end() {
            let again =
                Focus::Run { goals: goals.clone(), tactic: whole.clone(), tried: tried + 1 };
            self.choices.push(self.now.with(again));
        }
        self.charge(size);
        let (first, rest) = split(goals, size);
        self.now.enter(Frame::Left(rest, right.clone()), &first, left);
        Ok(Rule::Split)
    }

    /// Hands the value in focus to the frame around it.
    fn leave(&mut self) -> Move {
        let frames = self.now.frames.clone();
        let Focus::Value(proof, goals) = &self.now.focus else { return Move::Refocused };
        let (proof, goals) = (proof.clone(), goals.clone());
        let Some(frame) = frames.first() else { return self.finish() };
        self.now.frames.drop_first_mut();
        match frame {
            Frame::Call(_) => {}
            Frame::Before(next) => self.now.enter(Frame::After(proof), &goals, next),
            Frame::After(first) => self.now.focus = Focus::Value(first.clone().then(proof), goals),
            Frame::Left(rest, right) => self.now.enter(Frame::Right(proof, goals), rest, right),
            Frame::Right(left, first) => {
                self.charge(first.len());
                self.now.focus = Focus::Value(left.clone().tensor(proof), join(first, goals));
                return Move::Reduced(Rule::Join);
            }
            Frame::Label(label) => {
                self.now.focus = Focus::Value(Hiproof::label(label.clone(), proof), goals);
                return Move::Reduced(Rule::Exit);
            }
            Frame::First(_, _, choices) => {
                if self.settings.semantics == Semantics::Deterministic {
                    self.choices.truncate(*choices);
                }
                return Move::Reduced(Rule::SelectLeft);
            }
            Frame::Second => return Move::Reduced(Rule::SelectRight),
        }
        Move::Refocused
    }

    /// Ends the wires of the remaining goals that are solved, so that a result lists open goals only.
    fn finish(&mut self) -> Move {
        let Focus::Value(proof, goals) = &self.now.focus else { return Move::Refocused };
        let (proof, goals) = (proof.clone(), goals.clone());
        self.charge(goals.len());
        let solved: Vec<_> =
            goals.iter().map(|goal| self.settings.logic.is_solved(&self.now.state, goal)).collect();
        if !solved.contains(&true) {
            return Move::Finished;
        }
        let ends =
            solved.iter().map(|solved| if *solved { Hiproof::solved() } else { Hiproof::id() });
        let open =
            goals.iter().zip(&solved).filter(|(_, solved)| !**solved).map(|(goal, _)| goal.clone());
        self.now.focus = Focus::Value(proof.then(Hiproof::tensor_of(ends)), open.collect());
        Move::Reduced(Rule::Solved)
    }
}
