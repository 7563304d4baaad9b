inductive nat : Type ≝ O : nat | S : nat → nat.
inductive False : Prop ≝ .
let rec a (n : nat) : False ≝ a n.
let rec b (n : nat) : False ≝ match n with [ O ⇒ b O | S p ⇒ b p ].
let rec c (n : nat) : nat ≝ match n with [ O ⇒ O | S p ⇒ c (S p) ].
let rec d (n, m : nat) on n : nat ≝ match m with [ O ⇒ O | S p ⇒ d p m ].
let rec e (n : nat) : False ≝ f n and f (n : nat) : False ≝ e n.
let rec g (n : nat) : False ≝ (λh : nat → False. h n) g.
let rec h (P : Prop) : False ≝ h P.
