//! Queries: the answers to a goal, each with its substitution, derivation and certificate.

use std::sync::Arc;

use crate::certificate::Certifier;
use crate::search::Solution;
use crate::search::program::Goal;
use crate::{Certificate, Derivation, Error, Fault, History, Result, Source};

/// The name that errors give to the text of a goal.
pub(crate) const SOURCE: &str = "<goal>";

/// How a query is run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QueryOptions {
    /// How many answers are enough. The default is 20.
    pub answers: usize,
    /// Whether to record the history of the search.
    pub history: bool,
}

impl Default for QueryOptions {
    fn default() -> QueryOptions {
        QueryOptions { answers: 20, history: false }
    }
}

/// One way in which a goal holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Each named variable of the goal that it binds, with the text of its value.
    pub substitution: Vec<(String, String)>,
    /// How the goal follows.
    pub derivation: Derivation,
    /// A proof of the goal under the substitution, for all values of the variables left open.
    pub certificate: Certificate,
}

/// Why there are no more answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum End {
    /// There is none at all, and this proves it.
    Refuted(Certificate),
    /// The search found no more.
    Exhausted,
    /// There were as many as were asked for.
    Enough,
    /// The search or a certificate was stopped, as by a limit.
    Stopped(Error),
}

/// What a query found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answers {
    /// The text of the goal.
    pub goal: String,
    /// The answers, in the order of a depth-first search.
    pub answers: Vec<Answer>,
    /// Why there are no more.
    pub end: End,
    /// What the search printed.
    pub output: String,
    /// The history of the search, if it was asked for.
    pub history: Option<History>,
}

impl Answers {
    /// The answers as plain text.
    pub fn to_text(&self) -> String {
        crate::draw::answers::text(self)
    }

    /// The answers as one JSON object.
    pub fn to_json(&self) -> String {
        crate::draw::answers::json(self)
    }

    /// The answers as one picture.
    pub fn to_svg(&self) -> String {
        crate::draw::derivation::svg(self)
    }

    /// The answers as a LaTeX document that needs only `amsmath` and `graphicx`.
    pub fn to_latex(&self) -> String {
        crate::draw::answers::latex(self)
    }
}

pub(crate) fn run(
    certifier: &mut Certifier,
    goal: &Goal,
    source: &Arc<Source>,
    options: &QueryOptions,
) -> Answers {
    let (mut solutions, mut held, memory) = (Vec::new(), 0, certifier.engine.limits.memory);
    let (ended, output, history) =
        certifier.engine.observed(options.history, |engine| match options.answers {
            0 => Ok(()),
            wanted => engine.solve(goal, |solution| {
                held += size_of_val(&solution.steps[..]) + size_of::<Answer>();
                solutions.push(solution);
                solutions.len() < wanted && held <= memory
            }),
        });
    let mut answers = Vec::new();
    let certified = solutions.iter().try_for_each(|solution| {
        let answer = answer(certifier, goal, solution)?;
        held += answer.derivation.bytes();
        answers.push(answer);
        match held <= memory {
            true => Ok(()),
            false => Err(Fault::Limit
                .because(format!("the answers take more than the limit of {memory} bytes"))),
        }
    });
    let end = certified.and(ended).and_then(|()| match answers.len() {
        count if count >= options.answers => Ok(End::Enough),
        0 => certifier.certify("no_answer", goal, None).map(End::Refuted),
        _ => Ok(End::Exhausted),
    });
    let end =
        end.unwrap_or_else(|error| End::Stopped(error.or_at(&source.at(0..source.text.len()))));
    Answers { goal: source.text.trim().into(), answers, end, output, history }
}

fn answer(certifier: &mut Certifier, goal: &Goal, solution: &Solution) -> Result<Answer> {
    let certificate = certifier.certify("answer", goal, Some(solution))?;
    let (substitution, derivation) =
        crate::derivation::replay(&mut certifier.engine, goal, solution);
    Ok(Answer { substitution, derivation, certificate })
}
