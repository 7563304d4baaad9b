//! Parameters that a fixpoint passes on unchanged, taken out of it:
//!
//! ```text
//! fix f (xs : As) : B := t[f xs]    becomes    λ xs : As, fix g : B := t[g]
//! ```
//!
//! The two compute alike on all arguments. The guard condition walks the second, where it can
//! substitute for `xs`, and so sees what `map` calls its function on.

use crate::{Fix, Function, Index, Kind, Term};

/// How many nodes are rewritten at most. A larger fixpoint is left as it is.
const NODES: u32 = 1 << 16;

/// `term`, which is under `f`, `count` parameters and `under` more binders, with `g` in place of
/// `f xs` and bound after the parameters. There is none if `f` is used in any other way.
fn rebind(term: &Term, count: u32, under: u32, nodes: &mut u32) -> Option<Term> {
    if term.binders_needed() <= under {
        return Some(term.clone());
    }
    *nodes = nodes.checked_sub(1)?;
    let is = |term: &Term, index| matches!(term.kind(), Kind::Var(Index(own)) if *own == index);
    term.descend(|| match term.kind() {
        Kind::Var(Index(index)) => (*index < under + count).then(|| Term::var(index + 1)),
        Kind::App(head, arguments) if is(head, under + count) => {
            let (given, rest) = arguments.split_at_checked(count as usize)?;
            given.iter().rev().zip(under..).all(|(own, index)| is(own, index)).then_some(())?;
            let rest = rest.iter().map(|own| rebind(own, count, under, nodes));
            Some(Term::var(under).apply(rest.collect::<Option<Vec<_>>>()?))
        }
        kind => {
            let mut whole = true;
            let kind = kind.map_children(|child, binders| {
                let new = rebind(child, count, under + binders, nodes);
                whole &= new.is_some();
                new.unwrap_or_else(|| child.clone())
            });
            whole.then(|| Term::new(kind))
        }
    })
}

/// The closed fixpoint `term` with as many parameters outside as can be, if there is any.
pub(crate) fn hoisted(term: &Term) -> Option<Term> {
    let Kind::Fix(fix) = term.kind() else { return None };
    let [Function { name, ty, body, decreasing: Some(decreasing) }] = &*fix.functions else {
        return None;
    };
    let (mut ty, mut body, mut parameters, mut best) = (ty, body, Vec::new(), None);
    let mut nodes = NODES;
    while let (Kind::Product(own, domain, rest), Kind::Lambda(_, _, inner), true) =
        (ty.kind(), body.kind(), parameters.len() < *decreasing)
        && let Some(new) = rebind(inner, parameters.len() as u32 + 1, 0, &mut nodes)
    {
        parameters.push((own, domain));
        (ty, body, best) = (rest, inner, Some(new));
    }
    let function = Function {
        name: name.clone(),
        ty: ty.clone(),
        body: best?,
        decreasing: Some(decreasing - parameters.len()),
    };
    let fix = Term::new(Kind::Fix(Box::new(Fix { functions: [function].into(), selected: 0 })));
    Some(
        parameters
            .into_iter()
            .rfold(fix, |inner, (name, domain)| Term::lambda(name.clone(), domain.clone(), inner)),
    )
}
