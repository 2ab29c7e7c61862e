"""An asset from outside the package, made as docs/architecture.md says: a pump that fills a water tank.

Water is counted as the electricity that it takes to pump it.
"""
