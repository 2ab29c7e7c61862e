"""The grid tie as the plant and the score see it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from models.assets.grid.spec import GridTie
from models.assets.parts import Exchange, Measures

if TYPE_CHECKING:
    from models.case import Case
    from models.ems.blocks import ExchangeBlock
    from models.ems.bus import Bus
    from models.log import SimulatedDay
    from models.records import State


class TiePart(Exchange):
    key = name = "grid"

    def __init__(self, spec: GridTie) -> None:
        self.spec = self.failing = spec

    def block(self, bus: Bus) -> ExchangeBlock:
        from models.assets.grid.block import TieBlock

        return TieBlock(bus, self.spec)

    def meter(self, case: Case, start: State) -> Callable[[SimulatedDay], Measures]:
        """Bill each day's mean flows at the prices of its own steps, with its share of the monthly charges."""
        from models.billing.meter import DemandMeter, days_in_month
        from models.case import day_after

        profiles, hours, first = case.profiles, case.ems.step_min / 60, 0
        peaks = DemandMeter(case, self.spec, start) if self.spec.demand_prices else None

        def measure(day: SimulatedDay) -> Measures:
            nonlocal first
            import_kw, export_kw = day.log.series("import_kw"), day.log.series("export_kw")
            steps, first = slice(first, first + len(import_kw)), first + len(import_kw)
            bill_per_h = profiles.import_price[steps] @ import_kw - profiles.export_price[steps] @ export_kw
            import_kwh = hours * float(import_kw.sum())
            fixed = demand = 0.0
            # The day-ahead model logs all of its days as one.
            for number, today_kw in enumerate(import_kw.reshape(-1, case.steps_a_day), steps.start // case.steps_a_day):
                if per_month := self.spec.fixed_charge_per_month:
                    fixed += per_month / days_in_month(day_after(case.day, number))
                demand += peaks.record(today_kw) if peaks else 0.0
            return {
                "import_kwh": import_kwh,
                "export_kwh": hours * float(export_kw.sum()),
                "cost_grid": hours * float(bill_per_h) + fixed + demand,
                "demand_charge_cost": demand,
                "emissions_t": self.spec.emissions_kg_per_kwh * import_kwh / 1000,
            }

        return measure

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        series = {name: day.log.series(name) for name in ("import_kw", "export_kw")}
        if case.ems.model != "day_ahead":
            series |= {
                name: getattr(case.profiles, name)[: len(day.log.site)] for name in ("import_price", "connected")
            }
        return series
