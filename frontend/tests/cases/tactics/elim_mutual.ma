include "nat/arithmetic.ma".
inductive a : Type ≝ stop : a | to_b : b → a with b : Type ≝ to_a : a → b.
lemma by_cases : ∀x : a. x = x. #x cases x [ % | #y % ] qed.
lemma by_elim : ∀x : a. x = x. #x elim x qed.
