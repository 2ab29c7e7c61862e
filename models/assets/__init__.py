"""The things that a site is built from, one folder each. `registry.py` lists them.

In a folder, `spec.py` has the study's keys and prices, `part.py` the equipment as the plant and the score see it,
`block.py` its equations in the EMS, and `asset.py` its result columns, labels and purchases.
"""
