(* A proposition has no projection to its data. *)
inductive nat : Type ≝ O : nat | S : nat → nat.
record Some : Prop ≝ { which : nat }.
definition leak (s : Some) : nat ≝ which s.
