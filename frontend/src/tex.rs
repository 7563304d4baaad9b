//! The ASCII spellings of symbols. A macro that is not here is a symbol of its own.

/// Each symbol, then its macros.
const MACROS: &str = "\
≝ def|≔ coloneq colone|≟ equest|→ to rightarrow rarr|← leftarrow larr gets|↔ leftrightarrow harr|\
⇒ Rightarrow rArr|⇐ Leftarrow lArr|⇔ Leftrightarrow hArr iff|↦ mapsto|↑ uparrow|↓ downarrow|\
⇑ Uparrow|⇓ Downarrow|∀ forall|∃ exists exist|∄ nexists|¬ lnot neg not|∧ land wedge|∨ lor vee|\
⊤ top|⊥ bot perp|⊢ vdash|⊣ dashv|⊨ vDash|⊩ Vdash|⊫ VDash|⊧ models|< lt|> gt|≤ le leq|≥ ge geq|\
≠ ne neq|≰ nleq nle|≱ ngeq nge|≮ nless nlt|≯ ngtr ngt|≪ ll|≫ gg|≺ prec|≻ succ|≼ preccurlyeq|\
≡ equiv|≢ nequiv|≈ approx|≃ simeq sime|∼ sim|≅ cong|≐ doteq|≬ between|∣ divides mid|∤ ndivides nmid|\
∥ parallel|∈ in isin|∉ notin|∋ ni|⊂ subset|⊃ supset|⊆ subseteq|⊇ supseteq|⊑ sqsubseteq|∩ cap|∪ cup|\
⊓ sqcap|⊔ sqcup|⋂ bigcap|⋃ bigcup|∖ setminus|∅ emptyv emptyset varnothing|× times|÷ div|± pm|\
· middot|⋅ cdot|∘ circ|• bullet|⋆ star|∗ ast|⊕ oplus|⊖ ominus|⊗ otimes|⊙ odot|⊛ circledast|\
† dagger|‡ ddagger|∑ sum|∏ prod|∞ infty|∂ partial|∇ nabla|… ldots dots hellip|⋮ vdots|\
⟨ langle lang|⟩ rangle rang|⌊ lfloor|⌋ rfloor|⌈ lceil|⌉ rceil|« laquo|» raquo|\
ℕ naturals Nopf|ℤ integers Zopf|ℚ rationals Qopf|ℝ reals Ropf|ℂ complexes Copf|\
α alpha|β beta|γ gamma|δ delta|ϵ epsilon|ε varepsilon|ζ zeta|η eta|θ theta|ι iota|κ kappa|λ lambda|\
μ mu|ν nu|ξ xi|π pi|ρ rho|σ sigma|τ tau|υ upsilon|ϕ phi|φ varphi|χ chi|ψ psi|ω omega|\
Γ Gamma|Δ Delta|Θ Theta|Λ Lambda|Ξ Xi|Π Pi|Σ Sigma|Φ Phi|Ψ Psi|Ω Omega";

/// The symbol that `\name` spells.
pub(crate) fn symbol(name: &str) -> Option<&'static str> {
    MACROS.split('|').find_map(|entry| {
        let (symbol, macros) = entry.split_once(' ')?;
        macros.split(' ').any(|known| known == name).then_some(symbol)
    })
}

/// Other spellings of symbols: runs of ASCII characters, and the angle brackets that look alike.
pub(crate) const LIGATURES: [(&str, &str); 8] = [
    ("->", "→"),
    ("=>", "⇒"),
    (":=", "≝"),
    ("...", "…"),
    ("\u{2329}", "⟨"),
    ("\u{3008}", "⟨"),
    ("\u{232A}", "⟩"),
    ("\u{3009}", "⟩"),
];
