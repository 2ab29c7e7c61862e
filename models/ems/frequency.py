"""What keeps the frequency and its rate of change within their limits (Córdova 4.1.3)."""

from typing import Any

import pyomo.environ as pyo

from models.ems.blocks import UnitBlock
from models.ems.bus import DIRECTIONS, UP, Bus, Expression, rule
from models.ems.products import REGULATION, Product
from models.ems.reserves import ReserveBlock
from models.specs.site import Site


def limit_regulation(bus: Bus, site: Site, balance: Any) -> None:
    """A unit gives no more than its droop asks of it at the frequency limit, where the load gives way too."""
    steps = [t for product in bus.products if product.name == REGULATION for t in product.steps if t < bus.hertz_steps]
    b, frequency = bus.block("frequency"), site.frequency
    b.relief_kw = pyo.Var(DIRECTIONS, steps, bounds=(0, None))

    @rule(b, range(len(bus.providers)), DIRECTIONS, steps)
    def reserve_is_within_the_droops_reach(b: Any, k: int, direction: int, t: int) -> Expression:
        """Equations 4.13, 4.14 and 5.18."""
        unit = bus.providers[k]
        return unit.reserve_kw(REGULATION, direction, t) <= frequency.limit * unit.gain_kw(t)

    @rule(b, DIRECTIONS, steps)
    def load_follows_frequency_and_voltage(b: Any, direction: int, t: int) -> Expression:
        """Equations 4.15 and 4.16."""
        return b.relief_kw[direction, t] <= frequency.load_relief * (balance.load_kw[t] - balance.shed_kw[t])

    bus.load_relief_kw |= {(REGULATION, direction, t): relief for (direction, t), relief in b.relief_kw.items()}


def ramp_per_inertia(site: Site) -> float:
    """The ramp, in kW a second, that each kW-second of inertia can meet within the RoCoF limit (4.22)."""
    frequency = site.frequency
    return 2 * frequency.rocof_limit_hz_per_s / (frequency.response_delay_s * frequency.nominal_hz)


def hold_inertia(bus: Bus, site: Site, ramp: Product, units: list[UnitBlock], power_kw: list[Any]) -> ReserveBlock:
    """Add the ramp reserve (4.21d), which only inertia can hold."""
    b = bus.block("inertia")
    b.ramp_kw = pyo.Var(ramp.steps, bounds=(0, None))

    @rule(b, ramp.steps)
    def inertia_meets_the_ramp(b: Any, t: int) -> Expression:
        spinning_kws = sum(one.unit.inertia_kws * one.block.on[t] for one in units)
        return b.ramp_kw[t] <= ramp_per_inertia(site) * (spinning_kws + site.inverter_inertia_kws)

    return ReserveBlock(bus, ramp, power_kw, {UP: lambda t: b.ramp_kw[t]})
