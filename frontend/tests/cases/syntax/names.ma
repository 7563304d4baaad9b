(* Primes and question marks end a name, and only some words are reserved. *)
inductive nat : Type ≝ O : nat | S : nat → nat.
definition x' ≝ O.
definition zero? ≝ x'.
definition _a_1 ≝ zero?.
definition elim (cases, theorem : nat) ≝ cases.
definition with ≝ O.
