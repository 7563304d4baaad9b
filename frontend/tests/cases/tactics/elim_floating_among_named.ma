(* Where universes are named, a goal in a bare `Type` is placed under one of them. *)
universe constraint Type[0] < Type[1].
inductive N : Type[0] ≝ z : N | s : N → N.
lemma again : ∀P:N→Type. ∀a. P z → (∀n. P n → P (s n)) → P a. #P #a #H #K elim a [ @H | @K ] qed.
