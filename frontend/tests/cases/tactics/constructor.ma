include "nat/arithmetic.ma".
lemma first : True ∨ False. % % qed.
lemma second : False ∨ True. %2 % qed.
lemma with_witness : ∃n. n + n = 4. %{2} % qed.
lemma third : True ∨ True. %3 qed.
lemma zeroth : True ∨ True. %0 qed.
lemma none : False. % qed.
lemma variable : ∀P : Prop. P. #P % qed.
