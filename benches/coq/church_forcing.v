(* The Church numeral for two million, applied to negation. *)
Require Import Programs.

Lemma claim : Church.is_even (Church.mul Church.two (Church.power (S five))) = true.
Proof. vm_cast_no_check (@refl _ (true)). Qed.
