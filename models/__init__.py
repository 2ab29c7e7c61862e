"""The microgrid: its specs, signals, EMS, solvers and plant. Internal; the public API is `sweep`."""
