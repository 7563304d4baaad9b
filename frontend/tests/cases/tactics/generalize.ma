include "nat/arithmetic.ma".
lemma a : ∀n. n * n + 0 = n * n. #n generalize in match (n * n); * [ % | #p @add_zero ] qed.
lemma place : ∀n. 0 * (n + n) = 0. #n generalize in ⊢ (??(??%)?); #m % qed.
lemma nothing : True. generalize in ⊢ ?; qed.
