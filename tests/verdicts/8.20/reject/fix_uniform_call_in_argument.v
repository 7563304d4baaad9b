(* Issue #21797. Guard: a call inside the arguments of another changes the parameter too. *)
Unset Guard Checking.
Fixpoint bad (n : nat) : nat :=
  match n with
  | 0 => 0
  | S k => (fix go (p m sum : nat) {struct m} : nat :=
              match m with 0 => bad p + sum | S j => go p j (go (S p) j 0) end) k n 0
  end.
