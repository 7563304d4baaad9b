(* Issue #21683. Guard: a uniform argument stays in a fixpoint that is stuck, even if that never uses it. *)
Fixpoint ignore (x fuel : nat) {struct fuel} : nat := match fuel with 0 => 0 | S j => ignore x j end.
Unset Guard Checking.
Fixpoint bad (n fuel : nat) {struct n} : nat :=
  (fix go (m grown : nat) {struct m} : nat :=
     match m with 0 => ignore (bad grown fuel) fuel | S j => go j (S grown) end) n n.
