inductive nat : Type ≝ O : nat | S : nat → nat.
(* This (* never *) ends.
definition x ≝ O.
