(* The factorial of ten is even, in unary. *)
Require Import Programs.

Lemma claim : even (factorial ten) = true.
Proof. vm_cast_no_check (@refl _ (true)). Qed.
