inductive nat : Type ≝ O : nat | S : nat → nat.
definition large ≝ 100001.
