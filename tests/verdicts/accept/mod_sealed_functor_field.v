(* A functor that is a field of a sealed module speaks of the fields that the seal shows. *)
Module Type EMPTY. End EMPTY.
Module Type S.
  Parameter t : Set.
  Module Type POINT. Parameter x : t. End POINT.
  Declare Module F (X : EMPTY) : POINT.
End S.
Module M : S.
  Definition t := nat.
  Module Type POINT. Parameter x : t. End POINT.
  Module F (X : EMPTY) : POINT. Definition x := 0. End F.
End M.
Module E. End E.
Module R := M.F E.
Definition used : M.t := R.x.
