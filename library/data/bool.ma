(* Booleans. They share `¬`, `∧` and `∨` with propositions. *)

include "logic/equality.ma".

inductive bool : Type ≝ true : bool | false : bool.

notation "'if' term 19 b 'then' term 19 x 'else' term 46 y" with precedence 46
  for @{ match $b in bool with [ true ⇒ $x | false ⇒ $y ] }.

definition negate (b : bool) : bool ≝ if b then false else true.
definition conjoin (a, b : bool) : bool ≝ if a then b else false.
definition disjoin (a, b : bool) : bool ≝ if a then true else b.
definition differ (a, b : bool) : bool ≝ if a then negate b else b.

interpretation "boolean negation" 'not b = (negate b).
interpretation "boolean conjunction" 'and a b = (conjoin a b).
interpretation "boolean disjunction" 'or a b = (disjoin a b).

(* Where both readings fit, the one on propositions is meant. *)
alias symbol "not" = "negation".
alias symbol "and" = "conjunction".
alias symbol "or" = "disjunction".

lemma true_ne_false : true ≠ false.
#H destruct qed.

lemma bool_cases : ∀b. b = true ∨ b = false.
* [ %1 | %2 ] % qed.

(* Laws, by truth table. *)

lemma negate_twice : ∀b : bool. (¬¬b) = b.
* % qed.

lemma conjoin_comm : ∀a, b : bool. (a ∧ b) = (b ∧ a).
* * % qed-.

lemma conjoin_assoc : ∀a, b, c : bool. ((a ∧ b) ∧ c) = (a ∧ b ∧ c).
* * * % qed.

lemma disjoin_comm : ∀a, b : bool. (a ∨ b) = (b ∨ a).
* * % qed-.

lemma disjoin_assoc : ∀a, b, c : bool. ((a ∨ b) ∨ c) = (a ∨ b ∨ c).
* * * % qed.

lemma negate_conjoin : ∀a, b : bool. (¬(a ∧ b)) = (¬a ∨ ¬b).
* * % qed.

lemma negate_disjoin : ∀a, b : bool. (¬(a ∨ b)) = (¬a ∧ ¬b).
* * % qed.

lemma differ_self : ∀b. differ b b = false.
* % qed.

lemma conjoin_true : ∀a, b : bool. (a ∧ b) = true → a = true ∧ b = true.
* #b normalize #H [ % [ % | @H ] | destruct ] qed-.

(* `Reflects P b` says that the test `b` decides `P`. Case analysis on a proof of it replaces the
   test by its outcome, and gives the matching fact. *)
inductive Reflects (P : Prop) : bool → Prop ≝
  | holds : P → Reflects P true
  | fails : ¬P → Reflects P false.

lemma reflects_true : ∀P, b. Reflects P b → b = true → P.
#P #b * #H #e [ @H | destruct ] qed-.

lemma reflects_decidable : ∀P, b. Reflects P b → Decidable P.
#P #b * #H [ %1 | %2 ] @H qed-.

lemma reflects_iff : ∀P, Q : Prop. ∀b. (P → Q) → (Q → P) → Reflects P b → Reflects Q b.
#P #Q #b #pq #qp * #H [ %1 @(pq H) | %2 #q @(H (qp q)) ] qed-.
