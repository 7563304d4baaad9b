universe constraint Type[0] < Type[1].
universe constraint Type[1] < Type[top].
definition a : Type[1] ≝ Type[0].
definition b : Type[top] ≝ Set.
definition c (P : CProp[0]) : Type[0] ≝ P.
definition d (P : Prop) : CProp[0] ≝ P.
inductive t : Type[0] ≝ k : t.
definition e ≝ t_rect_Type1.
definition f ≝ t_rect_CProp0.
definition g : Type[0] ≝ Type[0].
definition h (A : Type[0]) : CProp[1] ≝ A.
definition i ≝ Type[7].
