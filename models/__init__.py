"""The microgrid: its specs, signals, EMS, solvers and plant. Internal; the public API is `sweep`."""

REVISION = 2
"""Part of every case's identity. Raise it with any change that alters a result for the same inputs."""
