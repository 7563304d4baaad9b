include "nat/order.ma".
lemma a : ¬1 ≤ 0. #H inversion H [ #n #e destruct | #n #m #_ #_ #_ #e destruct ] qed.
lemma no_type : ∀P : Prop. P → P. #P #H inversion H qed.
