inductive set : Type ≝ family : ∀I : Type. (I → set) → set.
definition everything : set ≝ family set (λx. x).
