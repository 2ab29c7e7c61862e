"""The heat loop as the plant and the score see it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from models.arrays import Floats
from models.assets.heat_loop.spec import HeatLoop, SiteKeys
from models.assets.parts import Buffer, Measures, Parts

if TYPE_CHECKING:
    from models.case import Case, Profiles
    from models.ems.blocks import BufferBlock
    from models.ems.bus import Bus
    from models.log import Log, SimulatedDay
    from models.records import State

_BOUNDLESS_KWH = 1e12


class Heat(NamedTuple):
    """Where the loop's heat came from in each step."""

    recovered_kw: Floats
    electric_kw: Floats
    oil_kw: Floats


class HeatLoopPart(Buffer):
    """The loop, of which the bus sees only the electric boiler.

    That may draw anything up to its rating and be cut at any time, since oil makes up the rest. So it is a buffer with
    no need and no limit, whose energy is only a running total of what it has drawn.
    """

    key = "heat_loop"
    capacity_kwh = _BOUNDLESS_KWH

    def __init__(self, site: SiteKeys, loop: HeatLoop) -> None:
        self.loop, self.recovery, self.boiler = loop, site.heat_recovery, site.electric_boiler
        self.power_kw = self.boiler.max_kw

    def need_kw(self, profiles: Profiles) -> Floats:
        return np.zeros(len(profiles.load_kw))

    def own_series(self, profiles: Profiles) -> Floats:
        return self.loop.need_kw(profiles.temperature_degc)[None]

    def piped(self, parts: Parts) -> list[int]:
        """The rows of the units whose heat can be recovered."""
        return [unit.row for unit in parts.units if unit.name in (self.recovery.generators or [unit.name])]

    def block(self, bus: Bus) -> BufferBlock:
        from models.assets.heat_loop.block import HeatLoopBlock

        return HeatLoopBlock(bus, self)

    def _heat(self, case: Case, log: Log, first: int) -> Heat:
        """Meet the need with recovered heat first, then with electric heat. What is beyond it is vented."""
        need_kw = self.loop.need_kw(case.profiles.temperature_degc[first : first + len(log.site)])
        offered_kw = self.recovery.heat_kw_per_kw * log.unit_kw[:, self.piped(case.site.parts)].sum(axis=1)
        recovered_kw = np.clip(offered_kw, 0, np.minimum(need_kw, self.recovery.max_kw))
        electric_kw = np.minimum(self.boiler.efficiency * log.buffer_kw[:, self.row], need_kw - recovered_kw)
        return Heat(recovered_kw, electric_kw, need_kw - recovered_kw - electric_kw)

    def meter(self, case: Case, start: State) -> Callable[[SimulatedDay], Measures]:
        loop, hours, first = self.loop, case.ems.step_min / 60, 0

        def measure(day: SimulatedDay) -> Measures:
            nonlocal first
            recovered_kwh, electric_kwh, oil_kwh = (hours * float(kw.sum()) for kw in self._heat(case, day.log, first))
            litres, first = loop.litres_per_kwh * oil_kwh, first + len(day.log.site)
            return {
                "heat_kwh": recovered_kwh + electric_kwh + oil_kwh,
                "heat_recovered_kwh": recovered_kwh,
                "heat_electric_kwh": electric_kwh,
                "electric_boiler_kwh": hours * float(day.log.buffer_kw[:, self.row].sum()),
                "boiler_litres": litres,
                "cost_fuel": loop.price_per_litre * litres,
                "emissions_t": loop.emissions_kg_per_litre * litres / 1000,
            }

        return measure

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        heat = {f"heat_{name}": kw for name, kw in self._heat(case, day.log, 0)._asdict().items()}
        return heat | {"electric_boiler_kw": day.log.buffer_kw[:, self.row]}
