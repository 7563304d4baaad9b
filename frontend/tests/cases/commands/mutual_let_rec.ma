include "nat/arithmetic.ma".
let rec even n : bool ≝ match n with [ O ⇒ true | S p ⇒ odd p ]
and odd n : bool ≝ match n with [ O ⇒ false | S p ⇒ even p ].
example run : even 10 = true ∧ odd 10 = false. % % qed.
lemma opposite : ∀n. odd n = (¬even n).
#n elim n [ % | #p #IH change with (even p = (¬odd p)) >IH >negate_twice % ] qed.
