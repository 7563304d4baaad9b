(* The small containers: unit, pairs, options, sums and subsets. *)

include "data/bool.ma".

inductive unit : Type ≝ nothing : unit.

lemma unit_unique : ∀x, y : unit. x = y.
* * % qed-.

(* Pairs. *)

record pair (A, B : Type) : Type ≝ { first : A; second : B }.
interpretation "type of pairs" 'product A B = (pair A B).
interpretation "pair" 'pair a b = (mk_pair ? ? a b).

lemma pair_eta : ∀A, B. ∀p : A × B. ⟨first … p, second … p⟩ = p.
#A #B * #a #b % qed.

lemma pair_injective : ∀A, B. ∀a, a' : A. ∀b, b' : B. ⟨a, b⟩ = ⟨a', b'⟩ → a = a' ∧ b = b'.
#A #B #a #a' #b #b' #H destruct % % qed-.

definition swap (A, B : Type) (p : A × B) : B × A ≝ ⟨second … p, first … p⟩.

lemma swap_twice : ∀A, B. ∀p : A × B. swap … (swap … p) = p.
#A #B * #a #b % qed.

definition curry (A, B, C : Type) (f : A × B → C) (a : A) (b : B) : C ≝ f ⟨a, b⟩.
definition uncurry (A, B, C : Type) (f : A → B → C) (p : A × B) : C ≝ f (first … p) (second … p).

lemma uncurry_curry : ∀A, B, C. ∀f : A × B → C. ∀p. uncurry A B C (curry … f) p = f p.
#A #B #C #f * #a #b % qed.

(* Options, which are a monad. *)

inductive option (A : Type) : Type ≝ none : option A | some : A → option A.

definition or_else (A : Type) (o : option A) (fallback : A) : A ≝
  match o with [ none ⇒ fallback | some x ⇒ x ].

definition bind (A, B : Type) (o : option A) (f : A → option B) : option B ≝
  match o with [ none ⇒ none B | some x ⇒ f x ].

lemma some_injective : ∀A. Injective … (some A).
#A #x #y #H destruct % qed-.

lemma bind_some : ∀A. ∀o : option A. bind … o (some A) = o.
#A * [ % | #x % ] qed.

lemma bind_assoc : ∀A, B, C. ∀o : option A. ∀f : A → option B. ∀g : B → option C.
  bind … (bind … o f) g = bind … o (λx. bind … (f x) g).
#A #B #C * [ 2: #x ] #f #g % qed.

(* Sums. *)

inductive sum (A, B : Type) : Type ≝ left : A → sum A B | right : B → sum A B.

definition either (A, B, C : Type) (f : A → C) (g : B → C) (s : sum A B) : C ≝
  match s with [ left a ⇒ f a | right b ⇒ g b ].

definition mirror (A, B : Type) : sum A B → sum B A ≝ either … (right B A) (left B A).

lemma mirror_twice : ∀A, B. ∀s : sum A B. mirror … (mirror … s) = s.
#A #B * #x % qed.

lemma left_ne_right : ∀A, B, a, b. left A B a ≠ right A B b.
#A #B #a #b #H destruct qed.

(* Subsets: a value with a proof. Unlike that of `∃`, the value can be computed with. *)

record subset (A : Type) (P : A → Prop) : Type ≝ { element : A; evidence : P element }.
interpretation "subset" 'subset P = (subset ? P).

lemma subset_exists : ∀A : Type. ∀P : A → Prop. { x : A | P x } → ∃x. P x.
#A #P * #x #p %{x} @p qed-.

theorem choice : ∀A, B : Type. ∀R : A → B → Prop.
  (∀x. { y : B | R x y }) → ∃f : A → B. ∀x. R x (f x).
#A #B #R #H %{(λx. element … (H x))} #x @(evidence … (H x)) qed-.
