include "nat/arithmetic.ma".
inductive ordinal : Type ≝ zero : ordinal | limit : (nat → ordinal) → ordinal.
let rec depth (o : ordinal) : nat ≝ match o with [ zero ⇒ 0 | limit f ⇒ S (depth (f 0)) ].
lemma induction : ∀o. depth o = depth o. #o elim o [ % | #f #IH @(congruence … S … (IH 0)) ] qed.
