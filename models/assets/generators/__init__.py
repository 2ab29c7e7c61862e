"""Generators: dispatchable units that burn fuel."""
