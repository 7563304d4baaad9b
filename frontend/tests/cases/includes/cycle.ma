include "parts/loop.ma".
