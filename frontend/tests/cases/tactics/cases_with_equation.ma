include "nat/order.ma".
lemma a : ∀f : nat → bool. ∀n. f n = true ∨ f n = false.
#f #n inversion (f n) #H [ %1 | %2 ] % qed.
