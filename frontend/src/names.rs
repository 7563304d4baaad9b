//! The names of globals. In the kernel they are `module/path.name`.

use plumbago_kernel::{Kind, Name, Term};

pub(crate) fn full_name(global: &Term) -> Option<&Name> {
    match global.kind() {
        Kind::Constant(constant, _) => Some(constant.name()),
        Kind::Inductive(inductive, _) => Some(inductive.name()),
        Kind::Constructor(constructor, _) => Some(constructor.name()),
        _ => None,
    }
}

/// The module and the name within it.
pub(crate) fn split(full: &Name) -> (&str, &str) {
    full.as_str().rsplit_once('.').unwrap_or(("", full.as_str()))
}

pub(crate) fn short(full: &Name) -> &str {
    split(full).1
}

/// The candidate that `name` is most likely a misspelling of, as advice.
pub(crate) fn nearest<'c>(name: &str, candidates: impl Iterator<Item = &'c str>) -> Option<String> {
    let allowed = (name.len() / 3).clamp(1, 3);
    let close = candidates.filter(|candidate| {
        candidate.len().abs_diff(name.len()) <= allowed
            && candidate.len() < 256
            && !candidate.is_empty()
    });
    let distance = |candidate: &str| {
        if candidate.eq_ignore_ascii_case(name) {
            0
        } else {
            strsim::damerau_levenshtein(candidate, name)
        }
    };
    let (_, best) = close
        .map(|candidate| (distance(candidate), candidate))
        .filter(|(far, _)| *far <= allowed && *far < name.len())
        .min()?;
    Some(format!("did you mean `{best}`?"))
}
