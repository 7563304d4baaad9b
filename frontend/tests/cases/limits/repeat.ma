include "logic/equality.ma".
lemma t : True. repeat whd qed.
