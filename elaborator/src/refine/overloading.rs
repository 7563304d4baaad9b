//! Overloading, and the order in which a term is attempted.
//!
//! A term is first elaborated with the preferred reading of every symbol. If that fails, each
//! symbol keeps just the readings that can have the type expected of it. Where several are left it
//! is replaced by a metavariable, and the term is elaborated again with each in turn. A wrong
//! choice fails as soon as the operands are looked at, so the attempts are about as many as the
//! readings of all the symbols together, not as their product. All of this is done without
//! coercions first.
//!
//! Symbols that share their list of readings are one name, written several times. They are first
//! given one reading for all, and each its own only if that fails.

use super::{Expected, Typed};
use crate::engine::{Effort, Engine};
use crate::expr::{Case, Form, Overloaded};
use crate::machine::is_rigid;
use crate::readings::Readings;
use crate::unify::heads_differ;
use crate::{Context, Error, Expr, Fault, Result, State, Unfold, limits};

/// `reading` with metavariables for the operands.
fn outline(reading: &Expr, operands: &[Expr]) -> Expr {
    let inner = |part: &Expr| outline(part, operands);
    match reading.form() {
        Form::Dots => reading.clone(),
        _ if operands.iter().any(|operand| operand.address() == reading.address()) => Expr::hole(),
        Form::App(head, arguments) => inner(head).apply(arguments.iter().map(inner)),
        Form::Match(case) => {
            let Case { inductive, scrutinee, branches, .. } = &**case;
            Expr::case(
                inductive.clone(),
                inner(scrutinee),
                None,
                branches.iter().map(|_| Expr::hole()).collect(),
            )
        }
        _ => reading.clone(),
    }
}

/// Whether no solution of the metavariables in it could put `error` right.
fn is_certain(error: &Error) -> bool {
    let Some(state) = &error.0.state else { return true };
    let role = |role| {
        error
            .0
            .terms
            .iter()
            .find(|(known, _)| *known == role)
            .map(|(_, term)| state.instantiate(term))
    };
    let reduced = |role_name| {
        role(role_name).and_then(|term| state.whnf(&error.0.context, &term, Unfold::All).ok())
    };
    let rigid = |term| is_rigid(&error.0.context, term);
    match (error.fault(), &reduced("its type"), &reduced("expected")) {
        (Fault::UnknownName | Fault::Dots | Fault::NoReading, ..) => true,
        (_, Some(found), Some(expected)) => {
            !found.has_metas() && !expected.has_metas()
                || rigid(found) && rigid(expected) && heads_differ(found, expected)
        }
        (_, Some(found), None) => rigid(found),
        _ => false,
    }
}

impl Engine {
    //  r is a reading of the symbol o    Γ ⊢ r es ⇐ B ⇝ t
    // ────────────────────────────────────────────────────
    //                   Γ ⊢ o es ⇐ B ⇝ t
    /// The reading of a symbol that is applied to `arguments`, or nothing if it is still open.
    pub(super) fn reading<'e>(
        &mut self,
        context: &Context,
        node: &Expr,
        symbol: &'e Overloaded,
        arguments: &[&Expr],
        expected: &Expected,
    ) -> Result<Option<&'e Expr>> {
        self.readings.met = true;
        let name = if symbol.is_name && !self.readings.apart {
            symbol.readings.first().map(Expr::address)
        } else {
            None
        };
        if let Some(name) = name {
            self.readings.repeated |=
                *self.readings.first.entry(name).or_insert(node.address()) != node.address();
        }
        let chosen = if self.readings.searching {
            self.readings.chosen.get(&name.unwrap_or(node.address()))
        } else {
            Some(&0)
        };
        if let Some(reading) = chosen.and_then(|at| symbol.readings.get(*at)) {
            return Ok(Some(reading));
        }
        if let Some(name) = name {
            self.readings.leave_open(name, (0..symbol.readings.len()).collect());
            return Ok(None);
        }
        let mut possible = Vec::new();
        for (at, reading) in symbol.readings.iter().enumerate() {
            let blanks = arguments.iter().map(|argument| {
                if matches!(argument.form(), Form::Dots) { Expr::dots() } else { Expr::hole() }
            });
            let (before, outline) =
                (self.snapshot(), outline(reading, &symbol.operands).apply(blanks));
            let outcome = self.recover(|engine| engine.refine(context, &outline, expected))?;
            self.restore(before);
            possible.extend(outcome.err().is_none_or(|error| !is_certain(&error)).then_some(at));
        }
        match (possible.as_slice(), expected) {
            ([], Expected::Of(ty)) => Err(self
                .error(Fault::NoReading, context)
                .about(&symbol.symbol)
                .with("expected", ty)),
            ([], _) => Err(self.error(Fault::NoReading, context).about(&symbol.symbol)),
            ([only], _) => Ok(Some(&symbol.readings[*only])),
            _ => {
                let all = (self.readings.guesses > 0).then(|| (0..symbol.readings.len()).collect());
                self.readings.leave_open(node.address(), all.unwrap_or(possible));
                Ok(None)
            }
        }
    }

    /// What stands for a symbol that is still open.
    pub(super) fn placeholder(&mut self, context: &Context, expected: &Expected) -> Result<Typed> {
        let expected = if let Expected::Of(_) | Expected::Type = expected {
            expected
        } else {
            &Expected::Anything
        };
        self.refine_hole(context, None, expected)
    }
}

/// The attempts at one term.
struct Search<'s, W> {
    state: &'s State,
    work: W,
    size: u32,
    attempts_left: u32,
    wanted: [bool; 2],
    apart: bool,
    /// Whether reading names apart could make a difference.
    worth_reading_apart: bool,
    /// The failure that got furthest into the term.
    best: Option<Error>,
}

impl State {
    /// Runs `work`, which refines `exprs`, with more and more effort until it succeeds.
    pub(crate) fn search<'e, T>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        work: impl Fn(&mut Engine) -> Result<T>,
    ) -> Result<T> {
        let (size, overloads) = exprs.into_iter().fold((0u32, 0u32), |(size, overloads), expr| {
            (size.saturating_add(expr.size()), overloads.saturating_add(expr.overloads()))
        });
        let mut search = Search {
            state: self,
            work,
            size,
            attempts_left: 0,
            wanted: [false; 2],
            apart: false,
            worth_reading_apart: false,
            best: None,
        };
        let efforts = [Effort::Plain, Effort::Coercions, Effort::Everything];
        for (apart, effort) in
            [false, true].into_iter().flat_map(|apart| efforts.map(|effort| (apart, effort)))
        {
            search.apart = apart;
            if (!apart || search.worth_reading_apart)
                && (effort == Effort::Plain
                    || search.wanted[usize::from(effort == Effort::Everything)])
            {
                search.attempts_left =
                    limits::READINGS.0.saturating_add(limits::READINGS.1.saturating_mul(overloads));
                if let Some((state, result)) = search.with_effort(effort)? {
                    *self = state;
                    return Ok(result);
                }
            }
        }
        match search.best {
            Some(error) if search.attempts_left > 0 || is_certain(&error) => Err(error),
            _ => Err(Error::from(Fault::Limit).because("the term has too many readings")),
        }
    }
}

impl<T, W: Fn(&mut Engine) -> Result<T>> Search<'_, W> {
    fn with_effort(&mut self, effort: Effort) -> Result<Option<(State, T)>> {
        let mut pending = vec![Readings::default()];
        while self.attempts_left > 0
            && let Some(readings) = pending.pop()
        {
            self.attempts_left -= 1;
            let mut engine = Engine::new(self.state.clone(), self.size);
            (engine.effort, engine.readings) = (effort, Readings { apart: self.apart, ..readings });
            let outcome = (self.work)(&mut engine);
            let Readings { searching, chosen, open, met, repeated, first, misplaced, .. } =
                engine.readings;
            self.worth_reading_apart |= repeated || first.len() > 1;
            self.wanted = [0, 1].map(|at| self.wanted[at] || engine.wanted[at]);
            let open = match outcome {
                Ok(result) if open.is_none() => return Ok(Some((engine.state, result))),
                Ok(_) => open,
                Err(error) if error.is_limit() => return Err(error),
                Err(error) if open.is_some() && (misplaced || !is_certain(&error)) => open,
                Err(error) => {
                    let reach = |error: &Error| error.span().map(|span| span.end);
                    let further = |best: &Error| {
                        reach(&error) > reach(best) || reach(&error) == reach(best) && !searching
                    };
                    if self.best.as_ref().is_none_or(further) {
                        self.best = Some(error);
                    }
                    None
                }
            };
            if met && !searching {
                pending.push(Readings { searching: true, ..Readings::default() });
            }
            for (symbol, reading) in
                open.iter().flat_map(|(symbol, all)| all.iter().rev().map(move |at| (*symbol, *at)))
            {
                let mut chosen = chosen.clone();
                chosen.insert(symbol, reading);
                pending.push(Readings { searching: true, chosen, met, ..Readings::default() });
            }
        }
        Ok(None)
    }
}
