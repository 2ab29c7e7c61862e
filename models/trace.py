"""A case step by step, as named series."""

from typing import Any

import numpy as np

from models.arrays import Floats
from models.assets.registry import ASSETS
from models.case import Case
from models.log import SimulatedDay
from models.network.flow import Flow

_SITE_WIDE = ("load_kw", "curtailed_kw", "shed_kw", "dump_kw", "limit_hit", "reserve_shortfall_kw")


def trace(case: Case, day: SimulatedDay) -> dict[str, Floats]:
    """Trace the day that a case begins with. Power is the mean over each step, and stored energy is at its end."""
    log, steps, day_ahead = day.log, day.steps, case.ems.model == "day_ahead"
    series: dict[str, Any] = {name: log.series(name) for name in _SITE_WIDE}
    if day_ahead:
        series["headroom_kw"] = log.series("reserve_kw")
    else:
        series["emissions_kg_per_h"] = log.series("emissions_kg_per_h")
    if firms := [step.orders.firm for step in steps if step.orders.firm]:
        series["committed_kw"], series["target_kw"] = [one.level_kw for one in firms], [one.target_kw for one in firms]
    if flows := [step.extras.flow for step in steps if step.extras.flow]:
        series |= _of_the_network(case, flows)
    if case.transient_step_s:
        for name in ("frequency_min_hz", "frequency_max_hz", "rocof_max_hz_per_s", "noncompliance_s", "unstable_s"):
            series[name] = [getattr(step.extras.excursions, name) for step in steps]
    for asset in ASSETS:
        series |= dict.fromkeys(asset.zero_series(day_ahead=day_ahead), np.zeros(len(log.site)))
    for part in case.site.parts:
        series |= part.trace(case, day)
    if outages := day.outages:
        series["dark"] = outages.dark_s / (60 * case.ems.step_min)
        for part, out in zip(case.site.parts.suppliers, outages.out.T, strict=True):
            if part.failing.can_fail or case.profiles.maintenance.size or case.trips:
                series[f"{part.key}.out"] = out
    return {name: np.array(values, dtype=float) for name, values in series.items()}


def _of_the_network(case: Case, flows: list[Flow]) -> dict[str, Any]:
    assert case.site.network is not None
    voltage_pu = np.array([flow.voltage_pu for flow in flows]).reshape(len(flows), -1, 3)
    series: dict[str, Any] = {name: [getattr(flow, name) for flow in flows] for name in ("losses_kw", "active_error")}
    series |= {"voltage_min_pu": voltage_pu.min(axis=(1, 2)), "voltage_max_pu": voltage_pu.max(axis=(1, 2))}
    for k, bus in enumerate(case.site.network.buses):
        series |= {f"buses.{bus}.{phase}_pu": voltage_pu[:, k, p] for p, phase in enumerate("abc")}
    for k, name in enumerate(case.site.network.lines):
        series[f"lines.{name}.loading"] = [flow.loading[k] for flow in flows]
    return series
