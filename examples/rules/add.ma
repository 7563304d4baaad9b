(* Facts about the sums of `add.rules`: by search, by induction and by inversion. *)

include "add.rules".

theorem add_zero : ∀x. nat x → add x z x.
#x #H elim H
  [ @Add_z
  | #n #Hn #IH @Add_succ @IH ]
qed.

theorem nat_predecessor : ∀x. nat (s x) → nat x.
#x #H inversion H
  [ #E destruct
  | #n #Hn #_ #E destruct @Hn ]
qed.
