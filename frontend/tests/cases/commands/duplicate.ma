inductive nat : Type ≝ O : nat | S : nat → nat.
definition one ≝ S O.
definition one ≝ O.
inductive nat : Prop ≝ .
inductive t : Type ≝ c : t | c : t.
record r : Type ≝ { f : nat; f : nat }.
let rec g (n : nat) : nat ≝ n and g (n : nat) : nat ≝ n.
