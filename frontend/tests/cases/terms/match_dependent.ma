(* The motive is found from the expected type. *)
include "nat/arithmetic.ma".
definition a (b : bool) : b = b ≝ match b with [ true ⇒ refl ? true | false ⇒ refl ? false ].
definition s (A : Type) (x, y : A) (e : x = y) : y = x ≝ match e with [ refl ⇒ refl A x ].
