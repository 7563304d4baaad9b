include "logic/equality.ma".
lemma t : True. trivial qed.
lemma u : True ≝ t.
