(* A million rounds of machine arithmetic. *)
Require Import Programs.

Lemma claim : Machine.terminates (mul two ten) Machine.seed = true.
Proof. vm_cast_no_check (@refl _ (true)). Qed.
