include "logic/equality.ma".
lemma t : False ∧ True.
% [ | %
qed.
