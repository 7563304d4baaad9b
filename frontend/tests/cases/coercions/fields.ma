include "nat/arithmetic.ma".
record pointed : Type ≝ { carrier :> Type; point : carrier }.
record map (A, B : pointed) : Type ≝ { apply :1> A → B; keeps : apply (point A) = point B }.
lemma twice : ∀A. ∀f : map A A. f (f (point A)) = point A. #A #f >keeps @keeps qed.
