include "logic/equality.ma".
lemma each : True ∧ True. % % qed.
lemma none : True. % @False qed.
lemma one_fails : True ∧ False. % % qed.
