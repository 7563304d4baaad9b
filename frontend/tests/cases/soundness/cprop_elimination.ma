universe constraint Type[0] < Type[1].
inductive bit : Type[0] ≝ low : bit | high : bit.
inductive choice : CProp[0] ≝ this : choice | that : choice.
definition a (c : choice) : bit ≝ match c with [ this ⇒ low | that ⇒ high ].
