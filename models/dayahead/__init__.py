"""One commitment for a whole day and for every scenario of its forecast errors (Zein Alabedin, ch. 3)."""
