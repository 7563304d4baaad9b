inductive nat : Type ≝ O : nat | S : nat → nat.
definition a ≝ let rec f (n : nat) : nat ≝ n in f O.
