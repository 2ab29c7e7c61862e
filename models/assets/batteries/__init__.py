"""Batteries: stores that supply the bus, hold reserve and age with their cycles."""
