//! Reduction by substitution, as in a textbook, to compare the machine with.

use plumbago_kernel::{Fix, Index, Kind, Term};

/// `term` with each variable that is free `under` some binders replaced.
fn map_free(term: &Term, under: u32, replace: &impl Fn(u32, u32) -> Term) -> Term {
    match term.kind() {
        Kind::Var(Index(index)) if *index >= under => replace(index - under, under),
        kind => {
            Term::new(kind.map_children(|child, binders| map_free(child, under + binders, replace)))
        }
    }
}

fn lift(term: &Term, by: u32) -> Term {
    map_free(term, 0, &|index, under| Term::var(index + under + by))
}

/// `body` with `values`, the outermost first, for its innermost variables.
fn substitute(body: &Term, values: &[Term]) -> Term {
    map_free(body, 0, &|index, under| match values.iter().nth_back(index as usize) {
        Some(value) => lift(value, under),
        None => Term::var(index + under - values.len() as u32),
    })
}

fn spine(term: &Term) -> (&Term, &[Term]) {
    match term.kind() {
        Kind::App(head, arguments) => (head, arguments),
        _ => (term, &[]),
    }
}

/// `None` if `fuel` runs out.
fn whnf(term: &Term, fuel: &mut u32) -> Option<Term> {
    *fuel = fuel.checked_sub(1)?;
    let (head, arguments) = spine(term);
    let mut arguments = arguments.to_vec();
    let reduct = match head.kind() {
        Kind::App(..) => head.clone(),
        Kind::Lambda(_, _, body) if !arguments.is_empty() => {
            substitute(body, &[arguments.remove(0)])
        }
        Kind::Let(_, _, value, body) => substitute(body, std::slice::from_ref(value)),
        Kind::Cast(inner, ..) => inner.clone(),
        Kind::Constant(constant, _) if constant.definition().is_some() => {
            constant.definition()?.clone()
        }
        Kind::Match(case) => {
            let value = whnf(&case.scrutinee, fuel)?;
            let (Kind::Constructor(constructor, _), fields) =
                (spine(&value).0.kind(), spine(&value).1)
            else {
                return Some(term.clone());
            };
            let rank = (0..)
                .find(|rank| case.inductive.constructor(*rank).as_ref() == Some(constructor))?;
            substitute(&case.branches[rank].body, &fields[case.parameters.len()..])
        }
        Kind::Fix(fix) if fix.functions[fix.selected].decreasing? < arguments.len() => {
            let at = fix.functions[fix.selected].decreasing?;
            arguments[at] = whnf(&arguments[at], fuel)?;
            if !matches!(spine(&arguments[at]).0.kind(), Kind::Constructor(..)) {
                return Some(term.clone());
            }
            let member =
                |selected| Term::new(Kind::Fix(Box::new(Fix { selected, ..Fix::clone(fix) })));
            substitute(
                &fix.functions[fix.selected].body,
                &(0..fix.functions.len()).map(member).collect::<Vec<_>>(),
            )
        }
        _ => return Some(term.clone()),
    };
    whnf(&reduct.apply(arguments), fuel)
}

/// The normal form of `term`, unless that takes more than `fuel` steps.
pub fn normalise(term: &Term, fuel: &mut u32) -> Option<Term> {
    let value = whnf(term, fuel)?;
    let kind = value
        .kind()
        .map_children(|child, _| normalise(child, fuel).unwrap_or_else(|| child.clone()));
    (*fuel > 0).then(|| Term::new(kind))
}

/// `term` with every `fun x => f x` made `f`.
pub fn eta_short(term: &Term) -> Term {
    let term = Term::new(term.kind().map_children(|child, _| eta_short(child)));
    if let Kind::Lambda(_, _, body) = term.kind()
        && let (head, [first @ .., last]) = spine(body)
        && *last == Term::var(0)
        && !head.apply(first.to_vec()).mentions(Index(0))
    {
        return substitute(&head.apply(first.to_vec()), &[Term::var(0)]);
    }
    term
}
