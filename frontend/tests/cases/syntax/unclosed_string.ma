notation "a + b with precedence 50 for @{ 'plus $a $b }.
