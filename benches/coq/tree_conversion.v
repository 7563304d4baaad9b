(* Two Church trees of a million nodes are equal. The VM is not asked. *)
Require Import Programs.

Definition depth := add ten (add five (add two two)).
Definition folded (t : Church.tree) := fun T n l => t T n l true.

Lemma claim : folded (Church.full depth) = folded (Church.full' depth).
Proof. exact_no_check (@refl _ (folded (Church.full depth))). Qed.
