(* The record is written once with a parameter and once in a section, so only the signature's is template polymorphic. *)
Module Type S. Record r (A : Type) := mk { a : A }. End S.
Module M : S. Section X. Variable A : Type. Record r := mk { a : A }. End X. End M.
