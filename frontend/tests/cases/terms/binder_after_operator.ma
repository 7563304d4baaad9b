include "nat/arithmetic.ma".
definition a ≝ True ∧ ∀n : nat. n = n.
definition b ≝ False ∨ ∃n. n = 0.
definition c ≝ ¬∃n. S n = 0.
definition d ≝ True ∧ True → ∃n. ∃m. n + m = 0.
