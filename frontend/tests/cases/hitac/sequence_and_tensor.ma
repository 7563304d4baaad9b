include "logic/equality.ma".
lemma tensor : True ∧ (False → False). hitac (% ; % ⊗ (#H ; @H)) qed.
lemma identity : True ∧ (False → False). hitac (% ; % ⊗ id) #H @H qed.
lemma all : True ∧ True. hitac (% ; ID ; ALL % ; empty) qed.
lemma ascii : True ∧ True. hitac (% ; % \otimes % ; \langle\rangle) qed.
lemma arity : True ∧ True. hitac (% ; %) qed.
lemma left_over : True ∧ False. hitac (% ; % ⊗ id) qed.
