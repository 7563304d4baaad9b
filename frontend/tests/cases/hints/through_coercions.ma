(* The hint and the problem reach the carrier by different composites. *)
include "nat/arithmetic.ma".
record A : Type ≝ { carrier :> Type }.
record B : Type ≝ { a :> A }.
record C : Type ≝ { b :> B; point : b }.
definition naturals : C ≝ mk_C (mk_B (mk_A nat)) 7.
definition point_like (X : C) (x : X) : X ≝ point X.
unification hint 0 (given X ≝ naturals solve carrier X ≡ nat).
example found : point_like ? 0 = 7. % qed.
