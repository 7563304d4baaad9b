(* Functions are equal up to η, and `qed` hides nothing. *)
include "nat/arithmetic.ma".
example eta : ∀f : nat → nat. (λx. f x) = f. #f % qed.
theorem three : nat. @3 qed.
example transparent : three = 3. % qed.
example wrong : 2 + 2 = 5. % qed.
