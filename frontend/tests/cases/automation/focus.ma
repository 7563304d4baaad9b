(* It closes the goals that it can, and leaves the others. *)
include "nat/arithmetic.ma".
lemma some : ∀P : Prop. (True → P) → P ∧ 1 = 1. #P #H % // @H % qed.
lemma witness : ∀P : nat → Prop. P 3 → ∃n. P n. #P #p % // qed.
lemma none_left : True. % // qed.
