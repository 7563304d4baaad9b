include "logic/equality.ma".
tactic loop ≝ id ; loop.
lemma t : True. hitac loop qed.
