"""The list of assets. The site, its economics, the result columns and the labels are put together from it."""

from models.assets.asset import Asset
from models.assets.batteries.asset import Batteries
from models.assets.generators.asset import Generators
from models.assets.grid.asset import Grid
from models.assets.heat_loop.asset import HeatLoops
from models.assets.heaters.asset import Heaters
from models.assets.renewables.asset import Renewables
from models.assets.shiftable.asset import ShiftableLoad
from models.assets.smart_homes.asset import CappedHomes
from models.assets.thermostats.asset import Thermostats

ASSETS: list[Asset] = [
    Generators(),
    Batteries(),
    Renewables(),
    Grid(),
    Heaters(),
    Thermostats(),
    ShiftableLoad(),
    CappedHomes(),
    HeatLoops(),
]
"""Add a new asset at the end: the order is that of the site's keys, which is part of every case's identity."""
