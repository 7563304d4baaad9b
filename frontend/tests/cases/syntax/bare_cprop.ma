axiom x :
  CProp.
