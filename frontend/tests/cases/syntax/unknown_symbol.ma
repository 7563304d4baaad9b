inductive nat : Type ≝ O : nat | S : nat → nat.
definition two ≝ S O + S O.
