(* `T` is a structure, so the hint holds `option (carrier T)`. It still serves for any `option`. *)
include "prelude.ma".
record A : Type ≝ { carrier :> Type }.
record B : Type ≝ { a :> A; point : a }.
definition naturals : B ≝ mk_B (mk_A nat) 7.
definition optional (X : B) : B ≝ mk_B (mk_A (option X)) (some ? (point X)).
definition point_like (X : B) (x : X) : X ≝ point X.
unification hint 0 (given X ≝ naturals solve carrier X ≡ nat).
unification hint 0 (∀C : B. given T ≝ a C, X ≝ optional C solve carrier X ≡ option T).
example found : point_like ? (none (option nat)) = some ? (some ? 7). % qed.
