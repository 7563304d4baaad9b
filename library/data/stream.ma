(* Streams: sequences with no end. A `let corec` must give a constructor before it calls itself,
   and unfolds only when something looks at its result. *)

include "data/list.ma".

coinductive stream (A : Type) : Type ≝ link : A → stream A → stream A.

definition head (A : Type) (s : stream A) : A ≝ match s with [ link x _ ⇒ x ].
definition tail (A : Type) (s : stream A) : stream A ≝ match s with [ link _ rest ⇒ rest ].

lemma stream_unfold : ∀A. ∀s : stream A. s = link A (head A s) (tail A s).
#A * #x #rest % qed-.

let rec at (A : Type) (s : stream A) (n : nat) on n : A ≝
  match n with [ O ⇒ head A s | S p ⇒ at A (tail A s) p ].

let rec prefix (A : Type) (n : nat) (s : stream A) on n : list A ≝
  match n with [ O ⇒ [] | S p ⇒ head A s :: prefix A p (tail A s) ].

lemma length_prefix : ∀A, n, s. length A (prefix A n s) = n.
#A #n elim n [ #s % | #p #IH #s @(congruence … S) @IH ] qed.

(* Making streams. *)

let corec constant (A : Type) (x : A) : stream A ≝ link A x (constant A x).

let corec iterate (A : Type) (f : A → A) (x : A) : stream A ≝ link A x (iterate A f (f x)).

let corec smap (A, B : Type) (f : A → B) (s : stream A) : stream B ≝
  link B (f (head A s)) (smap A B f (tail A s)).

let corec interleave (A : Type) (s, t : stream A) : stream A ≝
  link A (head A s) (interleave A t (tail A s)).

let corec evens (A : Type) (s : stream A) : stream A ≝
  link A (head A s) (evens A (tail A (tail A s))).

let corec fibonacci_from (a, b : nat) : stream nat ≝ link nat a (fibonacci_from b (a + b)).

definition naturals : stream nat ≝ iterate nat S 0.
definition fibonacci : stream nat ≝ fibonacci_from 0 1.

example fibonacci_begins : prefix … 9 fibonacci = [0; 1; 1; 2; 3; 5; 8; 13; 21].
% qed.

lemma at_smap : ∀A, B, f, n, s. at B (smap A B f s) n = f (at A s n).
#A #B #f #n elim n [ #s % | #p #IH #s @IH ] qed.

lemma at_counting : ∀n, start. at nat (iterate nat S start) n = n + start.
#n elim n [ #start % | #p #IH #start >succ_add <add_succ @IH ] qed-.

lemma fibonacci_recurrence : ∀n, a, b.
  let s ≝ fibonacci_from a b in at nat s (2 + n) = at nat s n + at nat s (1 + n).
#n elim n [ #a #b % | #p #IH #a #b @(IH b (a + b)) ] qed-.

(* Streams that no observation tells apart need not be equal, but they are bisimilar. A proof of
   that is itself a stream, of equations. *)

coinductive Bisimilar (A : Type) : stream A → stream A → Prop ≝
  bisimilar : ∀s, t. head A s = head A t → Bisimilar A (tail A s) (tail A t) → Bisimilar A s t.
interpretation "bisimilarity" 'alike s t = (Bisimilar ? s t).

lemma bisimilar_head : ∀A. ∀s, t : stream A. s ≈ t → head A s = head A t.
#A #s #t * #a #b #H #_ @H qed-.

lemma bisimilar_tail : ∀A. ∀s, t : stream A. s ≈ t → tail A s ≈ tail A t.
#A #s #t * #a #b #_ #H @H qed-.

(* Coinduction: a relation that gives equal heads, and that tails inherit, implies bisimilarity. *)
let corec coinduction (A : Type) (R : stream A → stream A → Prop)
    (heads : ∀s, t. R s t → head A s = head A t)
    (tails : ∀s, t. R s t → R (tail A s) (tail A t))
    (s, t : stream A) (related : R s t) : s ≈ t ≝
  bisimilar A s t (heads s t related) (coinduction A R heads tails ? ? (tails s t related)).

theorem bisimilar_iff_pointwise : ∀A. ∀s, t : stream A. s ≈ t ↔ (∀n. at A s n = at A t n).
#A #s #t %
[ #H #n lapply H lapply t lapply s -H -s -t elim n
  [ @bisimilar_head | #p #IH #s #t #H @IH @bisimilar_tail @H ]
| @(coinduction A (λs, t. ∀n. at A s n = at A t n)) #a #b #H [ @(H 0) | #n @(H (S n)) ] ]
qed.

let corec bisimilar_refl (A : Type) (s : stream A) : s ≈ s ≝
  bisimilar A s s (refl …) (bisimilar_refl A (tail A s)).

lemma bisimilar_sym : ∀A. ∀s, t : stream A. s ≈ t → t ≈ s.
#A #s #t @(coinduction A (λa, b. b ≈ a)) #a #b #H
[ @sym_eq @bisimilar_head @H | @bisimilar_tail @H ]
qed-.

lemma bisimilar_trans : ∀A. ∀s, t, u : stream A. s ≈ t → t ≈ u → s ≈ u.
#A #s #t #u #st #tu @(coinduction A (λa, c. ∃b. a ≈ b ∧ b ≈ c))
[ #a #c * #b * #ab #bc >(bisimilar_head … ab) @bisimilar_head @bc
| #a #c * #b * #ab #bc %{(tail A b)} % @bisimilar_tail assumption
| %{t} % assumption ]
qed-.

let corec smap_iterate (A : Type) (f : A → A) (x : A) :
    smap A A f (iterate A f x) ≈ iterate A f (f x) ≝ ?.
% [ % | @(smap_iterate A f (f x)) ] qed.

let corec evens_interleave (A : Type) (s, t : stream A) : evens A (interleave A s t) ≈ s ≝ ?.
% [ % | @(evens_interleave A (tail A s) (tail A t)) ] qed.

let corec iterate_identity (A : Type) (x : A) : iterate A (identity A) x ≈ constant A x ≝ ?.
% [ % | @(iterate_identity A x) ] qed.
