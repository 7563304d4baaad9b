(* Prime numbers. Every number above 1 has a prime factor, and there is no last prime. *)

include "nat/divisibility.ma".
include "data/list.ma".

definition Prime (p : nat) : Prop ≝ 1 < p ∧ (∀d. d < p → ¬(1 < d ∧ d ∣ p)).

lemma prime_divisors : ∀p, d. Prime p → d ∣ p → d = 1 ∨ d = p.
#p #d * #big #no_factor #H
cases (lt_or_eq … (le_of_divides … (le_of_lt … big) H)) [ 2: #e %2 @e ] #below
lapply (no_factor d below) lapply H cases d
[ * #q >mul_zero #e <e in big; #K cases (not_lt_zero … K)
| * [ #_ #_ %1 % | #k #K #N cases (N ?) % [ %2 @zero_lt_succ | @K ] ] ]
qed-.

lemma prime_or_composite : ∀n. 1 < n → Prime n ∨ (∃d. d < n ∧ 1 < d ∧ d ∣ n).
#n #big cases (bounded_search (λd. 1 < d ∧ d ∣ n) ? n)
[ #H %2 @H
| #H %1 % [ @big | @H ]
| #d @decidable_and [ @(reflects_decidable … (at_most_spec 2 d)) | @divides_decidable ] ]
qed-.

theorem prime_factor : ∀n. 1 < n → ∃p. Prime p ∧ p ∣ n.
@strong_induction #n #IH #big cases (prime_or_composite n big)
[ #H %{n} % [ @H | @divides_refl ]
| * #d * #below * #proper #factor cases (IH d below proper) #p * #prime #H
  %{p} % [ @prime | @(divides_trans … H factor) ] ]
qed-.

(* Euclid: a prime factor of n! + 1 is above n, or it would divide n! too, and so 1. *)
theorem infinitely_many_primes : ∀n. ∃p. n < p ∧ Prime p.
#n cases (prime_factor (S (factorial n)) ?) [ 2: %2 @factorial_positive ]
#p * #prime #factor %{p} % [ 2: @prime ]
cases prime #big #_ @lt_of_not_le #small
@(not_le_of_lt … big) @(le_of_divides … (le_refl 1))
@(divides_rest p (factorial n))
[ @(divides_factorial … (le_of_lt … big) small) | >add_comm @factor ]
qed.

lemma member_le_sum : ∀n, l. n ∈ l → n ≤ fold … add 0 l.
#n #l elim l [ * ] #x #rest #IH *
[ #e >e @le_add_right | #H @(le_trans … (IH H)) @le_add_left ]
qed-.

corollary no_list_of_all_primes : ∀l. ∃p. Prime p ∧ ¬p ∈ l.
#l cases (infinitely_many_primes (fold … add 0 l)) #p * #above #prime
%{p} % [ @prime | #H @(not_le_of_lt … above) @member_le_sum @H ]
qed.

(* A test of primality by trial division, so that a number is proved prime by computing. *)

let rec no_factor_below n bound on bound : bool ≝
  match bound with
  [ O ⇒ true
  | S d ⇒ ¬(at_most 2 d ∧ same (n mod d) 0) ∧ no_factor_below n d ].

definition is_prime (n : nat) : bool ≝ at_most 2 n ∧ no_factor_below n n.

lemma no_factor_below_sound : ∀n, bound.
  no_factor_below n bound = true → ∀d. d < bound → ¬(1 < d ∧ d ∣ n).
#n #bound elim bound [ #_ #d #H cases (not_lt_zero … H) ]
#b #IH #test cases (conjoin_true … test) #here #below #d #H
cases (lt_or_eq … (le_of_succ_le_succ … H)) [ @(IH below) ]
#e >e * #proper #factor lapply here
cases (at_most_spec 2 b) [ 2: #N cases (N proper) ] #_
cases (divides_spec b n) [ #_ normalize #K destruct (K) | #N cases (N factor) ]
qed-.

theorem prime_by_computation : ∀n. is_prime n = true → Prime n.
#n #test cases (conjoin_true … test) #big #no_factor
% [ @le_by_computation @big | @no_factor_below_sound @no_factor ]
qed-.

example prime_47 : Prime 47.
@prime_by_computation % qed.

example primes_below_30 : filter … is_prime (range 0 30) = [2; 3; 5; 7; 11; 13; 17; 19; 23; 29].
% qed.
