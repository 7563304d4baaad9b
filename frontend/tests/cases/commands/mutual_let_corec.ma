include "nat/arithmetic.ma".
coinductive stream : Type ≝ link : nat → stream → stream.
let corec tick : stream ≝ link 0 tock and tock : stream ≝ link 1 tick.
definition head (s : stream) ≝ match s with [ link x _ ⇒ x ].
definition tail (s : stream) ≝ match s with [ link _ t ⇒ t ].
example run : head (tail (tail (tail tick))) = 1. % qed.
corec definition from (n : nat) : stream ≝ link n (from (S n)).
example counts : head (tail (from 4)) = 5. % qed.
