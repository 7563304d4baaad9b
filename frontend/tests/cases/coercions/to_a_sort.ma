include "nat/arithmetic.ma".
definition Holds (b : bool) : Prop ≝ b = true.
coercion Holds.
lemma weaken : ∀a, b : bool. a → disjoin a b. #a #b #H >H % qed.
