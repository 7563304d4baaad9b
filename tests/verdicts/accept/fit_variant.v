(* A Variant implements a non-recursive Inductive. *)
Unset Elimination Schemes.
Module Type S. Inductive t := A | B. End S.
Module M : S. Variant t := A | B. End M.
