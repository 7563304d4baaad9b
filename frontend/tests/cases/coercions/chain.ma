include "nat/arithmetic.ma".
inductive int : Type ≝ positive : nat → int | negative : nat → int.
definition bit (b : bool) : nat ≝ if b then 1 else 0.
definition early : nat ≝ true.
coercion positive.
coercion bit.
example composed : (true : int) = positive 1. % qed.
example named : bit__o__positive false = positive 0. % qed.
definition backwards : bool ≝ 1.
