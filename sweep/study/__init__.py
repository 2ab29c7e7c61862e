"""The study file: reading it, validating it, and turning it into cases."""
