//! The uniform parameters of a fixpoint: its first arguments that no call in it ever changes.
//!
//! In `fix map f l := match l with [] => [] | x :: r => f x :: map f r end`, `f` is one.
//!
//! The test is on the text, and errs towards "no". Each clause of it closes a way to `False` that
//! some release of Rocq left open, by the number of its issue there:
//!
//! - a parameter is bound by a λ written at the top of every body, with no `let` before it (22382);
//! - it stands before every decreasing argument, which changes by nature (20555);
//! - every occurrence of every function of the block counts: one in another body (21682), one in the
//!   arguments of a call (21797), and one with too few arguments, which could get any (21701).

use rustc_hash::FxHashSet;

use crate::{Fix, Index, Kind, Term};

/// How many of the first `given` arguments of `fix` are uniform.
pub(super) fn uniform_parameters(fix: &Fix, given: usize) -> usize {
    let decreasing = fix.functions.iter().map(|function| function.decreasing.unwrap_or(0));
    let functions = fix.functions.len() as u32;
    fix.functions.iter().fold(decreasing.fold(given, usize::min), |most, function| {
        passed_on(&function.body, functions, most)
    })
}

/// How many of its first `most` variables `body` passes to each of the `functions` bound around it.
fn passed_on(mut body: &Term, functions: u32, most: usize) -> usize {
    let is_function = |index: u32, under: u32| index >= under && index - under < functions;
    let mut lambdas = 0;
    while let Kind::Lambda(_, domain, inner) = body.kind()
        && (lambdas as usize) < most
    {
        if domain.free_indices().iter().any(|index| is_function(*index, lambdas)) {
            return 0;
        }
        (body, lambdas) = (inner, lambdas + 1);
    }
    let index_of = |term: &Term| match term.kind() {
        Kind::Var(Index(index)) => Some(*index),
        _ => None,
    };
    let (mut uniform, mut seen) = (lambdas as usize, FxHashSet::default());
    let mut pending = vec![(body, lambdas)];
    while uniform > 0
        && let Some((term, under)) = pending.pop()
    {
        if term.binders_needed() <= under || !seen.insert((term.address(), under)) {
            continue;
        }
        let (head, arguments) = match term.kind() {
            Kind::App(head, arguments) => (head, &**arguments),
            _ => (term, &[][..]),
        };
        if index_of(head).is_some_and(|index| is_function(index, under)) {
            // The first parameter is the outermost binder, so it has the greatest index.
            let pairs = arguments.iter().zip((0..under).rev()).take(uniform);
            uniform = pairs.take_while(|(given, index)| index_of(given) == Some(*index)).count();
            pending.extend(arguments.iter().map(|argument| (argument, under)));
        } else {
            term.kind().for_each_child(|child, binders| pending.push((child, under + binders)));
        }
    }
    uniform
}
