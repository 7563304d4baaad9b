(* The hint sets the problem that it solves. *)
include "nat/arithmetic.ma".
record box : Type ≝ { carrier : Type }.
definition same (B : box) ≝ mk_box (carrier B).
unification hint 0 (∀B : box. given A ≝ carrier B, X ≝ same B solve carrier X ≡ A).
axiom use : ∀B. carrier B → Prop.
definition loops ≝ use ? 0.
