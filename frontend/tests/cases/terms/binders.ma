include "nat/arithmetic.ma".
definition a : nat → nat → nat ≝ λx, y : nat. x.
definition b : nat → bool → nat ≝ λ(x : nat) (y : bool). x.
definition c : Πx : nat. nat ≝ λ_. 0.
definition d ≝ let x ≝ 1 in let y : nat ≝ x + x in let (z : nat) ≝ y in (z : nat).
example e : d = 2. % qed.
example shadowing : (λx : nat. λx : nat. x) 1 2 = 2. % qed.
