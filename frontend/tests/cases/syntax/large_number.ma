include "logic/equality.ma".
lemma t : True. %99999999999999999999999999 qed.
