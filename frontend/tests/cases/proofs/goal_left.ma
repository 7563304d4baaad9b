include "logic/equality.ma".
lemma t : True ∧ True.
% [ % ]
qed.
lemma later : True ∧ True ≝ t.
