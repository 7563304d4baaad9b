//! Embeds the elaborator alone, with no parser: proves a theorem by filling in a partial term.

use plumbago_elaborator::kernel::{Constant, Sort, Theory};
use plumbago_elaborator::{Context, Expected, Expr, Result, Signature, State};

/// Elaborates a closed term to the end, and has the kernel declare it.
fn define(state: &mut State, name: &str, body: &Expr) -> Result<Constant> {
    let found = state.elaborate(&Context::default(), body, &Expected::Anything)?;
    let [ty, body] = state.finish([&found.ty, &found.term])?;
    state.signature().define(name, ty, body)
}

fn main() -> Result<()> {
    let mut state = State::new(Signature::new(Theory::default()));
    let [a, b, f, x, p] = ["A", "B", "f", "x", "P"].map(Expr::var);
    let arrow = |from: &Expr, to: &Expr| Expr::product("_", from.clone(), to.clone());

    // apply := fun (A B : Type) (f : A -> B) (x : ?) => f x
    let body = Expr::lambda("f", arrow(&a, &b), Expr::lambda("x", Expr::hole(), f.apply([x])));
    let body = Expr::lambda("B", Expr::floating_type(), body);
    let apply = define(&mut state, "apply", &Expr::lambda("A", Expr::floating_type(), body))?;

    // claim := forall P : Prop, (P -> P) -> P -> P
    let claim = Expr::product("P", Expr::sort(Sort::Prop), arrow(&arrow(&p, &p), &arrow(&p, &p)));
    let claim = define(&mut state, "claim", &claim)?.term();

    // fun (P : ?) (f : ?) (x : ?) => apply … f ?argument
    let arguments = [Expr::dots(), f, Expr::named_hole("argument")];
    let bind = |body, name| Expr::lambda(name, Expr::hole(), body);
    let proof = ["x", "f", "P"].into_iter().fold(Expr::from(apply.term()).apply(arguments), bind);
    let found = state.elaborate(&Context::default(), &proof, &Expected::Of(claim.clone()))?;

    // Try each hypothesis on each goal. A step that fails leaves the state as it was.
    for id in found.goals {
        let Some(goal) = state.goal(id) else { continue };
        println!("a goal with the hypotheses {:?}", goal.context);
        for (_, hypothesis) in goal.context.entries_from(0) {
            match state.refine(id, &Expr::var(hypothesis.name.clone()), None) {
                Ok(()) => println!("  {} solves it", hypothesis.name),
                Err(error) => println!("  not {}: {error}", hypothesis.name),
            }
        }
    }

    let [proof] = state.finish([&found.term])?;
    println!("the kernel accepts {}", state.signature().define("theorem", claim, proof)?.name());
    Ok(())
}
