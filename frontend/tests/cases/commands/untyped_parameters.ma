include "nat/arithmetic.ma".
definition double n ≝ n + n.
lemma same n : double n = n + n. #n % qed.
