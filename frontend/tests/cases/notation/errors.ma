inductive nat : Type ≝ O : nat | S : nat → nat.
notation "a" with precedence 50 for @{ $a }.
notation "a + b" with precedence 101 for @{ 'plus $a $b }.
notation "⌊ a ⌋" with precedence 90 for ${ fold left @{ O } rec r @{ S $r } }.
notation "a * b" with precedence 60 for @{ 'times $a $b }.
definition x ≝ O * O.
interpretation "first" 'times a b = (λx : nat. a).
interpretation "unknown" 'times a b = (times a b).
