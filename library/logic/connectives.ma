(* The connectives of intuitionistic logic. Implication and `∀` are built in. *)

include "notation.ma".

inductive True : Prop ≝ I : True.
inductive False : Prop ≝ .

definition Not (P : Prop) : Prop ≝ P → False.
interpretation "negation" 'not P = (Not P).

inductive And (P, Q : Prop) : Prop ≝ both : P → Q → And P Q.
interpretation "conjunction" 'and P Q = (And P Q).

inductive Or (P, Q : Prop) : Prop ≝
  | or_left : P → Or P Q
  | or_right : Q → Or P Q.
interpretation "disjunction" 'or P Q = (Or P Q).

inductive Exists (A : Type) (P : A → Prop) : Prop ≝ witness : ∀x. P x → Exists A P.
interpretation "existence" 'exists P = (Exists ? P).

definition Iff (P, Q : Prop) : Prop ≝ (P → Q) ∧ (Q → P).
interpretation "equivalence" 'iff P Q = (Iff P Q).

(* Conjunction and disjunction. *)

lemma and_first : ∀P, Q : Prop. P ∧ Q → P.
#P #Q * #p #_ @p qed.

lemma and_second : ∀P, Q : Prop. P ∧ Q → Q.
#P #Q * #_ #q @q qed.

lemma and_swap : ∀P, Q : Prop. P ∧ Q → Q ∧ P.
#P #Q * #p #q % assumption qed-.

lemma or_swap : ∀P, Q : Prop. P ∨ Q → Q ∨ P.
#P #Q * #H [ %2 | %1 ] @H qed-.

lemma and_over_or : ∀P, Q, R : Prop. P ∧ (Q ∨ R) → P ∧ Q ∨ P ∧ R.
#P #Q #R * #p * #H [ %1 | %2 ] % assumption qed-.

(* Negation. *)

lemma ex_falso : ∀P : Prop. False → P.
#P * qed.

lemma contrapose : ∀P, Q : Prop. (P → Q) → ¬Q → ¬P.
#P #Q #H #nq #p @nq @H @p qed-.

lemma not_not : ∀P : Prop. P → ¬¬P.
#P #p #np @(np p) qed-.

lemma not_or : ∀P, Q : Prop. ¬(P ∨ Q) ↔ ¬P ∧ ¬Q.
#P #Q %
[ #H % #x @H [ %1 | %2 ] @x
| * #np #nq * assumption ]
qed.

lemma not_exists : ∀A : Type. ∀P : A → Prop. ¬(∃x. P x) ↔ (∀x. ¬P x).
#A #P %
[ #H #x #p @H %{x} @p
| #H * @H ]
qed.

(* The excluded middle is not assumed. It cannot be refuted, and it holds of some propositions. *)

definition Decidable (P : Prop) : Prop ≝ P ∨ ¬P.

theorem not_not_decidable : ∀P : Prop. ¬¬Decidable P.
#P #H @H %2 #p @H %1 @p qed.

lemma by_contradiction : ∀P : Prop. Decidable P → ¬¬P → P.
#P * [ #p #_ @p | #np #H cases (H np) ] qed-.

lemma decidable_and : ∀P, Q : Prop. Decidable P → Decidable Q → Decidable (P ∧ Q).
#P #Q * #p
[ * #q [ %1 % assumption | %2 * #_ @q ]
| #_ %2 * #H #_ @(p H) ]
qed.

(* Equivalence. *)

lemma iff_refl : ∀P : Prop. P ↔ P.
#P % #p @p qed.

lemma iff_sym : ∀P, Q : Prop. (P ↔ Q) → (Q ↔ P).
#P #Q @and_swap qed-.

lemma iff_trans : ∀P, Q, R : Prop. (P ↔ Q) → (Q ↔ R) → (P ↔ R).
#P #Q #R * #pq #qp * #qr #rq % #H [ @(qr (pq H)) | @(qp (rq H)) ] qed-.
