include "parts/left.ma".
include "parts/sorts.ma".
definition both (P : value) : nat ≝ S value.
definition value : nat ≝ O.
