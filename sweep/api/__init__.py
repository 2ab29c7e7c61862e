"""The public functions. Each runs an analysis, and then writes its files and pictures."""
