//! Answers as plain text, JSON and LaTeX.

use serde_json::json;

use crate::{Answer, Answers, Derivation, End};

/// Text is indented no further than this many levels; deeper lines say their depth.
const INDENTED: usize = 40;

/// TeX cannot nest many more fractions than this.
const FRACTIONS: usize = 30;

/// A derivation that is wider than the page is scaled to fit.
const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,graphicx}
\newcommand\derivation[1]{\sbox0{$#1$}%
  \[\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\]}
\frenchspacing
\begin{document}
";

const CUT: &str = "The rest of this derivation is left out.";

pub(super) fn heading(at: usize, answer: &Answer) -> String {
    let pairs: Vec<_> =
        answer.substitution.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    format!("Answer {}: {}", at + 1, if pairs.is_empty() { "yes".into() } else { pairs.join(", ") })
}

pub(super) fn ending(answers: &Answers) -> String {
    match &answers.end {
        End::Refuted(_) => "No answer.".into(),
        End::Exhausted => "No more answers.".into(),
        End::Enough => {
            format!("Stopped at the limit of {} answers; there may be more.", answers.answers.len())
        }
        End::Stopped(error) => format!("Unfinished: {error}."),
    }
}

fn depths(derivation: &Derivation) -> Vec<usize> {
    let mut depths = Vec::new();
    for inference in &derivation.inferences {
        depths.push(inference.parent.map_or(0, |parent| depths[parent] + 1));
    }
    depths
}

pub(crate) fn text(answers: &Answers) -> String {
    let mut out = String::new();
    for (at, answer) in answers.answers.iter().enumerate() {
        out += &format!("{}\n", heading(at, answer));
        for (inference, depth) in
            answer.derivation.inferences.iter().zip(depths(&answer.derivation))
        {
            out += &"  ".repeat(1 + depth.min(INDENTED));
            if depth > INDENTED {
                out += &format!("({depth}) ");
            }
            let line = format!("{}   [{}]", inference.conclusion, inference.reason.label());
            out += &(line.replace(char::is_control, " ") + "\n");
        }
        out += &if answer.derivation.truncated { format!("  {CUT}\n\n") } else { "\n".into() };
    }
    out + &ending(answers) + "\n"
}

pub(crate) fn json(answers: &Answers) -> String {
    let answer = |answer: &Answer| {
        let substitution =
            answer.substitution.iter().map(|(name, value)| (name.clone(), json!(value)));
        let inferences = answer.derivation.inferences.iter().enumerate().map(|(id, it)| {
            json!({ "id": id, "parent": it.parent, "conclusion": it.conclusion, "rule": it.reason.label() })
        });
        json!({
            "substitution": substitution.collect::<serde_json::Map<_, _>>(),
            "derivation": inferences.collect::<Vec<_>>(),
            "truncated": answer.derivation.truncated,
        })
    };
    let (end, error) = match &answers.end {
        End::Refuted(_) => ("refuted", None),
        End::Exhausted => ("exhausted", None),
        End::Enough => ("enough", None),
        End::Stopped(error) => ("stopped", Some(error.to_string())),
    };
    let all: Vec<_> = answers.answers.iter().map(answer).collect();
    json!({ "goal": answers.goal, "answers": all, "end": end, "error": error, "output": answers.output }).to_string()
}

/// `text` in a typewriter font. What is not ASCII is written by its code, which any TeX can set.
fn typewriter(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
            format!("\\symbol{{{}}}", character as u32)
        }
        '`' => "{`}".into(),
        '…' => "...".into(),
        ' '..='~' => character.into(),
        _ if character.is_control() => " ".into(),
        _ => mathematical(character)
            .map_or_else(|| format!("<U+{:04X}>", character as u32), |it| format!("$\\{it}$")),
    });
    format!("\\texttt{{{}}}", escaped.collect::<String>())
}

fn mathematical(character: char) -> Option<&'static str> {
    const SIGNS: &str = "⊢vdash ⊨models →to ←gets ⇒Rightarrow ⇓Downarrow ↦mapsto ∈in ≤leq ≥geq ≠neq ≡equiv ∧wedge \
        ∨vee ¬neg ∀forall ∃exists ⊤top ⊥bot ⊆subseteq ∪cup ∩cap ∅emptyset ×times ·cdot ⊕oplus ⊗otimes ⟨langle \
        ⟩rangle αalpha βbeta γgamma δdelta εvarepsilon λlambda μmu πpi ρrho σsigma τtau φvarphi ΓGamma ΔDelta ΣSigma";
    SIGNS.split_whitespace().find_map(|sign| sign.strip_prefix(character))
}

/// The trees of a derivation as nested fractions. A subtree that is too deep is set apart.
fn fractions(derivation: &Derivation, out: &mut String) {
    let all = &derivation.inferences;
    let mut premises = vec![Vec::new(); all.len() + 1];
    all.iter().enumerate().for_each(|(at, it)| premises[it.parent.unwrap_or(all.len())].push(at));
    fn fraction(
        at: usize,
        depth: usize,
        tree: (&Derivation, &[Vec<usize>]),
        apart: &mut Vec<usize>,
        out: &mut String,
    ) {
        if depth == FRACTIONS {
            apart.push(at);
            return out.push_str(&format!("\\mathcal{{D}}_{{{at}}}"));
        }
        out.push_str("\\dfrac{");
        for (rank, premise) in tree.1[at].iter().enumerate() {
            out.push_str(if rank == 0 { "\n" } else { "\\qquad\n" });
            fraction(*premise, depth + 1, tree, apart, out);
        }
        let inference = &tree.0.inferences[at];
        let [conclusion, rule] = [&inference.conclusion, inference.reason.label()].map(typewriter);
        out.push_str(&format!("}}{{{conclusion}}}\\,\\mbox{{\\scriptsize{rule}}}"));
    }
    let (mut roots, mut next) = (premises[all.len()].clone(), 0);
    while let Some(&root) = roots.get(next) {
        out.push_str("\\derivation{");
        if all[root].parent.is_some() {
            out.push_str(&format!("\\mathcal{{D}}_{{{root}}} = "));
        }
        fraction(root, 0, (derivation, &premises), &mut roots, out);
        out.push_str("}\n");
        next += 1;
    }
}

pub(crate) fn latex(answers: &Answers) -> String {
    let mut out = PREAMBLE.to_owned();
    let paragraph = |text: &str| format!("\\noindent{}\\par\\medskip\n", typewriter(text));
    out += &paragraph(&format!("?- {}", answers.goal));
    for (at, answer) in answers.answers.iter().enumerate() {
        out += &paragraph(&heading(at, answer));
        fractions(&answer.derivation, &mut out);
        if answer.derivation.truncated {
            out += &paragraph(CUT);
        }
    }
    out + &paragraph(&ending(answers)) + "\\end{document}\n"
}
