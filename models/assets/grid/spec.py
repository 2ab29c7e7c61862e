"""The spec of the tie to a larger grid."""

from models.specs.base import Keys, NonNegative
from models.specs.failures import Failing


class GridTie(Failing):
    """A connection to a larger grid. Its prices and outages are among a case's profiles."""

    import_kw: NonNegative
    """The most that it can bring in."""
    export_kw: NonNegative = 0
    """The most that it can send out."""
    holds_reserve: bool = True
    """It takes fluctuations first, and counts as reserve. If not, it keeps its schedule while the site's units can."""
    emissions_kg_per_kwh: NonNegative = 0
    """The CO2 equivalent of an imported kWh. Exports earn no credit."""
    fixed_charge_per_month: NonNegative = 0
    """What the bill has whatever is used, with its taxes. Each day bears an equal share of its calendar month's."""


class SiteKeys(Keys):
    grid: GridTie | None = None
    """Without it the site is isolated."""
