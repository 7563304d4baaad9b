include "logic/equality.ma".
lemma one_goal : True. [ % ] qed.
lemma too_many : True ∧ True. % [ % | % | % ] qed.
lemma no_bracket : True. % ] qed.
lemma no_branch : True ∧ True. % | % qed.
lemma late : (True → True) ∧ True. % [ #H 2: % ] qed.
