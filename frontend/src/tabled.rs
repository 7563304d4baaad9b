//! The tactic `tabled`: it proves or refutes an atom by tabled search.

use plumbago_elaborator::{Fault, Goal, Result, State};
use plumbago_kernel::Sort;
use plumbago_logic::{self as logic, Target};
use plumbago_tactics::{Library, Tactic};

const FAILED: Fault = Fault::Other("tactic.tabled", "tabled search does not prove the goal");
const LIMIT: Fault = Fault::OtherLimit("limit.tabled", "tabled search was stopped");

pub(crate) struct Tabled;

impl Tactic for Tabled {
    fn on_goal(&self, state: &mut State, goal: &Goal, _: &Library) -> Result<()> {
        let mut target = Target::new(state.signature().checker().clone(), Sort::Prop);
        target.qualifier = "tabled.".into();
        match logic::tactic::prove(&target, &goal.context, &state.instantiate(&goal.ty)) {
            Ok(proof) => state.refine(goal.id, &proof.term.into(), None),
            Err(error) => {
                let fault = if error.fault() == logic::Fault::Limit { LIMIT } else { FAILED };
                Err(fault.at(state, &goal.context).because(error.to_string()))
            }
        }
    }
}
