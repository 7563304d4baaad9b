(* Vectors: lists whose type says how long they are. They share the notation of lists. *)

include "data/list.ma".
include "logic/transport.ma".

inductive vector (A : Type) : nat → Type ≝
  | vnil : vector A 0
  | vcons : ∀n. A → vector A n → vector A (S n).
interpretation "empty vector" 'nil = (vnil ?).
interpretation "vector with a head" 'cons x v = (vcons ? ? x v).

(* Where both readings fit, a list is meant. *)
alias symbol "nil" = "empty list".
alias symbol "cons" = "list with a head".

lemma vcons_injective : ∀A, n, x, y, v, w. vcons A n x v = vcons A n y w → x = y ∧ v = w.
#A #n #x #y #v #w #H destruct % % qed-.

(* The type rules out the empty case: the motive asks only for a `unit` there. *)

definition vhead (A : Type) (n : nat) (v : vector A (S n)) : A ≝
  match v return λk, _. match k return λ_. Type with [ O ⇒ unit | S _ ⇒ A ] with
  [ vnil ⇒ nothing | vcons _ x _ ⇒ x ].

definition vtail (A : Type) (n : nat) (v : vector A (S n)) : vector A n ≝
  match v return λk, _. vector A (previous k) with [ vnil ⇒ [] | vcons _ _ rest ⇒ rest ].

lemma vector_shape : ∀A, n. ∀v : vector A n.
  match n return λk. vector A k → Prop with
  [ O ⇒ λw. w = []
  | S p ⇒ λw. w = vhead A p w :: vtail A p w ] v.
#A #n * [ % | #p #x #rest % ] qed-.

lemma vector_empty : ∀A. ∀v : vector A 0. v = [].
#A @(vector_shape A 0) qed-.

lemma vector_split : ∀A, n. ∀v : vector A (S n). v = vhead A n v :: vtail A n v.
#A #n @(vector_shape A (S n)) qed-.

let rec replicate (A : Type) (x : A) (n : nat) on n : vector A n ≝
  match n return λk. vector A k with [ O ⇒ [] | S p ⇒ x :: replicate A x p ].

let rec vappend (A : Type) (n, m : nat) (v : vector A n) (w : vector A m) on v : vector A (n + m) ≝
  match v return λk, _. vector A (k + m) with
  [ vnil ⇒ w | vcons p x rest ⇒ x :: vappend A p m rest w ].

let rec vmap (A, B : Type) (f : A → B) (n : nat) (v : vector A n) on v : vector B n ≝
  match v return λk, _. vector B k with [ vnil ⇒ [] | vcons p x rest ⇒ f x :: vmap A B f p rest ].

let rec vzip (A, B, C : Type) (f : A → B → C) (n : nat) on n :
    vector A n → vector B n → vector C n ≝
  match n return λk. vector A k → vector B k → vector C k with
  [ O ⇒ λ_, _. []
  | S p ⇒ λv, w. f (vhead A p v) (vhead B p w) :: vzip A B C f p (vtail A p v) (vtail B p w) ].

lemma vzip_comm : ∀A, B. ∀f : A → A → B. (∀x, y. f x y = f y x) →
  ∀n, v, w. vzip A A B f n v w = vzip A A B f n w v.
#A #B #f #H #n elim n [ #v #w % | #p #IH #v #w @(congruence2 … (vcons B p)) [ @H | @IH ] ] qed-.

(* Positions that are in range by their type, so that looking one up cannot fail. *)

inductive index : nat → Type ≝
  | front : ∀n. index (S n)
  | next : ∀n. index n → index (S n).

let rec lookup (A : Type) (n : nat) (i : index n) on i : vector A n → A ≝
  match i return λk, _. vector A k → A with
  [ front p ⇒ vhead A p
  | next p j ⇒ λv. lookup A p j (vtail A p v) ].

lemma lookup_replicate : ∀A, x, n, i. lookup A n i (replicate A x n) = x.
#A #x #n #i elim i [ #p % | #p #j #IH @IH ] qed.

lemma lookup_vmap : ∀A, B, f, n, i, v. lookup B n i (vmap A B f n v) = f (lookup A n i v).
#A #B #f #n #i elim i [ #p | #p #j #IH ] #v >(vector_split A p v) [ % | @IH ] qed.

theorem vector_extensional : ∀A, n, v, w. (∀i. lookup A n i v = lookup A n i w) → v = w.
#A #n elim n
[ #v #w #_ >(vector_empty A v) >(vector_empty A w) %
| #p #IH #v #w #H >(vector_split A p v) >(vector_split A p w) @(congruence2 … (vcons A p))
  [ @(H (front p)) | @IH #i @(H (next p i)) ] ]
qed-.

(* A vector may stand where a list is expected. *)

let rec list_of_vector (A : Type) (n : nat) (v : vector A n) on v : list A ≝
  match v with [ vnil ⇒ [] | vcons p x rest ⇒ x :: list_of_vector A p rest ].
coercion list_of_vector.

let rec vector_of_list (A : Type) (l : list A) on l : vector A (length A l) ≝
  match l return λm. vector A (length A m) with
  [ nil ⇒ [] | cons x rest ⇒ x :: vector_of_list A rest ].

lemma length_vector : ∀A, n. ∀v : vector A n. length A v = n.
#A #n #v elim v [ % | #p #x #rest #IH normalize >IH % ] qed.

lemma vappend_is_append : ∀A, n, m, v, w. list_of_vector … (vappend A n m v w) = append A v w.
#A #n #m #v #w elim v [ % | #p #x #rest #IH normalize >IH % ] qed.

lemma list_round_trip : ∀A, l. list_of_vector … (vector_of_list A l) = l.
#A #l elim l [ % | #x #rest #IH normalize >IH % ] qed.
