(* Two Church numerals for a million have the same unary normal form. *)
Require Import Programs.

Lemma claim : Church.to_nat (Church.power (S five)) = Church.to_nat (Church.power' (S five)).
Proof. vm_cast_no_check (@refl _ (Church.to_nat (Church.power (S five)))). Qed.
