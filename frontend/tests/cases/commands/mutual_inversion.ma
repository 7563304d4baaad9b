include "nat/arithmetic.ma".
inductive Even : nat → Prop ≝ e0 : Even 0 | eS : ∀n. Odd n → Even (S n)
with Odd : nat → Prop ≝ oS : ∀n. Even n → Odd (S n).
lemma not_odd_zero : ¬Odd 0. #H inversion H #n #_ #e destruct qed.
