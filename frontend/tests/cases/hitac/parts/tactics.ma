tactic trivial ≝ assumption | (#H ; trivial).
