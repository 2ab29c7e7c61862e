"""Thermostatically controlled loads (TCL): homes with a heat pump, run as one virtual battery (Córdova ch. 5)."""
