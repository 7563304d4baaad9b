(* Two Church trees of a million nodes are equal. The VM is far slower than the lazy machine
   under these binders, so it is not asked. *)
Require Import Programs.

Lemma claim : Church.full (add ten (add five (add two two))) = Church.full' (add ten (add five (add two two))).
Proof. exact_no_check (@refl _ (Church.full (add ten (add five (add two two))))). Qed.
