(* `qed` asks only that no goal is left. *)
include "logic/equality.ma".
lemma t : True ∧ True. % [ % | % qed.
