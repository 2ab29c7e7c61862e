"""The compilation of a Pyomo model to a matrix, and the solvers that work on that matrix."""
