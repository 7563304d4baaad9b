(* The six properties that close appendix II of "Arend: proof-assistant assisted pedagogy", about
   the specification in `arend.rules`. The paper leaves quantifiers out; the comments say where
   more than `∀` had to be supplied. *)

include "arend.rules".

(* 1. Zero is neutral on the right. *)
theorem add_zero : ∀x. nat x → add x z x.
#x #H elim H
  [ @Add_z
  | #n #_ #IH @Add_succ @IH ]
qed.

lemma add_successor : ∀x, y, r. add x y r → add x (s y) (s r).
#x #y #r #H elim H
  [ #n @Add_z
  | #a #b #c #_ #IH @Add_succ @IH ]
qed.

(* 2. Addition is commutative. In the paper Z and Z' are free. They must be existential: not every
   Z is the sum of X and Y. *)
theorem add_commutative :
  ∀x, y. nat x ∧ nat y → ∃r, r'. add x y r ∧ add y x r' ∧ r = r'.
#x #y * #Hx #Hy elim Hx
  [ %{y} %{y} % [ % [ @Add_z | @add_zero @Hy ] | % ]
  | #n #_ * #r * #r' * * #Left #Right #E
    %{(s r)} %{(s r')} % [ % [ @Add_succ @Left | @add_successor @Right ] | >E % ] ]
qed.

(* 3. Addition is total. Z is existential here too. *)
theorem add_total : ∀x, y. nat x ∧ nat y → ∃r. add x y r ∧ nat r.
#x #y * #Hx #Hy elim Hx
  [ %{y} % [ @Add_z | @Hy ]
  | #n #_ * #r * #Sum #Hr %{(s r)} % [ @Add_succ @Sum | @Nat_succ @Hr ] ]
qed.

lemma add_unique : ∀x, y, r. add x y r → ∀r'. add x y r' → r = r'.
#x #y #r #H elim H -H -x -y -r
  [ #y #r' #H inversion H
    [ #n #_ #_ #_ %
    | #a #b #c #_ #_ #E destruct ]
  | #x #y #r #_ #IH #r' #H inversion H
    [ #n #E destruct
    | #a #b #c #Sum #_ #E1 #E2 #_ destruct >(IH ? Sum) % ] ]
qed.

(* 4. Addition is functional. It is so even of terms that are not numbers. *)
theorem add_functional :
  ∀x, y, r1, r2. nat x ∧ nat y ∧ add x y r1 ∧ add x y r2 → r1 = r2.
#x #y #r1 #r2 * * #_ #H1 #H2 @(add_unique ??? H1 ? H2)
qed.

lemma gt_chain : ∀x, y. gt x y → ∀w. gt y w → gt x w.
#x #y #H elim H -H -x -y
  [ #n #w #H inversion H
    [ #m #E destruct
    | #a #b #_ #_ #E destruct ]
  | #x #y #_ #IH #w #H inversion H
    [ #m #_ #_ @GT_z
    | #a #b #Hab #_ #E #_ destruct @GT_succ @IH @Hab ] ]
qed.

(* 5. `>`, which is named `gt` here, is transitive. The paper writes the property with `<`, which
   the specification does not define. *)
theorem gt_transitive :
  ∀x, y, w. nat x ∧ nat y ∧ nat w ∧ gt x y ∧ gt y w → gt x w.
#x #y #w * * #_ #Hxy #Hyw @(gt_chain ?? Hxy ? Hyw)
qed.

(* 6. The paper calls this "cons is idempotent". Its formula, which is kept as it stands, says
   instead that `cons` keeps the elements of a list. *)
theorem cons_keeps_elements :
  ∀l, n, n', l'. natlist l ∧ elem n l ∧ nat n' ∧ l' = cons n' l → elem n l'.
#l #n #n' #l' * * * #_ #H #_ #E >E @Elem_tail @H
qed.
