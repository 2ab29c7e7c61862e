"""Shiftable load: a part of the load that may be moved within its day."""
