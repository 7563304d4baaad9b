(* Insertion sort orders a thousand pseudo-random binary numbers. *)
Require Import Programs.

Lemma claim : Sorting.by_insertion (pow ten (S two)) = true.
Proof. vm_cast_no_check (@refl _ (true)). Qed.
