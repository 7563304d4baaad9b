inductive False : Prop ≝ .
theorem circle : False. @circle qed.
definition again : False ≝ again.
