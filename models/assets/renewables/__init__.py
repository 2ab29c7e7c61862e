"""Wind, solar and run-of-river plants. Their equations are those of every source, in `ems/sources.py`."""
