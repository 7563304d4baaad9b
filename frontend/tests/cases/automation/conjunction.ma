include "logic/equality.ma".
lemma a : ∀P, Q : Prop. P → Q → P ∧ Q. /2/ qed.
lemma b : ∀P, Q : Prop. Q → P ∨ Q. /2/ qed.
lemma c : ∀P : Prop. P. /3/ qed.
