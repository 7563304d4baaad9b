include "logic/equality.ma".
lemma t : False.
lemma u : True. % qed.
