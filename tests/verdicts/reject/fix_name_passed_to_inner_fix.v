(* Guard: the function is a parameter of an inner fixpoint, which calls it on the whole argument. *)
Fixpoint delay (f : nat -> False) (m a : nat) {struct m} : False :=
  match m with 0 => f a | S k => delay f k a end.
Unset Guard Checking.
Fixpoint bad (n : nat) {struct n} : False := delay bad 1 n.
