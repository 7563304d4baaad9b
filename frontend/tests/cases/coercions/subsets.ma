(* A coercion with a premise leaves a goal for each branch of the program. *)
include "data/list.ma".
definition inject (P : nat → Prop) (n : nat) (p : P n) : subset nat P ≝ mk_subset nat P n p.
coercion inject nocomposites : ∀P : nat → Prop. ∀n. ∀p : P n. subset nat P ≝ inject on _n : nat to subset ? ?.
definition positive (n : nat) : { m : nat | 0 < m } ≝ match n with [ O ⇒ 1 | S p ⇒ S p ].
@zero_lt_succ qed.
example run : element … (positive 0) = 1. % qed.
