(* Divisibility, and greatest common divisors. *)

include "nat/division.ma".

definition Divides (d, n : nat) : Prop ≝ ∃q. q * d = n.
interpretation "divisibility of naturals" 'divides d n = (Divides d n).

lemma divides_refl : ∀n. n ∣ n.
#n %{1} @one_mul qed.

lemma divides_zero : ∀d. d ∣ 0.
#d %{0} % qed.

lemma one_divides : ∀n. 1 ∣ n.
#n %{n} @mul_one qed.

lemma divides_mul : ∀d, k, n. d ∣ n → d ∣ k * n.
#d #k #n * #q * %{(k * q)} @mul_assoc qed.

theorem divides_trans : ∀a, b, c. a ∣ b → b ∣ c → a ∣ c.
#a #b #c #H * #q * @divides_mul @H qed-.

lemma divides_add : ∀d, n, m. d ∣ n → d ∣ m → d ∣ n + m.
#d #n #m * #p * * #q * %{(p + q)} @add_mul qed.

lemma divides_sub : ∀d, n, m. d ∣ n → d ∣ m → d ∣ n - m.
#d #n #m * #p * * #q * %{(p - q)} @sub_mul qed.

lemma divides_rest : ∀d, n, m. d ∣ n → d ∣ n + m → d ∣ m.
#d #n #m #H #K <(add_sub_cancel n m) @(divides_sub … K H) qed-.

lemma le_of_divides : ∀d, n. 0 < n → d ∣ n → d ≤ n.
#d #n #positive * *
[ #e <e in positive; #H cases (not_lt_zero … H)
| #q * @le_add_right ]
qed-.

lemma divides_factorial : ∀d, n. 0 < d → d ≤ n → d ∣ factorial n.
#d #n #positive elim n
[ #H cases (not_le_of_lt … positive H)
| #p #IH #H cases (lt_or_eq … H) #K
  [ @(divides_mul d (S p)) @IH @le_of_succ_le_succ @K
  | >K %{(factorial p)} @mul_comm ] ]
qed-.

(* The remainder decides it. *)

lemma divides_spec : ∀d, n. Reflects (d ∣ n) (same (n mod d) 0).
#d #n @(reflects_iff … (same_spec …))
[ #e %{(n / d)} <(division_equation n d) in ⊢ (???%); >e >add_zero %
| * #q * cases d [ >mul_zero % | #p @mul_remainder @zero_lt_succ ] ]
qed.

lemma divides_decidable : ∀d, n. Decidable (d ∣ n).
#d #n @(reflects_decidable … (divides_spec d n)) qed.

(* Euclid's algorithm, as a proof. "Greatest" is in the order of divisibility. *)

definition IsGcd (n, m, g : nat) : Prop ≝ g ∣ n ∧ g ∣ m ∧ (∀d. d ∣ n → d ∣ m → d ∣ g).

lemma gcd_zero : ∀n. IsGcd n 0 n.
#n % [ @divides_refl | % [ @divides_zero | #d #H #_ @H ] ] qed.

lemma gcd_step : ∀m, q, r, g. IsGcd m r g → IsGcd (q * m + r) m g.
#m #q #r #g * #gm * #gr #greatest %
[ @(divides_add … gr) @divides_mul @gm
| % [ @gm | #d #dn #dm @(greatest d dm) @(divides_rest d (q * m) r ? dn) @divides_mul @dm ] ]
qed-.

theorem gcd_exists : ∀m, n. ∃g. IsGcd n m g.
@strong_induction *
[ #_ #n %{n} @gcd_zero
| #p #IH #n cases (IH (n mod S p) (remainder_lt … (zero_lt_succ p)) (S p)) #g #H
  %{g} <(division_equation n (S p)) @gcd_step @H ]
qed.
