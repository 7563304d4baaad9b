include "nat/order.ma".
inverter on_right for AtMost (? %) : Prop.
lemma zero : ∀n. n ≤ 0 → n = 0.
#n #H @(on_right ? ? H (λa, b. a = 0)) [ #k #_ % | #a #b #_ #_ #e destruct ] qed.
inverter short for AtMost (%) : Prop.
inverter other for add : Prop.
