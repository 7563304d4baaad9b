include "data/list.ma".
notation "n !" with precedence 80 for @{ 'factorial $n }.
interpretation "factorial" 'factorial n = (factorial n).
notation "'sum' ident i < term 46 n 'of' term 46 t" with precedence 46
  for @{ fold ? ? add 0 (map ? ? (λ${ident i}. $t) (range 0 $n)) }.
notation "⌊ list1 term 19 x sep , ⌋" with precedence 90 for ${ fold left @{ 0 } rec total @{ $total + $x } }.
notation "⌈ term 19 a opt (; term 19 b) ⌉" with precedence 90 for ${ default @{ $a + $b } @{ $a } }.
example postfix : 3! = 6. % qed.
example binder : (sum i < 4 of i * i) = 14. % qed.
example repeated : ⌊1, 2, 3⌋ = 6. % qed.
example optional : ⌈1⌉ + ⌈2; 3⌉ = 6. % qed.
