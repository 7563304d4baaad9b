(* The order of the natural numbers, the tests that decide it, and strong induction. *)

include "nat/arithmetic.ma".

inductive AtMost : nat → nat → Prop ≝
  | zero_le : ∀n. AtMost 0 n
  | succ_le_succ : ∀n, m. AtMost n m → AtMost (S n) (S m).
interpretation "order of naturals" 'at_most n m = (AtMost n m).

definition Less (n, m : nat) : Prop ≝ S n ≤ m.
interpretation "strict order of naturals" 'less n m = (Less n m).

lemma le_of_succ_le_succ : ∀n, m. S n ≤ S m → n ≤ m.
#n #m #H inversion H [ #k #e destruct | #a #b #le #_ #ea #eb destruct @le ] qed-.

lemma not_lt_zero : ∀n. ¬n < 0.
#n #H inversion H [ #k #e destruct | #a #b #_ #_ #_ #e destruct ] qed.

lemma zero_lt_succ : ∀n. 0 < S n.
#n %2 %1 qed.

(* It is a total order. *)

theorem le_refl : ∀n. n ≤ n.
#n elim n [ %1 | #p #IH %2 @IH ] qed.

theorem le_trans : ∀a, b, c. a ≤ b → b ≤ c → a ≤ c.
#a #b #c #H lapply c -c elim H
[ #n #c #_ %1
| #n #m #_ #IH * [ #K cases (not_lt_zero … K) | #c #K %2 @IH @le_of_succ_le_succ @K ] ]
qed.

lemma le_zero : ∀n. n ≤ 0 → n = 0.
* [ #_ % | #p #H cases (not_lt_zero … H) ] qed-.

theorem le_antisym : ∀n, m. n ≤ m → m ≤ n → n = m.
#n #m #H elim H
[ #k #K >(le_zero … K) %
| #a #b #_ #IH #K >(IH (le_of_succ_le_succ … K)) % ]
qed-.

lemma le_or_lt : ∀n, m. n ≤ m ∨ m < n.
#n elim n
[ #m %1 %1
| #p #IH * [ %2 @zero_lt_succ | #q cases (IH q) #H [ %1 | %2 ] %2 @H ] ]
qed.

lemma le_succ : ∀n. n ≤ S n.
#n elim n [ %1 | #p #IH %2 @IH ] qed.

lemma le_of_lt : ∀n, m. n < m → n ≤ m.
#n #m @le_trans @le_succ qed.

theorem le_total : ∀n, m. n ≤ m ∨ m ≤ n.
#n #m cases (le_or_lt n m) #H [ %1 | %2 @le_of_lt ] @H qed.

lemma lt_irrefl : ∀n. ¬n < n.
#n elim n [ @not_lt_zero | #p #IH #H @IH @le_of_succ_le_succ @H ] qed.

lemma lt_trans : ∀a, b, c. a < b → b < c → a < c.
#a #b #c #ab #bc @(le_trans … ab) @le_of_lt @bc qed-.

lemma not_le_of_lt : ∀n, m. n < m → ¬m ≤ n.
#n #m #H #K @(lt_irrefl n) @(le_trans … H K) qed-.

lemma lt_of_not_le : ∀n, m. ¬n ≤ m → m < n.
#n #m #H cases (le_or_lt n m) #K [ cases (H K) | @K ] qed-.

lemma lt_or_eq : ∀n, m. n ≤ m → n < m ∨ n = m.
#n #m #H cases (le_or_lt m n) #K [ %2 @(le_antisym … H K) | %1 @K ] qed-.

(* Order and arithmetic. *)

lemma le_add_right : ∀n, k. n ≤ n + k.
#n #k elim n [ %1 | #p #IH %2 @IH ] qed.

lemma le_add_left : ∀n, k. n ≤ k + n.
#n #k >add_comm @le_add_right qed.

lemma add_sub_of_le : ∀n, m. n ≤ m → n + (m - n) = m.
#n #m #H elim H [ @sub_zero | #a #b #_ #IH normalize >IH % ] qed-.

lemma add_le_add : ∀a, b, c, d. a ≤ b → c ≤ d → a + c ≤ b + d.
#a #b #c #d #H #K elim H [ #n @(le_trans … K) @le_add_left | #n #m #_ #IH %2 @IH ] qed.

lemma le_of_add_le_add : ∀a, n, m. a + n ≤ a + m → n ≤ m.
#a #n #m elim a [ #H @H | #p #IH #H @IH @le_of_succ_le_succ @H ] qed-.

lemma mul_le_mul : ∀a, b, c, d. a ≤ b → c ≤ d → a * c ≤ b * d.
#a #b #c #d #H #K elim H [ #n %1 | #n #m #_ #IH @(add_le_add … K IH) ] qed.

lemma sub_le : ∀n, m. n - m ≤ n.
#n elim n [ #m %1 | #p #IH * [ @le_refl | #q @(le_trans … (IH q)) @le_succ ] ] qed.

lemma factorial_positive : ∀n. 0 < factorial n.
#n elim n [ @le_refl | #p #IH @(le_trans … IH) @le_add_right ] qed.

(* Tests. *)

let rec at_most n m on n : bool ≝
  match n with
  [ O ⇒ true
  | S p ⇒ match m with [ O ⇒ false | S q ⇒ at_most p q ] ].

lemma at_most_spec : ∀n, m. Reflects (n ≤ m) (at_most n m).
#n elim n
[ #m %1 %1
| #p #IH *
  [ %2 @not_lt_zero
  | #q @(reflects_iff … (IH q)) [ @succ_le_succ | @le_of_succ_le_succ ] ] ]
qed.

(* `@le_by_computation %` proves an inequality between numerals. *)
lemma le_by_computation : ∀n, m. at_most n m = true → n ≤ m.
#n #m @reflects_true @at_most_spec qed-.

definition same (n, m : nat) : bool ≝ at_most n m ∧ at_most m n.

lemma same_spec : ∀n, m. Reflects (n = m) (same n m).
#n #m whd in ⊢ (??%); cases (at_most_spec n m) #H
[ @(reflects_iff … (at_most_spec m n)) [ @(le_antisym … H) | * @le_refl ]
| %2 #e @H >e @le_refl ]
qed.

lemma nat_eq_decidable : ∀n, m : nat. Decidable (n = m).
#n #m @(reflects_decidable … (same_spec n m)) qed.

definition min (n, m : nat) : nat ≝ if at_most n m then n else m.
definition max (n, m : nat) : nat ≝ if at_most n m then m else n.

lemma min_le_left : ∀n, m. min n m ≤ n.
#n #m normalize cases (at_most_spec n m) #H [ @le_refl | @le_of_lt @(lt_of_not_le … H) ] qed.

lemma le_max_left : ∀n, m. n ≤ max n m.
#n #m normalize cases (at_most_spec n m) #H [ @H | @le_refl ] qed.

lemma min_add_max : ∀n, m. min n m + max n m = n + m.
#n #m normalize cases (at_most n m) [ % | @add_comm ] qed-.

(* To prove `P n`, one may assume `P` of every smaller number. *)
theorem strong_induction : ∀P : nat → Prop. (∀n. (∀m. m < n → P m) → P n) → ∀n. P n.
#P #step
cut (∀bound, n. n < bound → P n)
[ #bound elim bound
  [ #n #H cases (not_lt_zero … H)
  | #b #IH #n #H @step #m #K @IH @(le_trans … K) @le_of_succ_le_succ @H ]
| #H #n @(H (S n)) @le_refl ]
qed.

(* A search below a bound either finds a number or rules them all out. *)
theorem bounded_search : ∀P : nat → Prop. (∀n. Decidable (P n)) →
  ∀bound. (∃n. n < bound ∧ P n) ∨ (∀n. n < bound → ¬P n).
#P #decide #bound elim bound
[ %2 #n #H cases (not_lt_zero … H)
| #b *
  [ * #n * #H #p %1 %{n} % [ @(le_trans … H) @le_succ | @p ]
  | #below cases (decide b) #here
    [ %1 %{b} % [ @le_refl | @here ]
    | %2 #n #H cases (lt_or_eq … (le_of_succ_le_succ … H)) [ @below | #e >e @here ] ] ] ]
qed-.
