include "nat/arithmetic.ma".
lemma a : ∃n. n = 3. % [ 2: % | skip ] qed.
lemma needed : ∃n. n = 3. % [ 2: % | @3 ] qed.
lemma open : True ∧ True. % [ skip | % ] qed.
