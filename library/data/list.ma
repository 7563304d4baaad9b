(* Lists: `[]`, `x :: l`, `[x; y; z]` and `l ++ m`. *)

include "data/containers.ma".
include "nat/order.ma".

inductive list (A : Type) : Type ≝ nil : list A | cons : A → list A → list A.
interpretation "empty list" 'nil = (nil ?).
interpretation "list with a head" 'cons x l = (cons ? x l).

lemma cons_ne_nil : ∀A. ∀x : A. ∀l. x :: l ≠ [].
#A #x #l #H destruct qed.

(* Concatenation and length. *)

let rec append (A : Type) (l, m : list A) on l : list A ≝
  match l with [ nil ⇒ m | cons x rest ⇒ x :: append A rest m ].
interpretation "concatenation of lists" 'append l m = (append ? l m).

lemma append_nil : ∀A. ∀l : list A. l ++ [] = l.
#A #l elim l [ % | #x #rest #IH normalize >IH % ] qed.

theorem append_assoc : ∀A. ∀k, l, m : list A. (k ++ l) ++ m = k ++ l ++ m.
#A #k #l #m elim k [ % | #x #rest #IH normalize >IH % ] qed.

let rec length (A : Type) (l : list A) on l : nat ≝
  match l with [ nil ⇒ 0 | cons _ rest ⇒ S (length A rest) ].

lemma length_append : ∀A. ∀l, m : list A. length … (l ++ m) = length … l + length … m.
#A #l #m elim l [ % | #x #rest #IH normalize >IH % ] qed.

(* Reversal, as a specification and in linear time. *)

let rec reverse (A : Type) (l : list A) on l : list A ≝
  match l with [ nil ⇒ [] | cons x rest ⇒ reverse A rest ++ [x] ].

lemma reverse_append : ∀A. ∀l, m : list A. reverse … (l ++ m) = reverse … m ++ reverse … l.
#A #l #m elim l normalize [ >append_nil % | #x #rest #IH >IH @append_assoc ] qed.

theorem reverse_twice : ∀A. ∀l : list A. reverse … (reverse … l) = l.
#A #l elim l [ % | #x #rest #IH normalize >reverse_append >IH % ] qed.

lemma length_reverse : ∀A. ∀l : list A. length … (reverse … l) = length … l.
#A #l elim l [ % | #x #rest #IH normalize >length_append >IH @add_comm ] qed.

let rec reverse_onto (A : Type) (l, done : list A) on l : list A ≝
  match l with [ nil ⇒ done | cons x rest ⇒ reverse_onto A rest (x :: done) ].

lemma reverse_onto_spec : ∀A. ∀l, done : list A. reverse_onto … l done = reverse … l ++ done.
#A #l elim l [ #done % | #x #rest #IH #done normalize >append_assoc @IH ] qed.

(* Maps, folds and filters. *)

let rec map (A, B : Type) (f : A → B) (l : list A) on l : list B ≝
  match l with [ nil ⇒ [] | cons x rest ⇒ f x :: map A B f rest ].

lemma length_map : ∀A, B. ∀f : A → B. ∀l. length … (map … f l) = length … l.
#A #B #f #l elim l [ % | #x #rest #IH normalize >IH % ] qed.

lemma map_append : ∀A, B. ∀f : A → B. ∀l, m. map … f (l ++ m) = map … f l ++ map … f m.
#A #B #f #l #m elim l [ % | #x #rest #IH normalize >IH % ] qed.

lemma map_map : ∀A, B, C. ∀g : B → C. ∀f : A → B. ∀l. map … g (map … f l) = map … (g ∘ f) l.
#A #B #C #g #f #l elim l [ % | #x #rest #IH @(congruence … (cons C (g (f x))) … IH) ] qed.

lemma map_reverse : ∀A, B. ∀f : A → B. ∀l. map … f (reverse … l) = reverse … (map … f l).
#A #B #f #l elim l [ % | #x #rest #IH normalize >map_append >IH % ] qed.

let rec fold (A, B : Type) (f : A → B → B) (last : B) (l : list A) on l : B ≝
  match l with [ nil ⇒ last | cons x rest ⇒ f x (fold A B f last rest) ].

lemma fold_append : ∀A, B. ∀f : A → B → B. ∀last, l, m.
  fold … f last (l ++ m) = fold … f (fold … f last m) l.
#A #B #f #last #l #m elim l [ % | #x #rest #IH normalize >IH % ] qed.

let rec filter (A : Type) (keep : A → bool) (l : list A) on l : list A ≝
  match l with
  [ nil ⇒ []
  | cons x rest ⇒ if keep x then x :: filter A keep rest else filter A keep rest ].

lemma length_filter : ∀A, keep. ∀l : list A. length … (filter … keep l) ≤ length … l.
#A #keep #l elim l
[ %1
| #x #rest #IH normalize cases (keep x) [ %2 @IH | @(le_trans … IH) @le_succ ] ]
qed.

(* Positions, counted from 0. *)

let rec nth (A : Type) (l : list A) (n : nat) on l : option A ≝
  match l with
  [ nil ⇒ none A
  | cons x rest ⇒ match n with [ O ⇒ some A x | S p ⇒ nth A rest p ] ].

lemma nth_defined : ∀A. ∀l : list A. ∀n. n < length … l → ∃x. nth … l n = some … x.
#A #l elim l
[ #n #H cases (not_lt_zero … H)
| #x #rest #IH * [ #_ %{x} % | #p #H @IH @le_of_succ_le_succ @H ] ]
qed-.

let rec take (A : Type) (n : nat) (l : list A) on n : list A ≝
  match n with
  [ O ⇒ []
  | S p ⇒ match l with [ nil ⇒ [] | cons x rest ⇒ x :: take A p rest ] ].

let rec drop (A : Type) (n : nat) (l : list A) on n : list A ≝
  match n with
  [ O ⇒ l
  | S p ⇒ match l with [ nil ⇒ [] | cons _ rest ⇒ drop A p rest ] ].

lemma take_drop : ∀A, n. ∀l : list A. take … n l ++ drop … n l = l.
#A #n elim n [ #l % | #p #IH * [ % | #x #rest normalize >IH % ] ] qed.

(* The `count` numbers from `start` on. *)
let rec range (start, count : nat) on count : list nat ≝
  match count with [ O ⇒ [] | S p ⇒ start :: range (S start) p ].

lemma length_range : ∀count, start. length … (range start count) = count.
#count elim count [ #start % | #p #IH #start normalize >IH % ] qed.

(* Membership, and properties of every member. *)

let rec Member (A : Type) (x : A) (l : list A) on l : Prop ≝
  match l with [ nil ⇒ False | cons y rest ⇒ x = y ∨ Member A x rest ].
interpretation "membership in a list" 'member x l = (Member ? x l).

lemma member_append : ∀A. ∀x : A. ∀l, m. x ∈ l ++ m → x ∈ l ∨ x ∈ m.
#A #x #l #m elim l
[ #H %2 @H
| #y #rest #IH * #H [ %1 %1 @H | cases (IH H) #K [ %1 %2 | %2 ] @K ] ]
qed-.

lemma member_map : ∀A, B. ∀f : A → B. ∀x, l. x ∈ l → f x ∈ map … f l.
#A #B #f #x #l elim l [ * | #y #rest #IH * #H [ %1 >H % | %2 @(IH H) ] ] qed.

let rec All (A : Type) (P : A → Prop) (l : list A) on l : Prop ≝
  match l with [ nil ⇒ True | cons x rest ⇒ P x ∧ All A P rest ].

lemma all_member : ∀A, P. ∀l : list A. All … P l → ∀x. x ∈ l → P x.
#A #P #l elim l [ #_ #x * | #y #rest #IH * #p #ps #x * [ #e >e @p | @(IH ps) ] ] qed-.

lemma all_weaken : ∀A. ∀P, Q : A → Prop. (∀x. P x → Q x) → ∀l. All … P l → All … Q l.
#A #P #Q #H #l elim l [ #_ % | #x #rest #IH * #p #ps % [ @(H … p) | @(IH ps) ] ] qed-.

lemma all_filter : ∀A, keep. ∀l : list A. All … (λx. keep x = true) (filter … keep l).
#A #keep #l elim l
[ %
| #x #rest #IH normalize cases (bool_cases (keep x)) #e >e [ % [ @e | @IH ] | @IH ] ]
qed.
