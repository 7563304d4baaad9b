inductive nat : Type ≝ O : nat | S : nat → nat.
Definition one : nat ≝ S O.
definition two : nat ≝ S (S O).
