(* Proof by reflection: a decision procedure for commutative monoids, written and verified inside
   the logic. An equation is proved by running it, so the proof is `refl` however many steps of
   associativity and commutativity it stands for. *)

include "algebra/instances.ma".
include "showcase/sort.ma".

(* The syntax of expressions, and what it means once the variables have values. *)

inductive expression : Type ≝
  | variable : nat → expression
  | blank : expression
  | joined : expression → expression → expression.

definition value (M : Monoid) (values : list M) (n : nat) : M ≝
  or_else M (nth M values n) (neutral M).

let rec meaning (M : Monoid) (values : list M) (e : expression) on e : M ≝
  match e with
  [ variable n ⇒ value M values n
  | blank ⇒ neutral M
  | joined a b ⇒ meaning M values a · meaning M values b ].

(* In any monoid, only the sequence of the variables matters. *)

let rec variables (e : expression) : list nat ≝
  match e with [ variable n ⇒ [n] | blank ⇒ [] | joined a b ⇒ variables a ++ variables b ].

lemma variables_sound : ∀M, values, e.
  meaning M values e = combine M (map … (value M values) (variables e)).
#M #values #e elim e
[ #n @sym_eq @op_neutral
| %
| #a #b #IHa #IHb change with (variables a ++ variables b) in match (variables (joined a b));
  >map_append >combine_append <IHa <IHb % ]
qed-.

theorem by_associativity : ∀M, values, a, b.
  variables a = variables b → meaning M values a = meaning M values b.
#M #values #a #b #H >variables_sound >variables_sound >H % qed-.

(* In a commutative one their order does not either, so the normal form is the sorted sequence. *)

definition normal_form (e : expression) : list nat ≝ sort ascending (variables e).

theorem normal_form_sound : ∀M : CommutativeMonoid. ∀values, e.
  meaning M values e = combine M (map … (value M values) (normal_form e)).
#M #values #e >variables_sound @combine_permutation @perm_map @(sort_permutes ascending) qed-.

theorem by_commutativity : ∀M : CommutativeMonoid. ∀values, a, b.
  normal_form a = normal_form b → meaning M values a = meaning M values b.
#M #values #a #b #H >normal_form_sound >normal_form_sound >H % qed-.

(* To use it, quote both sides. A numeral is coerced to the variable at that place in the list. *)

coercion variable.
notation "a ⊕ b" left associative with precedence 55 for @{ 'joined $a $b }.
interpretation "quoted operation" 'joined a b = (joined a b).

example sums : ∀a, b, c, d : nat. a + b + (c + 0) + (d + a) = d + (a + c) + (a + b).
#a #b #c #d
@(by_commutativity nat_commutative_sum [a; b; c; d]
    (0 ⊕ 1 ⊕ (2 ⊕ blank) ⊕ (3 ⊕ 0)) (3 ⊕ (0 ⊕ 2) ⊕ (0 ⊕ 1))) %
qed.

example products : ∀a, b : nat. a * b * (a * b) = a * a * (b * b).
#a #b @(by_commutativity nat_commutative_product [a; b] (0 ⊕ 1 ⊕ (0 ⊕ 1)) (0 ⊕ 0 ⊕ (1 ⊕ 1))) %
qed.

example integers : ∀x, y, z : int. x + (-y + z) = z + x + -y.
#x #y #z @(by_commutativity int_abelian [x; -y; z] (0 ⊕ (1 ⊕ 2)) (2 ⊕ 0 ⊕ 1)) % qed.

example lists : ∀A. ∀k, l, m : list A. (k ++ []) ++ (l ++ m) ++ k = ((k ++ l) ++ m) ++ k.
#A #k #l #m
@(by_associativity (list_monoid A) [k; l; m] (0 ⊕ blank ⊕ (1 ⊕ 2 ⊕ 0)) (0 ⊕ 1 ⊕ 2 ⊕ 0)) %
qed.
