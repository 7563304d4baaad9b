(* Each error is reported, and a statement that is refused is assumed. *)
inductive nat : Type ≝ O : nat | S : nat → nat.
definition a : nat ≝ S.
definition b : nat ≝ S a.
definition c : nat ≝ S d.
definition e : nat ≝ ) .
definition f : nat ≝ S c.
