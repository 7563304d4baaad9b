(* The logic of a `.rules` file whose includer has none: equality, the connectives, and the
   principles that tactics look for by name. *)

inductive eq (A : Type) (x : A) : A → Prop ≝ refl : eq A x x.

notation "a = b" non associative with precedence 45 for @{ 'eq ? $a $b }.
interpretation "equality" 'eq t a b = (eq t a b).

definition eq_rect_r :
  ∀A. ∀a : A. ∀P : (∀x : A. x = a → Type). P a (refl A a) → ∀x. ∀e : x = a. P x e ≝
  λA, a, P, p, x, e.
    match e return λb, e. ∀Q : (∀y : A. y = b → Type). Q b (refl A b) → Q x e
    with [ refl ⇒ λQ, q. q ] P p.

definition eq_ind_r :
  ∀A. ∀a : A. ∀P : (∀x : A. x = a → Prop). P a (refl A a) → ∀x. ∀e : x = a. P x e ≝
  λA, a, P. eq_rect_r A a P.

definition rewrite_l : ∀A : Type. ∀x : A. ∀P : A → Type. P x → ∀y : A. x = y → P y ≝
  λA, x, P, p, y, e. match e return λb, e. P b with [ refl ⇒ p ].

theorem sym_eq : ∀A. ∀x, y : A. x = y → y = x ≝
  λA, x, y, e. match e return λb, e. b = x with [ refl ⇒ refl A x ].

definition rewrite_r : ∀A : Type. ∀x : A. ∀P : A → Type. P x → ∀y : A. y = x → P y ≝
  λA, x, P, p, y, e. rewrite_l A x P p y (sym_eq A y x e).

definition eq_coerc : ∀A, B : Prop. A → A = B → B ≝
  λA, B, a, e. match e return λC, e. C with [ refl ⇒ a ].

theorem trans_eq : ∀A. ∀x, y, z : A. x = y → y = z → x = z ≝
  λA, x, y, z, p, e. match e return λb, e. x = b with [ refl ⇒ p ].

theorem eq_f : ∀A, B. ∀f : A → B. ∀x, y : A. x = y → f x = f y ≝
  λA, B, f, x, y, e. match e return λb, e. f x = f b with [ refl ⇒ refl B (f x) ].

inductive True : Prop ≝ I : True.

inductive False : Prop ≝ .

definition Not : Prop → Prop ≝ λA. A → False.

notation "¬ a" non associative with precedence 40 for @{ 'not $a }.
interpretation "negation" 'not a = (Not a).

notation "a ≠ b" non associative with precedence 45 for @{ 'neq ? $a $b }.
interpretation "inequality" 'neq t a b = (Not (eq t a b)).

inductive And (A, B : Prop) : Prop ≝ conj : A → B → And A B.

notation "a ∧ b" left associative with precedence 35 for @{ 'and $a $b }.
interpretation "conjunction" 'and a b = (And a b).

inductive Or (A, B : Prop) : Prop ≝ or_introl : A → Or A B | or_intror : B → Or A B.

notation "a ∨ b" left associative with precedence 30 for @{ 'or $a $b }.
interpretation "disjunction" 'or a b = (Or a b).

inductive ex (A : Type) (P : A → Prop) : Prop ≝ ex_intro : ∀x : A. P x → ex A P.

notation "∃ list1 ident x sep , opt (: T) . term 19 p" with precedence 20 for ${ default
  @{ ${ fold right @{ $p } rec rest @{ 'exists (λ${ident x} : $T. $rest) } } }
  @{ ${ fold right @{ $p } rec rest @{ 'exists (λ${ident x}. $rest) } } }
}.
interpretation "existence" 'exists p = (ex ? p).
