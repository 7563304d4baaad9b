(* The natural numbers, with addition, multiplication, subtraction and powers.
   Every operation recurses on its left operand, but for `^`. Numerals denote values of this type. *)

include "data/bool.ma".

inductive nat : Type ≝ O : nat | S : nat → nat.

definition previous (n : nat) : nat ≝ match n with [ O ⇒ 0 | S p ⇒ p ].

lemma succ_injective : ∀n, m. S n = S m → n = m.
#n #m #H @(congruence … previous … H) qed-.

lemma succ_ne_zero : ∀n. S n ≠ 0.
#n #H destruct qed.

(* Addition. *)

let rec add n m on n : nat ≝ match n with [ O ⇒ m | S p ⇒ S (add p m) ].
interpretation "sum of naturals" 'plus n m = (add n m).

lemma zero_add : ∀n. 0 + n = n.
#n % qed.

lemma succ_add : ∀n, m. S n + m = S (n + m).
#n #m % qed.

lemma add_zero : ∀n. n + 0 = n.
#n elim n [ % | #p #IH normalize >IH % ] qed.

lemma add_succ : ∀n, m. n + S m = S (n + m).
#n #m elim n [ % | #p #IH normalize >IH % ] qed.

theorem add_assoc : ∀a, b, c. a + b + c = a + (b + c).
#a #b #c elim a [ % | #p #IH normalize >IH % ] qed.

theorem add_comm : ∀n, m. n + m = m + n.
#n #m elim n [ >add_zero % | #p #IH >add_succ <IH % ] qed.

lemma add_left_comm : ∀a, b, c. a + (b + c) = b + (a + c).
#a #b #c <add_assoc >(add_comm a b) @add_assoc qed.

lemma add_shuffle : ∀a, b, c, d. a + b + (c + d) = a + c + (b + d).
#a #b #c #d >add_assoc >(add_left_comm b) >add_assoc % qed-.

lemma add_cancel_left : ∀a, n, m. a + n = a + m → n = m.
#a #n #m elim a [ #H @H | #p #IH #H @IH @succ_injective @H ] qed-.

lemma add_cancel_right : ∀a, n, m. n + a = m + a → n = m.
#a #n #m >(add_comm n) >(add_comm m) @add_cancel_left qed-.

lemma add_eq_zero : ∀n, m. n + m = 0 → n = 0 ∧ m = 0.
* [ #m #H % [ % | @H ] | #p #m #H cases (succ_ne_zero … H) ] qed-.

(* Multiplication. *)

let rec mul n m on n : nat ≝ match n with [ O ⇒ 0 | S p ⇒ m + mul p m ].
interpretation "product of naturals" 'times n m = (mul n m).

lemma zero_mul : ∀n. 0 * n = 0.
#n % qed.

lemma succ_mul : ∀n, m. S n * m = m + n * m.
#n #m % qed.

lemma mul_zero : ∀n. n * 0 = 0.
#n elim n [ % | #p #IH @IH ] qed.

lemma mul_succ : ∀n, m. n * S m = n + n * m.
#n #m elim n [ % | #p #IH normalize >IH >add_left_comm % ] qed.

theorem mul_comm : ∀n, m. n * m = m * n.
#n #m elim n [ >mul_zero % | #p #IH >mul_succ <IH % ] qed.

lemma one_mul : ∀n. 1 * n = n.
@add_zero qed-.

lemma mul_one : ∀n. n * 1 = n.
#n >mul_comm @one_mul qed-.

theorem add_mul : ∀a, b, c. (a + b) * c = a * c + b * c.
#a #b #c elim a [ % | #p #IH normalize >IH >add_assoc % ] qed.

theorem mul_add : ∀a, b, c. a * (b + c) = a * b + a * c.
#a #b #c >mul_comm >add_mul >(mul_comm b) >(mul_comm c) % qed.

theorem mul_assoc : ∀a, b, c. a * b * c = a * (b * c).
#a #b #c elim a [ % | #p #IH normalize >add_mul >IH % ] qed.

lemma mul_left_comm : ∀a, b, c. a * (b * c) = b * (a * c).
#a #b #c <mul_assoc >(mul_comm a b) @mul_assoc qed.

(* Subtraction, which stops at zero. *)

let rec sub n m on n : nat ≝
  match n with
  [ O ⇒ 0
  | S p ⇒ match m with [ O ⇒ S p | S q ⇒ sub p q ] ].
interpretation "difference of naturals" 'minus n m = (sub n m).

lemma sub_zero : ∀n. n - 0 = n.
* [ 2: #p ] % qed.

lemma sub_self : ∀n. n - n = 0.
#n elim n [ % | #p #IH @IH ] qed.

lemma add_sub_add : ∀a, n, m. a + n - (a + m) = n - m.
#a #n #m elim a [ % | #p #IH @IH ] qed-.

lemma add_sub_cancel : ∀n, m. n + m - n = m.
#n #m elim n [ @sub_zero | #p #IH @IH ] qed.

lemma sub_mul : ∀a, b, c. (a - b) * c = a * c - b * c.
#a elim a
[ #b #c %
| #p #IH * [ #c >(sub_zero (S p * c)) % | #q #c normalize >add_sub_add @IH ] ]
qed-.

(* Powers and factorials. *)

let rec power n k on k : nat ≝ match k with [ O ⇒ 1 | S j ⇒ n * power n j ].
interpretation "power of a natural" 'power n k = (power n k).

lemma power_add : ∀n, j, k. n ^ (j + k) = n ^ j * n ^ k.
#n #j #k elim j [ >one_mul % | #i #IH normalize >IH >mul_assoc % ] qed-.

lemma one_power : ∀k. 1 ^ k = 1.
#k elim k [ % | #j #IH normalize >IH % ] qed-.

lemma power_mul : ∀n, j, k. n ^ (k * j) = (n ^ j) ^ k.
#n #j #k elim k [ % | #i #IH normalize >power_add >IH % ] qed-.

let rec factorial n : nat ≝ match n with [ O ⇒ 1 | S p ⇒ S p * factorial p ].

example factorial_five : factorial 5 = 120.
% qed.
