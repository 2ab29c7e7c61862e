"""The site's equipment as arrays, which is how the plant's compiled loops take it."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.plant.ets import Heaters
from models.signals.flexibility import virtual_leak_per_h


class Equipment(NamedTuple):
    min_kw: Floats
    """By generator and then battery, as are the next two."""
    max_kw: Floats
    droop_gain_kw: Floats
    fuel: Floats
    """Each generator's `Curve`, as is the next."""
    emitted: Floats
    min_up_min: Floats
    min_down_min: Floats
    usable_kwh: Floats
    """By battery, as are the next two."""
    charge_efficiency: Floats
    discharge_efficiency: Floats
    heaters: Heaters
    has_tcl: bool
    tcl_leak_per_h: float
    tcl_droop: float
    tie_follows: bool
    """The tie takes fluctuations before the units do."""
    shares_by_droop: bool
    step_min: float

    @classmethod
    def of(cls, case: Case) -> "Equipment":
        site, generators, batteries = case.site, list(case.site.fleet.values()), list(case.site.bank.values())
        max_kw = np.array([g.max_kw for g in generators] + [b.power_kw for b in batteries], float)
        return cls(
            min_kw=np.array([g.min_kw for g in generators] + [-b.power_kw for b in batteries], float),
            max_kw=max_kw,
            droop_gain_kw=max_kw / ([g.droop for g in generators] + [b.droop for b in batteries]),
            fuel=np.array([g.fuel for g in generators], float).reshape(-1, 3),
            emitted=np.array([g.emitted.curve for g in generators], float).reshape(-1, 3),
            min_up_min=np.array([g.min_up_min for g in generators], float),
            min_down_min=np.array([g.min_down_min for g in generators], float),
            usable_kwh=np.array([b.usable_kwh for b in batteries], float),
            charge_efficiency=np.array([b.charge_efficiency for b in batteries], float),
            discharge_efficiency=np.array([b.discharge_efficiency for b in batteries], float),
            heaters=Heaters.of(site.ets),
            has_tcl=bool(site.tcl.homes),
            tcl_leak_per_h=virtual_leak_per_h(site.tcl) if site.tcl.homes else 0.0,
            tcl_droop=float(site.tcl.droop),
            tie_follows=bool(site.grid and site.grid.holds_reserve and case.ems.model != "firming"),
            shares_by_droop=case.ems.control == "droop",
            step_min=float(case.ems.step_min),
        )
