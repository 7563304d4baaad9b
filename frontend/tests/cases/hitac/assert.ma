include "nat/arithmetic.ma".
lemma matches : 1 = 1. hitac (assert (? = ?) ; %) qed.
lemma differs : True. hitac (assert (? = ?) ; %) qed.
