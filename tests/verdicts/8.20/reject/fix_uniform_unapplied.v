(* Issue #21701. Guard: an inner function that occurs without its arguments may be given any. *)
Unset Guard Checking.
Fixpoint bad (n : nat) : nat :=
  match n with
  | 0 => 0
  | S k => (fix go (p m : nat) {struct m} : nat :=
              match m with 0 => bad p | S j => let again := go in again (S p) j end) k n
  end.
