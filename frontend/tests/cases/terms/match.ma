include "nat/arithmetic.ma".
definition a (n : nat) ≝ match n with [ S p ⇒ p | O ⇒ 0 ].
definition b (n : nat) ≝ match n with [ | O ⇒ true | _ ⇒ false ].
definition c (n : nat) ≝ match n in nat return λ_. nat with [ O ⇒ 0 | (S (p : nat)) ⇒ p ].
definition d (f : False) : nat ≝ match f in False with [ ].
definition e (b : bool) : if b then nat else bool ≝
  match b return λb. if b then nat else bool with [ true ⇒ 0 | false ⇒ false ].
example values : a 3 = 2 ∧ b 3 = false ∧ c 3 = 2 ∧ e true = 0. repeat % qed.
