(* Guard: an unguarded call stands in the type of a binder of an inner fixpoint. *)
Unset Guard Checking.
Fixpoint bad (n : nat) {struct n} : nat :=
  (fix inner (e : bad n = bad n) (m : nat) {struct m} : nat := match m with 0 => 0 | S k => inner e k end) eq_refl n.
