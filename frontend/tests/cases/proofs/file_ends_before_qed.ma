include "logic/equality.ma".
lemma t : True.
%
