(* The integers. A natural number is coerced to an integer wherever one is expected, and the
   arithmetic symbols take one more meaning.

   Each operation is defined through `gap n m`, the integer n − m. Every integer is a gap, so each
   law comes down to one on naturals, with no case analysis on signs. *)

include "nat/order.ma".

inductive int : Type ≝
  | of_nat : nat → int
  | minus_succ : nat → int.  (* minus_succ n is −(n + 1) *)
coercion of_nat.

(* Coercions compose: a boolean is a natural, and so an integer. *)
definition bit (b : bool) : nat ≝ if b then 1 else 0.
coercion bit.

lemma of_nat_injective : Injective … of_nat.
#n #m #H destruct % qed-.

let rec gap n m on m : int ≝
  match m with
  [ O ⇒ of_nat n
  | S q ⇒ match n with [ O ⇒ minus_succ q | S p ⇒ gap p q ] ].

definition credit (z : int) : nat ≝ match z with [ of_nat n ⇒ n | minus_succ _ ⇒ 0 ].
definition debit (z : int) : nat ≝ match z with [ of_nat _ ⇒ 0 | minus_succ n ⇒ S n ].
definition magnitude (z : int) : nat ≝ credit z + debit z.

lemma gap_parts : ∀z. gap (credit z) (debit z) = z.
* #n % qed-.

lemma every_int_is_a_gap : ∀P : int → Prop. (∀n, m. P (gap n m)) → ∀z. P z.
#P #H #z <(gap_parts z) @H qed-.

lemma gap_shift : ∀k, n, m. gap (k + n) (k + m) = gap n m.
#k #n #m elim k [ % | #p #IH @IH ] qed-.

lemma gap_equal : ∀a, b, c, d. a + d = c + b → gap a b = gap c d.
#a #b #c #d #H <(gap_shift d a b) <(gap_shift b c d)
>(add_comm d a) >H >(add_comm c b) >(add_comm d b) %
qed-.

(* `gap n m` takes the same amount off both numbers. *)
lemma gap_reduces : ∀P : nat → nat → int → Prop.
  (∀k, z. P (k + credit z) (k + debit z) z) → ∀n, m. P n m (gap n m).
#P #H #n #m
cut (∃k. k + credit (gap n m) = n ∧ k + debit (gap n m) = m)
[ lapply n -n elim m
  [ #n %{0} % %
  | #q #IH *
    [ %{0} % %
    | #p cases (IH p) #k * #left #right %{(S k)} % @(congruence … S) assumption ] ]
| * #k * #left #right lapply (H k (gap n m)) >left >right #K @K ]
qed-.

(* The operations. *)

definition int_neg (x : int) : int ≝ gap (debit x) (credit x).
definition int_add (x, y : int) : int ≝ gap (credit x + credit y) (debit x + debit y).
definition int_sub (x, y : int) : int ≝ int_add x (int_neg y).
definition int_mul (x, y : int) : int ≝
  gap (credit x * credit y + debit x * debit y) (credit x * debit y + debit x * credit y).

interpretation "opposite of an integer" 'negative x = (int_neg x).
interpretation "sum of integers" 'plus x y = (int_add x y).
interpretation "difference of integers" 'minus x y = (int_sub x y).
interpretation "product of integers" 'times x y = (int_mul x y).

(* Where both readings fit, the one on naturals is meant. *)
alias symbol "plus" = "sum of naturals".
alias symbol "minus" = "difference of naturals".
alias symbol "times" = "product of naturals".

example signs : -3 * -4 + -20 = -8.
% qed.

example mixed : ∀n : nat. -n + true = int_sub 1 n.
#n @gap_equal >(add_comm 1) >(add_comm 0) % qed.

(* What they do to gaps. *)

lemma neg_gap : ∀a, b. -gap a b = gap b a.
@(gap_reduces (λa, b, x. -x = gap b a)) #k #x >gap_shift % qed-.

theorem int_add_comm : ∀x, y : int. x + y = y + x.
#x #y @(congruence2 … gap) @add_comm qed-.

lemma add_gap_left : ∀y, a, b. gap a b + y = gap (a + credit y) (b + debit y).
#y @(gap_reduces (λa, b, x. x + y = gap (a + credit y) (b + debit y)))
#k #x >add_assoc >add_assoc >gap_shift %
qed-.

lemma add_gap : ∀a, b, c, d. gap a b + gap c d = gap (a + c) (b + d).
#a #b @(gap_reduces (λc, d, y. gap a b + y = gap (a + c) (b + d)))
#k #y >add_gap_left >(add_left_comm a) >(add_left_comm b) >gap_shift %
qed-.

theorem int_mul_comm : ∀x, y : int. x * y = y * x.
#x #y @(congruence2 … gap) [ 2: >add_comm ] @(congruence2 … add) @mul_comm qed-.

lemma mul_gap_left : ∀y, a, b.
  gap a b * y = gap (a * credit y + b * debit y) (a * debit y + b * credit y).
#y @(gap_reduces (λa, b, x. x * y = gap (a * credit y + b * debit y) (a * debit y + b * credit y)))
#k #x >add_mul >add_mul >add_mul >add_mul
>(add_shuffle (k * credit y)) >(add_shuffle (k * debit y) (credit x * debit y))
>(add_comm (k * debit y) (k * credit y)) >gap_shift %
qed-.

lemma mul_gap : ∀a, b, c, d. gap a b * gap c d = gap (a * c + b * d) (a * d + b * c).
#a #b @(gap_reduces (λc, d, y. gap a b * y = gap (a * c + b * d) (a * d + b * c)))
#k #y >mul_gap_left >mul_add >mul_add >mul_add >mul_add
>(add_shuffle (a * k) (a * credit y)) >(add_shuffle (a * k) (a * debit y)) >gap_shift %
qed-.

(* The laws of a commutative ring. *)

theorem int_add_assoc : ∀x, y, z : int. x + y + z = x + (y + z).
@every_int_is_a_gap #a #b @every_int_is_a_gap #c #d @every_int_is_a_gap #e #f
>(add_gap a b) >(add_gap c d) >add_gap >add_gap >add_assoc >add_assoc %
qed-.

lemma int_zero_add : ∀x : int. 0 + x = x.
@gap_parts qed-.

lemma int_neg_add : ∀x : int. -x + x = 0.
@every_int_is_a_gap #a #b >neg_gap >add_gap @(gap_equal ? ? 0 0) >add_zero @add_comm qed-.

lemma int_neg_twice : ∀x : int. - -x = x.
@every_int_is_a_gap #a #b >(neg_gap a b) @neg_gap qed-.

lemma int_one_mul : ∀x : int. 1 * x = x.
#x <(gap_parts x) in ⊢ (???%); @(congruence2 … gap) normalize >add_zero @add_zero qed-.

theorem int_add_mul : ∀x, y, z : int. (x + y) * z = x * z + y * z.
@every_int_is_a_gap #a #b @every_int_is_a_gap #c #d #z
>(add_gap a b) >mul_gap_left >mul_gap_left >mul_gap_left >add_gap
@(congruence2 … gap) >add_mul >add_mul @add_shuffle
qed-.

lemma rotate_three : ∀a, b, c, d. a + b + (c + d) = a + c + (d + b).
#a #b #c #d >(add_comm d b) @add_shuffle qed-.

theorem int_mul_assoc : ∀x, y, z : int. x * y * z = x * (y * z).
@every_int_is_a_gap #a #b @every_int_is_a_gap #c #d @every_int_is_a_gap #e #f
>(mul_gap a b c d) >(mul_gap c d e f) >mul_gap >mul_gap
@(congruence2 … gap) >add_mul >add_mul >mul_add >mul_add
>mul_assoc >mul_assoc >mul_assoc >mul_assoc @rotate_three
qed-.

(* The coercion respects the operations. *)

lemma of_nat_add : ∀n, m : nat. of_nat (n + m) = int_add n m.
#n #m % qed-.

lemma of_nat_mul : ∀n, m : nat. of_nat (n * m) = int_mul n m.
#n #m @(gap_equal (n * m) 0) normalize >mul_zero >(add_zero (n * m + 0)) % qed-.

lemma of_nat_sub : ∀n, m : nat. m ≤ n → of_nat (n - m) = int_sub n m.
#n #m #H change with (gap (n - m) 0 = gap n 0 + -gap m 0) >neg_gap >add_gap
@gap_equal >add_zero >add_zero >add_comm @(add_sub_of_le … H)
qed-.

lemma magnitude_neg : ∀x : int. magnitude (-x) = magnitude x.
* [ * [ % ] ] #n normalize >add_zero % qed-.
