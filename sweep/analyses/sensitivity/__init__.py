"""Which inputs move a result: one at a time, by Morris's screening, or as Sobol's shares of the variance."""
