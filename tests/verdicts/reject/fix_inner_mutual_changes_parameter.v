(* Guard: a parameter that one function of an inner fixpoint keeps, the other makes larger. *)
Unset Guard Checking.
Fixpoint bad (n : nat) {struct n} : nat :=
  match n with
  | 0 => 0
  | S p => (fix ping (a : nat) (b : bool) {struct b} : nat := if b then bad a else 0
            with pong (a : nat) (b : bool) {struct b} : nat := ping (S a) true for pong) p true
  end.
