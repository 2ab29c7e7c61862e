"""The EMS's optimisation model, one Pyomo block a file. Equation numbers are Córdova's unless said."""
