inductive nat : Type ≝ O : nat | S : nat → nat.
inductive a : Type ≝ ka : nat.
inductive b (A : Type) : Type ≝ kb : b nat.
inductive c : nat ≝ .
