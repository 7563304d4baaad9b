include "logic/equality.ma".
lemma later_failure : False ∨ True. hitac ((%1 | %2) ; @I) qed.
lemma first_result : False ∨ True. hitac (%1 | %2) @I qed.
lemma neither : False ∨ False. hitac ((%1 | %2) ; @I) qed.
