//! The parameters of each method. One that is misspelt is an error, and is not passed over.

use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::failure::{Failure, Result};

/// The number of a scope or a state.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(transparent)]
pub struct Handle(pub u64);

/// The `scope`, `state` and `goal` that say where a term is read.
pub type Where = (Option<Handle>, Option<Handle>, Option<u32>);

/// Reads an object. An error names the member at fault, after `prefix`.
pub fn read<T: DeserializeOwned>(prefix: &str, given: Value) -> Result<T> {
    if !given.is_object() {
        return Err(Failure::parameters(format!("{prefix}: expected an object")));
    }
    serde_path_to_error::deserialize(given).map_err(|error| match prefix {
        "" => Failure::parameters(error),
        _ => Failure::parameters(format!("{prefix}.{error}")),
    })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Load {
    pub path: Option<PathBuf>,
    pub text: Option<String>,
    #[serde(default)]
    pub include: Vec<PathBuf>,
    #[serde(default)]
    pub skip_proofs: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Extend {
    pub scope: Handle,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Infer {
    pub scope: Option<Handle>,
    pub state: Option<Handle>,
    pub goal: Option<u32>,
    pub term: String,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Strategy {
    Whnf,
    #[default]
    Normal,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reduce {
    pub scope: Option<Handle>,
    pub state: Option<Handle>,
    pub goal: Option<u32>,
    pub term: String,
    #[serde(default)]
    pub strategy: Strategy,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Elaborate {
    pub scope: Option<Handle>,
    pub state: Option<Handle>,
    pub goal: Option<u32>,
    pub term: String,
    #[serde(rename = "type")]
    pub ty: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Start {
    pub scope: Handle,
    pub statement: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub state: Handle,
    pub tactic: String,
    pub goal: Option<u32>,
    /// Whether the goals are printed.
    pub goals: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Goals {
    pub state: Handle,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Finish {
    pub state: Handle,
    pub name: Option<String>,
    #[serde(default)]
    pub keep: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Release {
    pub states: Vec<Handle>,
    pub scopes: Vec<Handle>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Status {}
