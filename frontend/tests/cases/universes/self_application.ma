(* A `Type` has one level, wherever it is used. *)
definition Id ≝ ∀A : Type. A → A.
definition again (i : Id) ≝ i Id i.
