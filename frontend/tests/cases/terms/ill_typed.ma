include "nat/arithmetic.ma".
definition a : nat ≝ true.
definition b ≝ 0 0.
definition c : 0 ≝ 0.
definition d : nat → nat ≝ λx : bool. 0.
definition e ≝ (true : nat).
definition f ≝ let x : bool ≝ 0 in x.
