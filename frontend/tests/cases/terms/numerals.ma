definition early ≝ 3.
inductive nat : Type ≝ zero : nat | next : nat → nat.
inductive Is : nat → Prop ≝ it : Is (next (next zero)).
definition two : Is 2 ≝ it.
definition three : Is 3 ≝ it.
