include "nat/arithmetic.ma".
definition a : True ∨ True → bool. * #_ [ @true | @false ] qed.
definition b : True ∨ True → bool. #H elim H #_ [ @true | @false ] qed.
