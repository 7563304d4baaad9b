include "nat/arithmetic.ma".
record point : Type ≝ { x : nat; y : nat }.
record above (n : nat) : Type ≝ { value : nat; extra : nat; proof : n + extra = value; }.
record nothing : Prop ≝ { }.
record method : Type ≝ { run (n : nat) : nat }.
example fields : y (mk_point 1 2) = 2 ∧ value 1 (mk_above 1 3 2 (refl …)) = 3. % % qed.
example eta : ∀p. mk_point (x p) (y p) = p. * #a #b % qed.
record later : Type ≝ { a : b = 0; b : nat }.
