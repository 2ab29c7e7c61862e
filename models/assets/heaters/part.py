"""All of the storage heaters as one buffer, as the plant and the score see them (Solanki 5.1-5.7)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from models.arrays import Floats
from models.assets.heaters.demand import split_demand
from models.assets.heaters.spec import SiteKeys
from models.assets.parts import Buffer, Measures

if TYPE_CHECKING:
    from models.case import Case, Profiles
    from models.ems.blocks import BufferBlock
    from models.ems.bus import Bus
    from models.log import SimulatedDay


class HeatersPart(Buffer):
    key = start_name = "ets"
    settling_days = 4

    def __init__(self, site: SiteKeys) -> None:
        self._site, ets = site, site.ets
        self.capacity_kwh, self.power_kw, self.buses = ets.capacity_kwh, ets.power_kw, ets.buses
        self.efficiency, self.loss_per_h = ets.efficiency, ets.loss_per_h

    def need_kw(self, profiles: Profiles) -> Floats:
        return split_demand(self._site, profiles.load_kw, profiles.temperature_degc)[1]

    def stated_kwh(self, daily_need_kwh: float) -> float:
        """Give a share of the capacity, or of the day's need if that is less: nobody stores heat they cannot use."""
        return self._site.ets.soc_initial * min(self.capacity_kwh, daily_need_kwh)

    def block(self, bus: Bus) -> BufferBlock:
        from models.assets.heaters.block import EtsBlock

        return EtsBlock(bus, self.row, self._site.ets)

    def totals(self, case: Case, day: SimulatedDay) -> Measures:
        hours = case.ems.step_min / 60
        return {
            "ets_charge_kwh": hours * float(day.log.buffer_kw[:, self.row].sum()),
            "ets_heat_kwh": hours * float(day.log.need_kw[:, self.row].sum()),
        }

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        series = {"ets_kw": day.log.buffer_kw, "ets_kwh": day.log.buffer_kwh}
        series |= {"ets_heat_kw": day.log.need_kw} if case.ems.model == "day_ahead" else {}
        return {name: values[:, self.row] for name, values in series.items()}
