include "data/list.ma".
definition single (A : Type) (x : option A) : list A ≝ match x with [ none ⇒ [] | some y ⇒ [y] ].
coercion single : ∀A : Type. ∀x : option A. list A ≝ single on _x : option ? to list ?.
example used : length nat (some ? 3) = 1. % qed.
coercion other : ∀A : Type. ∀x : option A. list A ≝ single on _y : option ? to list ?.
