"""One generator as the plant and the score see it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from models.assets.generators.spec import Generator
from models.assets.generators.switching import switching
from models.assets.parts import Measures, Unit

if TYPE_CHECKING:
    from models.case import Case
    from models.ems.blocks import UnitBlock
    from models.ems.bus import Bus
    from models.log import SimulatedDay
    from models.records import State


class GeneratorPart(Unit):
    bus_key = "bus"
    start_name = "generators"

    def __init__(self, name: str, spec: Generator) -> None:
        self.key, self.name, self.spec = f"generators.{name}", name, spec
        self.failing = spec
        self.buses = {} if spec.bus is None else {spec.bus: 1}

    def block(self, bus: Bus) -> UnitBlock:
        from models.assets.generators.block import GeneratorBlock

        return GeneratorBlock(bus, self.row, self.spec, bus.ems.derating)

    def meter(self, case: Case, start: State) -> Callable[[SimulatedDay], Measures]:
        """Measure each day, remembering how long the unit has been off, since a cold start costs more."""
        off_min, hours = 0 if start.unit_on[self.row] else np.inf, case.ems.step_min / 60

        def measure(day: SimulatedDay) -> Measures:
            nonlocal off_min
            on = day.log.unit_on[:, self.row]
            starts, cost, emissions_kg, off_min = switching(self.spec, on, case.ems.step_min, off_min)
            running_h = hours * np.count_nonzero(on)
            return {
                "generator_kwh": hours * float(day.log.unit_kw[:, self.row].sum()),
                "generator_hours": float(running_h),
                f"{self.key}.hours": float(running_h),
                "starts": starts,
                "cost_start_stop": cost,
                "emissions_t": emissions_kg / 1000,
            }

        return measure

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        log = day.log
        setpoints = {} if case.ems.model == "day_ahead" else {"setpoint_kw": log.unit_setpoint_kw}
        series = {"on": log.unit_on, **setpoints, "kw": log.unit_kw}
        return {f"{self.key}.{name}": values[:, self.row] for name, values in series.items()}
