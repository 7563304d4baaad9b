(* Merge sort orders ten thousand pseudo-random binary numbers. *)
Require Import Programs.

Lemma claim : Sorting.by_merging (pow ten (mul two two)) = true.
Proof. vm_cast_no_check (@refl _ (true)). Qed.
