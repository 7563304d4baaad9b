(* The type of the scrutinee says which type this is. *)
inductive False : Prop ≝ .
definition absurd (A : Prop) (f : False) : A ≝ match f with [ ].
