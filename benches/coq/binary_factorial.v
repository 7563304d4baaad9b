(* The factorial of 200 is the same multiplied up and down, in binary. *)
Require Import Programs.

Lemma claim : let n := mul two (pow ten two) in Binary.rising n Binary.One = Binary.rising' n Binary.One Binary.One.
Proof. vm_cast_no_check (@refl _ (Binary.rising (mul two (pow ten two)) Binary.One)). Qed.
