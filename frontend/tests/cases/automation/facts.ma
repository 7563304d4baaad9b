include "nat/order.ma".
lemma reflexivity : 2 + 2 = 4. // qed.
lemma hypothesis : ∀P : Prop. P → P. // qed.
lemma library : ∀n. n ≤ n. // qed.
lemma symmetry : ∀a, b, c : nat. a = b → c = b → c = a. // qed.
lemma algebra : ∀a, b. a + b + 0 = b + a. // qed.
lemma up_to_equations : ∀P : nat → Prop. ∀a, b. a = b → P a → P b. // qed.
lemma absurd : 0 = 1. // qed.
