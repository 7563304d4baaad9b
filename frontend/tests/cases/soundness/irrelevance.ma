(* Proofs that are arguments are not compared. Data is. *)
include "nat/arithmetic.ma".
axiom f : True ∨ True → nat.
example proofs : ∀p, q. f p = f q. #p #q % qed.
axiom g : bool → nat.
example data : ∀p, q. g p = g q. #p #q % qed.
example propositions : True = False. % qed.
