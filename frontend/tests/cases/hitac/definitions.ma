include "nat/order.ma".
tactic split ≝ (assert (? ∧ ?) ; ["both sides"] % ; ALL split) | id.
tactic down ≝ @zero_le | [step] up and up ≝ @succ_le_succ ; down.
lemma a : 1 ≤ 2 ∧ 0 ≤ 0 ∧ 3 ≤ 3. hitac (split ; ALL down) qed.
lemma repeated : 3 ≤ 4. hitac (REPEAT @succ_le_succ ; @zero_le) qed.
lemma false : 2 ≤ 1. hitac down qed.
