definition omega ≝ λx : Prop → Prop. x x.
