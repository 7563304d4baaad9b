include "nat/arithmetic.ma".
inductive t : Type ≝ leaf : t | node : t → t → t.
definition a : ∀Q : t → Prop. Q leaf → (∀l, r. Q l → Q r → Q (node l r)) → ∀x. Q x ≝ t_ind.
definition size : t → nat ≝ t_rect (λ_. nat) 1 (λ_, _, m, n. m + n).
example run : size (node leaf leaf) = 2. % qed.
definition b ≝ t_inv_ind.
definition c ≝ t_discr.
definition d ≝ Or_rect.
coinductive s : Type ≝ link : s → s.
definition e ≝ s_ind.
