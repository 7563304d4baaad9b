(* Each of a thousand booleans is used twice, and computed once. *)
Require Import Programs.

Lemma claim : iterate (pow ten (S two)) (fun b => andb b b) true = true.
Proof. vm_cast_no_check (@refl _ (true)). Qed.
