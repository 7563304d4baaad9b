include "nat/arithmetic.ma".
lemma a : True → True → True. #H #K -H @K qed.
lemma gone : True → True. #H -H @H qed.
lemma unknown : True. -H % qed.
lemma in_goal : ∀n : nat. n = n. #n -n % qed.
lemma in_hypothesis : ∀n. n = 0 → True. #n #H -n lapply H qed.
