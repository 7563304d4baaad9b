(* The goal is ill typed once `n` is abstracted and `v` is not. *)
include "nat/arithmetic.ma".
axiom vector : nat → Type.
axiom P : ∀n. vector n → Prop.
lemma a : ∀n, v. P n v. #n #v elim n qed.
