include "base.ma".
definition value ≝ S (S O).
