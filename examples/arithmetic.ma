(* Equality and sums, for best_first.py and the examples of docs/rpc.md. *)

inductive eq (A: Type) (x: A): A → Prop ≝ refl: eq A x x.
notation "a = b" non associative with precedence 45 for @{ 'eq ? $a $b }.
interpretation "equality" 'eq A x y = (eq A x y).

(* `>` rewrites with this. *)
lemma eq_ind_r: ∀A: Type. ∀a: A. ∀P: ∀x: A. x = a → Prop. P a (refl A a) → ∀x. ∀p: x = a. P x p.
  #A #a #P #H #x #p lapply H lapply P cases p #Q #K @K
qed.

inductive nat: Type ≝ O: nat | S: nat → nat.

let rec plus n m on n: nat ≝ match n with [ O ⇒ m | S p ⇒ S (plus p m) ].
notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
interpretation "sum" 'plus a b = (plus a b).

lemma plus_O: ∀n. n + 0 = n.
  #n elim n [ % | #p #IH normalize >IH % ]
qed.

lemma plus_S: ∀n, m. n + S m = S (n + m).
  #n #m elim n [ % | #p #IH normalize >IH % ]
qed.
