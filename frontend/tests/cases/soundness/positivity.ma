inductive False : Prop ≝ .
inductive a : Type ≝ ka : (a → False) → a.
inductive b : Type ≝ kb : ((b → Prop) → Prop) → b.
coinductive c : Type ≝ kc : (c → c) → c.
inductive d : Type ≝ kd : e → d with e : Type ≝ ke : (d → False) → e.
definition Not (P : Prop) ≝ P → False.
inductive f : Prop ≝ kf : Not f → f.
axiom F : Prop → Prop.
inductive g : Prop ≝ kg : F g → g.
inductive h : Prop → Prop ≝ kh : h (h False) → h False.
