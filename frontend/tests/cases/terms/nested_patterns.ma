(* Patterns do not nest. *)
inductive nat : Type ≝ O : nat | S : nat → nat.
definition a (n : nat) ≝ match n with [ S (S p) ⇒ p | _ ⇒ O ].
