include "nat/order.ma".
lemma a : ∀P, Q, R : Prop. (P → Q → R) → P → Q → R. #P #Q #R #H #p #q @H [ @p | @q ] qed.
lemma partial : 0 ≤ 2. @(le_trans ? 1) [ @zero_le | @le_succ ] qed.
lemma fewest : ∀n, m. n ≤ m → S n ≤ S m. @succ_le_succ qed.
lemma wrong : False. @I qed.
lemma unknown : True. @nothing_here qed.
