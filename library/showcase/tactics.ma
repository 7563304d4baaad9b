(* Tactics written in Hitac, and proofs by automation.

   `a ; b` hands the goals that `a` leaves to `b`; `a ⊗ b` gives one goal to each; `a | b` tries
   `a`, and goes back to `b` if anything later fails. A label `[l] a` draws a box in the hiproof:

     plumbago export library/showcase/tactics.ma --hiproof distribute --format svg *)

include "data/list.ma".

(* A small prover for propositional logic. It takes the premises apart as it introduces them, and
   then builds the conclusion, backtracking over the choice of a disjunct. *)

tactic take_apart ≝
    ((assert (? ∧ ? → ?) | assert (? ∨ ? → ?) | assert (False → ?)) ; [cases] * )
  | ([intro] #H).

tactic build ≝
    assumption
  | (assert True ; %)
  | (assert (? ∧ ?) ; [both] % ; build ⊗ build)
  | (assert (? ∨ ?) ; (([left] %1) | ([right] %2)) ; build).

tactic tautology ≝ (take_apart ; ALL tautology) | build.

theorem distribute : ∀P, Q, R : Prop. P ∨ Q ∧ R → (P ∨ Q) ∧ (P ∨ R).
#P #Q #R hitac tautology qed-.

theorem rotate : ∀P, Q, R : Prop. P ∨ Q ∨ R ∨ False → (R ∨ P) ∨ Q ∧ True.
#P #Q #R hitac tautology qed-.

(* A truth table: split on every boolean, and compute. *)

tactic table ≝ (assert (∀b : bool. ?) ; * ; table ⊗ table) | %.

theorem differ_assoc : ∀a, b, c. differ (differ a b) c = differ a (differ b c).
hitac table qed.

theorem conjoin_over_differ : ∀a, b, c : bool. (a ∧ differ b c) = differ (a ∧ b) (a ∧ c).
hitac table qed.

(* Tactics may call each other, as the predicates that they prove do. *)

inductive Even : nat → Prop ≝
  | even_zero : Even 0
  | even_succ : ∀n. Odd n → Even (S n)
with Odd : nat → Prop ≝
  | odd_succ : ∀n. Even n → Odd (S n).

tactic even ≝ @even_zero | (@even_succ ; odd)
   and odd ≝ @odd_succ ; even.

example ten_and_seven : Even 10 ∧ Odd 7.
% hitac (even ⊗ odd) qed.

example three_le_eight : 3 ≤ 8.
hitac (REPEAT @succ_le_succ ; @zero_le) qed.

(* The commonest induction, once and for all. Names in a tactic are looked up where it runs. *)

tactic routine ≝ #n ; elim n ; ([base] %) ⊗ ([step] #p ; #IH ; normalize ; >IH ; %).

let rec double n : nat ≝ match n with [ O ⇒ 0 | S p ⇒ S (S (double p)) ].
let rec half n : nat ≝ match n with [ O ⇒ 0 | S p ⇒ match p with [ O ⇒ 0 | S q ⇒ S (half q) ] ].

lemma half_double : ∀n. half (double n) = n.
hitac routine qed.

lemma double_is_twice : ∀n. double n = n * 2.
hitac routine qed-.

(* Automation. `//` reasons with the known equations; `/n/` also chains n − 1 lemmas. *)

example by_equations : ∀a, b, c. a * (b + c) + 0 = c * a + b * a.
// qed.

example by_search : ∀a, b. a < b → S a ≤ S b.
#a #b #H /3 by succ_le_succ, le_of_lt/ qed.
