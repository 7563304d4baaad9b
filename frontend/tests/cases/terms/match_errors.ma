include "nat/arithmetic.ma".
definition a (n : nat) ≝ match n with [ O ⇒ 0 ].
definition b (n : nat) ≝ match n with [ O ⇒ 0 | S ⇒ 0 ].
definition c (n : nat) ≝ match n with [ O ⇒ 0 | O ⇒ 1 | S p ⇒ p ].
definition d (n : nat) ≝ match n with [ O ⇒ 0 | true ⇒ 1 | S p ⇒ p ].
definition e (n : nat) ≝ match n with [ _ ⇒ 0 | O ⇒ 1 ].
definition f (n : nat) ≝ match n with [ add ⇒ 0 ].
definition g (n : nat) : nat ≝ match n with [ O ⇒ true | S p ⇒ p ].
definition h (b : bool) ≝ match b with [ O ⇒ 0 | S p ⇒ p ].
