"""From a Pyomo model to a matrix, and the two solvers that work on it."""
