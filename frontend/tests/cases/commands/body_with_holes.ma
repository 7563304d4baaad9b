(* The holes of a body are the goals of the script after it. *)
include "nat/arithmetic.ma".
definition small : ∃n. n + n = 4 ≝ witness ? ? 2 ?.
% qed.
let rec ones n : nat ≝ match n with [ O ⇒ 0 | S p ⇒ ? ].
@(S (ones p)) qed.
example run : ones 3 = 3. % qed.
