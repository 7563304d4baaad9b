(* The stated type of the operation is convertible to its own, but not written alike. *)
Require Import PrimInt63.
Definition word := int.
Primitive plus : word -> word -> word := #int63_add.
