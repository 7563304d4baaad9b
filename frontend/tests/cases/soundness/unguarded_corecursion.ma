inductive nat : Type ≝ O : nat | S : nat → nat.
coinductive stream : Type ≝ link : nat → stream → stream.
definition tail (s : stream) ≝ match s with [ link _ t ⇒ t ].
let corec a : stream ≝ a.
let corec b : stream ≝ link O (tail b).
let corec c : stream ≝ d and d : stream ≝ c.
let corec e : nat ≝ S e.
let rec f (s : stream) : nat ≝ match s with [ link _ t ⇒ f t ].
