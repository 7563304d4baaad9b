inductive nat : Type ≝ O : nat | S : nat → nat.
definition one : nat ≝ (S O.
definition two : nat ≝ S (S O).
definition three : nat ≝ S two
