definition value ≝ Prop.
