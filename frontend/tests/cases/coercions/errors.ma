inductive nat : Type ≝ O : nat | S : nat → nat.
coercion O.
coercion missing.
