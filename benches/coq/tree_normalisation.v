(* Two Church trees of two million nodes have the same normal form as data. *)
Require Import Programs.

Lemma claim : Church.to_data (Church.full (mul two ten)) = Church.to_data (Church.full' (mul two ten)).
Proof. vm_cast_no_check (@refl _ (Church.to_data (Church.full (mul two ten)))). Qed.
