include "nat/arithmetic.ma".
lemma a : ∀a, b. a = b → ∀c. a + c = b + c. #a #b #H >H #c % qed.
