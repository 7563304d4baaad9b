include "nat/arithmetic.ma".
include "logic/transport.ma".
record even : Type ≝ { half : nat; whole : nat; proof : half + half = whole }.
lemma a : ∀h, k, m, n, p, q. mk_even h m p = mk_even k n q → m = n.
#h #k #m #n #p #q #H destruct % qed.
