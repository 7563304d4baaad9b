(* A Church tree of four million nodes, folded to a boolean. *)
Require Import Programs.

Lemma claim : Church.force (Church.full (S (mul two ten))) = true.
Proof. vm_cast_no_check (@refl _ (true)). Qed.
