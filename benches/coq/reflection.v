(* A tautology over fifteen atoms, by a verified decision procedure. *)
Require Import Programs.
Import Reflection.

Definition last := add ten (add two two).

Lemma claim : decide (S last) (chain last) nil = true.
Proof. vm_cast_no_check (@refl _ true). Qed.

Theorem tautology : always (S last) (chain last) nil.
Proof. exact (sound _ _ _ claim). Qed.
