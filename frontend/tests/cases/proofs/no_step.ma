include "logic/equality.ma".
lemma t : False.
qed.
