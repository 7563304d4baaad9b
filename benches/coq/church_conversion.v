(* Two Church numerals for a million are equal. *)
Require Import Programs.

Lemma claim : Church.power (S five) = Church.power' (S five).
Proof. vm_cast_no_check (@refl _ (Church.power (S five))). Qed.
