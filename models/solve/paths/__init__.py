"""A forward dynamic programme that finds a cheap unit commitment.

A path's state is its set of running units, as a bit mask, and how far its stores' energy deviates from the LP's
schedule. Of the paths with the same units and about the same stored energy only the cheapest goes on, carrying its own
minimum times. A step's cost is that of merit-order dispatch under a rough form of the reserve rules.

A battery here is any store that holds reserve. The other stores only move energy in time.
"""

from models.solve.paths.candidates import ALL_BANDS
from models.solve.paths.combinations import Combinations
from models.solve.paths.forward import search
from models.solve.paths.storage import Stores

__all__ = ["ALL_BANDS", "Combinations", "Stores", "search"]
