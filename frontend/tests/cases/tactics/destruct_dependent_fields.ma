include "prelude.ma".
lemma l : ∀P,a,b,p,q. mk_subset nat P a p = mk_subset nat P b q → a = b. #P #a #b #p #q #H destruct % qed.
include "logic/transport.ma".
inductive ty : Type ≝ N : ty | Ar : ty → ty → ty.
inductive tm : ty → Type ≝ lit : nat → tm N | ap : ∀a,b. tm (Ar a b) → tm a → tm b.
lemma d : ∀a,f,x. lit 0 = ap a N f x → False. #a #f #x #H destruct qed.
discriminator tm.
