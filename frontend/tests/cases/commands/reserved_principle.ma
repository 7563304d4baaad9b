(* A generated name is taken, as a written one is. *)
inductive nat : Type ≝ O : nat | S : nat → nat.
definition nat_ind ≝ O.
