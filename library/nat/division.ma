(* Euclidean division. By convention `n / 0 = 0` and `n mod 0 = n`. *)

include "data/containers.ma".
include "nat/order.ma".

(* Count up to `n`, and carry one into the quotient whenever the remainder reaches `d`. *)
let rec divide n d on n : nat × nat ≝
  match n with
  [ O ⇒ ⟨0, 0⟩
  | S p ⇒
    match divide p d with [ mk_pair q r ⇒ if same (S r) d then ⟨S q, 0⟩ else ⟨q, S r⟩ ] ].

definition quotient (n, d : nat) : nat ≝ first … (divide n d).
definition remainder (n, d : nat) : nat ≝ second … (divide n d).
interpretation "quotient of naturals" 'quotient n d = (quotient n d).
interpretation "remainder of naturals" 'remainder n d = (remainder n d).

example seventeen_by_five : ⟨17 / 5, 17 mod 5⟩ = ⟨3, 2⟩.
% qed.

lemma divide_succ : ∀n, d.
  divide (S n) d = (if same (S (n mod d)) d then ⟨S (n / d), 0⟩ else ⟨n / d, S (n mod d)⟩).
#n #d whd in match (n mod d); whd in match (n / d);
change with (match divide n d with [ mk_pair q r ⇒ ? ]) in ⊢ (??%?);
cases (divide n d) #q #r %
qed-.

theorem division_equation : ∀n, d. n / d * d + n mod d = n.
#n #d elim n [ % ] #p #IH
change with (first … (divide (S p) d) * d + second … (divide (S p) d)) in ⊢ (??%?);
>divide_succ cases (same_spec (S (p mod d)) d) #H normalize nodelta
[ change with (d + p / d * d + 0 = S p) >add_zero >add_comm
  <H in ⊢ (??(??%)?); >add_succ >IH %
| change with (p / d * d + S (p mod d) = S p) >add_succ >IH % ]
qed-.

theorem remainder_lt : ∀n, d. 0 < d → n mod d < d.
#n #d #positive elim n [ @positive ] #p #IH
change with (second … (divide (S p) d) < d)
>divide_succ cases (same_spec (S (p mod d)) d) #H
[ @positive | cases (lt_or_eq … IH) #K [ @K | cases (H K) ] ]
qed.

(* These two facts determine the quotient and the remainder. *)

lemma quotient_le : ∀d, q, r, q', r'. r' < d → q * d + r = q' * d + r' → q ≤ q'.
#d #q #r #q' #r' #small #e cases (le_or_lt q q') #H [ @H ]
cases (lt_irrefl (q' * d + r')) <e in ⊢ (??%);
@(le_trans ? (S q' * d))
[ >succ_mul >(add_comm d) <add_succ @(add_le_add … (le_refl ?) small)
| @(le_trans … (mul_le_mul … H (le_refl d))) @le_add_right ]
qed-.

theorem division_unique : ∀n, d, q, r. r < d → q * d + r = n → n / d = q ∧ n mod d = r.
#n #d #q #r #small #e
cut (n / d * d + n mod d = q * d + r) [ >e @division_equation ] #both_ways
cut (n / d = q)
[ @le_antisym
  [ @(quotient_le … small both_ways)
  | @(quotient_le … (sym_eq … both_ways)) @remainder_lt @(le_trans … small) @zero_lt_succ ] ]
#same_quotient % [ @same_quotient ]
@(add_cancel_left (q * d)) <both_ways >same_quotient %
qed-.

lemma mul_quotient : ∀q, d. 0 < d → q * d / d = q.
#q #d #H @(and_first … (division_unique … H (add_zero ?))) qed-.

lemma mul_remainder : ∀q, d. 0 < d → q * d mod d = 0.
#q #d #H @(and_second … (division_unique … H (add_zero ?))) qed-.

lemma remainder_small : ∀n, d. n < d → n mod d = n.
#n #d #H @(and_second … (division_unique n d 0 n H (refl …))) qed-.

lemma remainder_twice : ∀n, d. 0 < d → n mod d mod d = n mod d.
#n #d #H @remainder_small @remainder_lt @H qed-.
