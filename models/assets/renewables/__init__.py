"""Wind and solar: sources that the weather sets. Their equations are those of every source, in `ems/sources.py`."""
