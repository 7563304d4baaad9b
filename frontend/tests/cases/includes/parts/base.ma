inductive nat : Type ≝ O : nat | S : nat → nat.
