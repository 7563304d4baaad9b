//! A derivation tree as a `.ma` script: the texts of its moves, with brackets where it branches.

use crate::replay::{Node, Step};
use crate::workbook::Lemma;

/// The first line of a saved script. A file without it is not the editor's to replace.
pub const HEADING: &str =
    "(* Saved by `plumbago serve`, which replaces this file at each save. *)\n";

/// `text` as a comment that nothing in it can end.
fn comment(text: &str) -> String {
    let text = text.replace(char::is_control, " ").replace("(*", "( *").replace("*)", "* )");
    format!("(* {text} *)")
}

/// `statement` is the lemma's own, in Matita's syntax.
pub fn of(lemma: &Lemma, statement: &str, root: &Node) -> String {
    let mut text = String::from("\n");
    if !lemma.statement.contains(statement) {
        text += &(comment(&lemma.statement) + "\n");
    }
    text += &format!("lemma {} : {statement}.\n", lemma.name);
    steps(lemma, root, "\n", &mut text);
    text + "\nqed.\n"
}

fn steps(lemma: &Lemma, node: &Node, newline: &str, text: &mut String) {
    let Step::Made(made) = &node.step else { return };
    let step = &lemma.moves[made.number];
    // A group would be read as an argument of the tactic before it.
    *text += if step.tactic.starts_with('(') { "; " } else { "" };
    *text += &step.tactic;
    match &made.premises[..] {
        [] => {}
        [(_, only)] => {
            *text += newline;
            steps(lemma, only, newline, text);
        }
        premises => {
            let (is_written, inner) =
                (premises.is_sorted_by_key(|(place, _)| place), format!("{newline}  "));
            for (rank, (place, premise)) in premises.iter().enumerate() {
                *text += &format!("{newline}{} ", if rank == 0 { '[' } else { '|' });
                if !is_written {
                    *text += &format!("{}: ", place + 1);
                }
                if let Some(case) = premise.at.last().and_then(|at| step.cases.get(*at)) {
                    *text += &(comment(case) + &inner);
                }
                steps(lemma, premise, &inner, text);
                text.truncate(text.trim_end().len());
            }
            *text += " ]";
        }
    }
}
