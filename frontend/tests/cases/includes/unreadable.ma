include "parts/latin1.ma".
