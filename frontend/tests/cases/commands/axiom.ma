axiom A : Type.
axiom P (x : A) : Prop.
axiom a : A.
axiom p : P a.
axiom- q : ∀x. P x.
lemma found : P a. // qed.
lemma hidden : ∀x. P x. // qed.
axiom wrong : a.
