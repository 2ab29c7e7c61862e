"""The sources that are recognised: a reader for each format of their own, and `rules` for the plain tables."""
