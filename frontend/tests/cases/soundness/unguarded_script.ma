inductive nat : Type ≝ O : nat | S : nat → nat.
inductive False : Prop ≝ .
let rec loop (n : nat) : False ≝ ?.
@(loop n) qed.
