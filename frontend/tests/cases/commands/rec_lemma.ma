include "nat/arithmetic.ma".
rec lemma right_zero (n : nat) on n : n + 0 = n ≝ ?.
cases n [ % | #p normalize >(right_zero p) % ] qed.
