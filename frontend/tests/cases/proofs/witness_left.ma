include "nat/arithmetic.ma".
lemma t : ∃n : nat. True.
% [ 2: % ]
qed.
