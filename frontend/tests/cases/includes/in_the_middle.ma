definition early ≝ O.
include "parts/base.ma".
definition late ≝ O.
