include "nat/arithmetic.ma".
let rec first_argument n (m : nat) : nat ≝ match n with [ O ⇒ m | S p ⇒ first_argument p (S m) ].
let rec second (n, m : nat) on m ≝ match m with [ O ⇒ n | S p ⇒ S (second n p) ].
rec definition half n : nat ≝ match n with [ O ⇒ 0 | S p ⇒ match p with [ O ⇒ 0 | S q ⇒ S (half q) ] ].
example run : first_argument 2 3 = second 2 3 ∧ half 7 = 3. % % qed.
let rec f (n : nat) on m : nat ≝ n.
let rec g : nat ≝ 0.
