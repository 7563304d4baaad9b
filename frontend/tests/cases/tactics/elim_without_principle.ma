include "logic/equality.ma".
coinductive s : Type ≝ link : s → s.
lemma a : ∀x : s. x = x. #x elim x qed.
lemma b : ∀x : s. x = x. #x cases x #y % qed.
