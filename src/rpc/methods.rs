//! The methods, and the scopes and states that a client holds by number.
//!
//! A method only reads what is held. What it makes is stored once the request has succeeded within
//! its budget, so a failure changes nothing.

use std::path::{Path, PathBuf};

use crate::batch::Assumptions;
use plumbago_elaborator::{Context, Expected};
use plumbago_frontend::{Attempt, File, Scope, Setting};
use plumbago_kernel::{MetaId, Reduction};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::budget::{self, Budget, Limits, Overrides};
use super::failure::{Failure, Result};
use super::parameters::{self as given, Handle, Strategy, Where, read};
use super::printing::Printing;
use super::protocol::Parameters;

/// The module of what is declared by `extend` and `finish`, and of a text with no path.
const MODULE: &str = "input";

pub struct Server {
    include_paths: Vec<PathBuf>,
    defaults: Limits,
    budget: Budget,
    scopes: FxHashMap<Handle, Scope>,
    states: FxHashMap<Handle, Attempt>,
    /// The number of the next scope or state. None is used twice.
    next: Handle,
}

/// A result, and what is to be stored under the next number.
enum Reply {
    Plain(Value),
    Scope(Value, Box<Scope>),
    State(Value, Box<Attempt>),
}

pub fn require_folders(folders: &[PathBuf]) -> std::result::Result<(), String> {
    let missing = folders.iter().find(|folder| !folder.is_dir());
    missing.map_or(Ok(()), |folder| Err(format!("{}: there is no such folder", folder.display())))
}

impl Server {
    pub fn new(include_paths: Vec<PathBuf>, defaults: Limits) -> Server {
        let (budget, (scopes, states)) = (Budget::new(defaults), Default::default());
        Server { include_paths, defaults, budget, scopes, states, next: Handle(1) }
    }

    pub fn call(&mut self, method: &str, mut parameters: Parameters) -> Result<Value> {
        let overrides = parameters.remove("budget").filter(|budget| !budget.is_null());
        let overrides: Option<Overrides> =
            overrides.map(|budget| read("budget", budget)).transpose()?;
        let is_metered = overrides.is_some();
        self.budget.renew(self.defaults.with(overrides.unwrap_or_default())?);
        let outcome = self.dispatch(method, Value::Object(parameters));
        let reply = self.budget.vouch(outcome)?;
        let mut result = self.store(reply);
        if is_metered {
            let (steps, time) = self.budget.spent();
            result["spent"] = json!({ "steps": steps, "seconds": time.as_secs_f64() });
        }
        Ok(result)
    }

    fn dispatch(&mut self, method: &str, parameters: Value) -> Result<Reply> {
        match method {
            "load" => self.load(read("", parameters)?),
            "extend" => self.extend(read("", parameters)?),
            "infer" => self.infer(read("", parameters)?),
            "reduce" => self.reduce(read("", parameters)?),
            "elaborate" => self.elaborate(read("", parameters)?),
            "start" => self.start(read("", parameters)?),
            "run" => self.run(read("", parameters)?),
            "goals" => self.goals(read("", parameters)?),
            "finish" => self.finish(read("", parameters)?),
            "release" => Ok(self.release(read("", parameters)?)),
            "status" => Ok(self.status(read("", parameters)?)),
            _ => Err(Failure::method(method)),
        }
    }

    fn store(&mut self, reply: Reply) -> Value {
        let result = match reply {
            Reply::Plain(result) => return result,
            Reply::Scope(result, scope) => {
                self.scopes.insert(self.next, *scope);
                result
            }
            Reply::State(result, attempt) => {
                self.states.insert(self.next, *attempt);
                result
            }
        };
        self.next.0 += 1;
        result
    }

    fn scope(&self, id: Handle) -> Result<&Scope> {
        self.scopes.get(&id).ok_or_else(|| Failure::unknown("scope", id.0))
    }

    fn state(&self, id: Handle) -> Result<&Attempt> {
        self.states.get(&id).ok_or_else(|| Failure::unknown("state", id.0))
    }

    fn setting(&self, place: Where) -> Result<Setting<'_>> {
        match place {
            (Some(scope), None, None) => Ok(Setting::new(self.scope(scope)?)),
            (None, Some(state), goal) => {
                let attempt = self.state(state)?;
                let goal = goal.map(MetaId).or_else(|| attempt.proof().focused().first().copied());
                let goal = goal.ok_or_else(|| Failure::unknown("goal", "in focus"))?;
                attempt.setting(goal).ok_or_else(|| Failure::unknown("goal", goal.0))
            }
            _ => Err(Failure::parameters("give either `scope`, or `state` and perhaps `goal`")),
        }
    }

    fn printing<'p>(&'p self, scope: &'p Scope) -> Printing<'p> {
        Printing { scope, budget: &self.budget }
    }

    fn new_scope(&self, file: File) -> Reply {
        let written = file.declarations.iter().filter(|declaration| !declaration.is_generated());
        let names: Vec<&str> = written.map(|declaration| declaration.name.as_str()).collect();
        let warnings: Vec<Value> = file.warnings.iter().map(Failure::warning).collect();
        let result = json!({ "scope": self.next, "declarations": names, "warnings": warnings });
        Reply::Scope(result, Box::new(file.scope))
    }

    fn new_state(&self, attempt: Attempt, with_goals: bool) -> Reply {
        let mut result =
            json!({ "state": self.next, "open": attempt.proof().state().goal_count() });
        if with_goals {
            result["goals"] = self.printing(attempt.scope()).goals(&attempt);
        }
        Reply::State(result, Box::new(attempt))
    }

    fn load(&self, given::Load { path, text, include, skip_proofs }: given::Load) -> Result<Reply> {
        if path.is_none() && text.is_none() {
            return Err(Failure::parameters("give `path`, `text` or both"));
        }
        require_folders(&include).map_err(Failure::parameters)?;
        let mut options = crate::library::options();
        options.include_paths = [include, self.include_paths.clone()].concat();
        options.skip_proofs = skip_proofs;
        let path = path.unwrap_or_else(|| Path::new(MODULE).with_extension("ma"));
        let loaded = Scope::load(&path, text.as_deref(), &options, self.budget.interrupt());
        Ok(self.new_scope(loaded.map_err(|error| Failure::from(&error))?))
    }

    fn extend(&self, given::Extend { scope, text }: given::Extend) -> Result<Reply> {
        Ok(self
            .new_scope(self.scope(scope)?.declare(MODULE, &text).map_err(Failure::within("text"))?))
    }

    fn infer(&self, given::Infer { scope, state, goal, term }: given::Infer) -> Result<Reply> {
        let mut setting = self.setting((scope, state, goal))?;
        let typed = setting.infer(&term).map_err(Failure::within("term"))?;
        Ok(Reply::Plain(self.printing(setting.scope()).typed(setting.context(), &typed)))
    }

    fn reduce(&self, given: given::Reduce) -> Result<Reply> {
        let mut setting = self.setting((given.scope, given.state, given.goal))?;
        let reduction = match given.strategy {
            Strategy::Whnf => Reduction::Head,
            Strategy::Normal => Reduction::Full,
        };
        let typed = setting.reduce(&given.term, reduction).map_err(Failure::within("term"))?;
        Ok(Reply::Plain(self.printing(setting.scope()).typed(setting.context(), &typed)))
    }

    fn elaborate(&self, given: given::Elaborate) -> Result<Reply> {
        let mut setting = self.setting((given.scope, given.state, given.goal))?;
        let expected = match given.ty {
            Some(ty) => Expected::Of(setting.ty(&ty).map_err(Failure::within("type"))?),
            None => Expected::Anything,
        };
        let (scope, context) = (setting.scope(), setting.context().clone());
        let partial = setting.elaborate(&given.term, &expected).map_err(Failure::within("term"))?;
        Ok(Reply::Plain(self.printing(scope).partial(&context, partial)))
    }

    fn start(&self, given::Start { scope, statement }: given::Start) -> Result<Reply> {
        let attempt = Attempt::new(self.scope(scope)?, &statement);
        Ok(self.new_state(attempt.map_err(Failure::within("statement"))?, true))
    }

    fn run(&self, given::Run { state, tactic, goal, goals }: given::Run) -> Result<Reply> {
        let attempt = self.state(state)?;
        let next = match goal {
            Some(goal) => attempt.run_on(MetaId(goal), &tactic),
            None => attempt.run(&tactic),
        };
        Ok(self.new_state(next.map_err(Failure::within("tactic"))?, goals.unwrap_or(true)))
    }

    fn goals(&self, given::Goals { state }: given::Goals) -> Result<Reply> {
        let attempt = self.state(state)?;
        let goals = self.printing(attempt.scope()).goals(attempt);
        Ok(Reply::Plain(json!({ "open": attempt.proof().state().goal_count(), "goals": goals })))
    }

    fn finish(&self, given::Finish { state, name, keep }: given::Finish) -> Result<Reply> {
        let theorem = self.state(state)?.finish(MODULE, name.as_deref());
        let theorem = theorem.map_err(Failure::within("script"))?;
        let (constant, printing) = (&theorem.constant, self.printing(&theorem.scope));
        let rests_on = Assumptions::of([constant.clone().into()])
            .map_err(|error| Failure::from(&theorem.scope.explain(&error.into())))?;
        let axioms: Vec<_> =
            rests_on.axioms.iter().map(|axiom| axiom.global.name().as_str()).collect();
        let print = |term| printing.term(&Context::default(), term);
        let mut result = json!({
            "verdict": "accepted",
            "name": constant.name().as_str(),
            "type": print(constant.ty()),
            "term": constant.definition().map(print),
            "axioms": axioms,
            "trusted": rests_on.trusted,
            "script": theorem.script,
        });
        if !keep {
            return Ok(Reply::Plain(result));
        }
        result["scope"] = json!(self.next);
        Ok(Reply::Scope(result, Box::new(theorem.scope)))
    }

    fn release(&mut self, given::Release { states, scopes }: given::Release) -> Reply {
        let states = states.iter().filter_map(|id| self.states.remove(id)).count();
        let scopes = scopes.iter().filter_map(|id| self.scopes.remove(id)).count();
        Reply::Plain(json!({ "released": states + scopes }))
    }

    fn status(&self, given::Status {}: given::Status) -> Reply {
        Reply::Plain(json!({
            "version": env!("CARGO_PKG_VERSION"),
            "scopes": self.scopes.len(),
            "states": self.states.len(),
            "resident": budget::resident(),
        }))
    }
}
