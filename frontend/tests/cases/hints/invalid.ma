include "nat/arithmetic.ma".
unification hint 0 (given n ≝ 1 solve n + n ≡ 3).
unification hint 0 nat.
