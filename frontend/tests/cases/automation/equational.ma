include "nat/order.ma".
lemma smart : ∀a, b. b ≤ b + a + 0. #a #b applyS (le_add_right b a) qed.
lemma rewriting : ∀P : nat → Prop. ∀a. P a → P (a + 0 + 0). #P #a #p /demod by add_zero/ @p qed.
lemma superposition : ∀a, b. a + b = b + a. #a #b /paramod/ qed.
lemma unrelated : 1 ≤ 0. applyS (le_refl 0) qed.
