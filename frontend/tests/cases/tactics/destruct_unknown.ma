include "nat/arithmetic.ma".
lemma a : 0 = 0 → True. #H destruct (K) % qed.
