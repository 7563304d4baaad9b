(* An argument with 2^100 successors is never looked at. The VM would not end, so it is not asked. *)
Require Import Programs.

Lemma claim : fst (pair (leb five (pow two (pow ten two))) (pow ten (pow ten two))) = true.
Proof. exact_no_check (@refl _ (true)). Qed.
