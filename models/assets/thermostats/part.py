"""The controlled homes as one virtual store, as the plant and the score see them.

The houses' models are imported only when they are used, since they load SciPy and numba.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from models.arrays import Floats
from models.assets.parts import Measures, VirtualStore
from models.assets.thermostats.spec import Tcl

if TYPE_CHECKING:
    from models.case import Case
    from models.ems.blocks import FlexibleBlock
    from models.ems.bus import Bus
    from models.log import SimulatedDay
    from models.records import Flexibility, State


class ThermostatsPart(VirtualStore):
    key = "tcl"

    def __init__(self, tcl: Tcl) -> None:
        self._tcl, self.droop, self.filter_lag_s, self.delay_s = tcl, tcl.droop, tcl.filter_lag_s, tcl.delay_s
        self.why_not_screened = "tracked homes need every second" if tcl.track_homes else None

    def begins_as_stated(self, kept: tuple[str, ...]) -> bool:
        """Tracked homes begin at their set-points, so their virtual battery must too."""
        return self._tcl.track_homes

    def leak_per_h(self) -> float:
        from models.assets.thermostats.flexibility import virtual_leak_per_h

        return virtual_leak_per_h(self._tcl)

    def limits(self, case: Case, load_kw: Floats) -> Flexibility:
        from models.assets.thermostats.flexibility import flexibility

        return flexibility(self._tcl, case, load_kw)

    def block(self, bus: Bus) -> FlexibleBlock:
        from models.assets.thermostats.block import TclBlock

        return TclBlock(bus, self.row, self._tcl)

    def totals(self, case: Case, day: SimulatedDay) -> Measures:
        return {"tcl_kwh": case.ems.step_min / 60 * float(day.log.virtual_kw[:, self.row].sum())}

    def meter(self, case: Case, start: State) -> Callable[[SimulatedDay], Measures]:
        """Measure each day and, if the homes are tracked, how well they followed the virtual battery."""
        if not self._tcl.track_homes:
            return super().meter(case, start)
        from models.assets.thermostats.tracking import Tracker

        tracker = Tracker(self._tcl, case)

        def measure(day: SimulatedDay) -> Measures:
            found, steps = self.totals(case, day), [one.delivery.virtual_path_kw[self.row] for one in day.steps]
            if worst := list(map(tracker.track, steps)):
                found["tcl_tracking_error_kw"] = max(one.error_kw for one in worst)
                found["tcl_outside_deadband_degc"] = max(one.outside_degc for one in worst)
            return found

        return measure

    def trace(self, case: Case, day: SimulatedDay) -> dict[str, Any]:
        return {"tcl_kw": day.log.virtual_kw[:, self.row], "tcl_kwh": day.log.virtual_kwh[:, self.row]}

    def warm_up(self, case: Case) -> None:
        from models.assets.thermostats.flexibility import flexibility
        from models.assets.thermostats.tracking import Tracker

        one_home, ones = Tcl(homes=1, weather_samples=1), np.ones(2)
        case = replace(case, profiles=replace(case.profiles, temperature_degc=ones, sunshine=ones))
        flexibility(one_home, case, ones)
        if self._tcl.track_homes:
            Tracker(one_home, case).track(np.zeros(1))
