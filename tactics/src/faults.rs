//! The ways in which a tactic fails, beside those of the elaborator.

use plumbago_elaborator::Fault::{self, Other};

pub const FOCUS: Fault = Other("tactic.focus", "the goals in focus do not allow this");
pub const PATTERN: Fault =
    Other("tactic.pattern", "the pattern does not have the shape of the term");
pub const INTRO: Fault = Other("tactic.intro", "the goal has nothing to introduce");
pub const CONSTRUCTOR: Fault = Other("tactic.constructor", "the goal has no such constructor");
pub const ASSUMPTION: Fault = Other("tactic.assumption", "no hypothesis proves the goal");
/// The fault of a tactic whose induction principle or lemma is not in scope.
pub const MISSING_PRINCIPLE: Fault =
    Other("tactic.principle", "the principle that this tactic uses is not declared");
pub const AUTOMATION: Fault = Other("tactic.automation", "automation finds no proof");
pub const STUCK: Fault = Other("tactic.stuck", "the tactic is stuck");
pub const UNFINISHED: Fault = Other("proof.unfinished", "the proof leaves a goal");
pub const BUDGET: Fault = Fault::OtherLimit("limit.tactic", "the tactic takes too many steps");
