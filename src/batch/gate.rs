//! Which assumptions are allowed. A name allows one declaration, never all that are so named.

use plumbago_kernel::Global;
use plumbago_rocq::Workspace;

use super::{Assumptions, Axiom};

type Error = Box<dyn std::error::Error>;

/// The assumptions among `results` that none of `allowed` names in full. The names are looked up in
/// `workspace`, if the results are from Coq's libraries.
///
/// # Errors
/// If a name could mean two declarations.
pub fn denied_axioms<'r>(
    results: impl IntoIterator<Item = &'r Assumptions>,
    allowed: &[String],
    workspace: Option<&Workspace>,
) -> Result<Vec<Axiom>, Error> {
    let all = results.into_iter().flat_map(|found| found.axioms.iter().chain(&found.parameters));
    let mut found: Vec<Axiom> = all.cloned().collect();
    Axiom::sort(&mut found);
    let mut meant = Vec::new();
    for name in allowed {
        meant.extend(meaning(name, &found, workspace)?);
    }
    found.retain(|axiom| !meant.contains(&axiom.global));
    Ok(found)
}

/// What `name` allows: what a Coq text would mean by it, or else the only one of `found` so named.
fn meaning(
    name: &str,
    found: &[Axiom],
    workspace: Option<&Workspace>,
) -> Result<Vec<Global>, Error> {
    let ambiguous =
        || format!("--allow-axiom {name} is ambiguous: two declarations have that name").into();
    let visible = workspace.map_or(Vec::new(), |workspace| workspace.lookup_all(name));
    match visible.as_slice() {
        [] => {}
        [(library, global)] => {
            workspace
                .iter()
                .try_for_each(|workspace| workspace.plan().require_unrivalled(*library, name))?;
            // A field of a sealed module stands for the axiom of the same name that implements it.
            let behind = Assumptions::of([global.clone()])?.axioms.into_iter();
            let behind = behind.filter(|axiom| axiom.chain.len() == 1);
            return Ok(behind.map(|axiom| axiom.global).chain([global.clone()]).collect());
        }
        _ => return Err(ambiguous()),
    }
    let mut named = found.iter().filter(|axiom| axiom.global.name().as_str() == name);
    let (Some(only), None) = (named.next(), named.next()) else {
        let is_absent = found.iter().all(|axiom| axiom.global.name().as_str() != name);
        return if is_absent { Ok(Vec::new()) } else { Err(ambiguous()) };
    };
    // It is hidden in a module, or is a text's. It may not pose as a library of the load path.
    if let Some(plan) = workspace.map(Workspace::plan) {
        let around = plan.libraries().filter(|(_, library)| {
            name.strip_prefix(library.name()).is_some_and(|rest| rest.starts_with('.'))
        });
        around.into_iter().try_for_each(|(library, _)| plan.require_unrivalled(library, name))?;
    }
    Ok(vec![only.global.clone()])
}
