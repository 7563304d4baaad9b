(* Guard: an inner fixpoint is given a subterm, and passes a larger one on to itself. *)
Unset Guard Checking.
Fixpoint bad (n : nat) {struct n} : nat :=
  match n with
  | 0 => 0
  | S p => (fix climb (a m : nat) {struct m} : nat :=
              match m with 0 => bad a | S k => let go := climb in go (S a) k end) p 1
  end.
