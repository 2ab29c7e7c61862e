"""A case step by step, as named series."""

from typing import Any

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.log import SimulatedDay
from models.network.flow import Flow

_SITE_WIDE = ("load_kw", "wind_kw", "solar_kw", "curtailed_kw", "ets_kw", "shed_kw", "dump_kw", "limit_hit")


def trace(case: Case, day: SimulatedDay) -> dict[str, Floats]:
    """For a case of that one day. Power is the mean over each step, and stored energy is at its end."""
    log, steps = day.log, day.steps
    series: dict[str, Any] = {name: log.series(name) for name in (*_SITE_WIDE, "ets_kwh", "reserve_shortfall_kw")}
    if case.site.grid:
        series |= {name: log.series(name) for name in ("import_kw", "export_kw")}
        series |= {name: getattr(case.profiles, name)[: len(log.site)] for name in ("import_price", "connected")}
    if firms := [step.orders.firm for step in steps if step.orders.firm]:
        series["committed_kw"], series["target_kw"] = [one.level_kw for one in firms], [one.target_kw for one in firms]
    series["emissions_kg_per_h"] = log.series("emissions_kg_per_h")
    if case.site.shiftable.max_kw:
        series["shift_kw"] = log.series("shift_kw")
    if case.site.smart_homes.capped:
        series["smart_kw"] = log.series("smart_kw")
        if steps:  # Screening plans the homes' load, and reads off no cap.
            series["cap_kw"] = [step.orders.cap_kw or case.profiles.smart_caps_kw[-1] for step in steps]
    if flows := [step.extras.flow for step in steps if step.extras.flow]:
        series |= _of_the_network(case, flows)
    if case.site.tcl.homes:
        series |= {name: log.series(name) for name in ("tcl_kw", "tcl_kwh")}
    if case.transient_step_s:
        for name in ("frequency_min_hz", "frequency_max_hz", "rocof_max_hz_per_s", "noncompliance_s", "unstable_s"):
            series[name] = [getattr(step.extras.excursions, name) for step in steps]
    for k, name in enumerate(case.site.fleet):
        series[f"generators.{name}.on"] = log.generator_on[:, k]
        series[f"generators.{name}.setpoint_kw"] = log.generator_setpoint_kw[:, k]
        series[f"generators.{name}.kw"] = log.generator_kw[:, k]
    for k, (name, battery) in enumerate(case.site.bank.items()):
        series[f"batteries.{name}.setpoint_kw"] = log.battery_setpoint_kw[:, k]
        series[f"batteries.{name}.kw"] = log.discharge_kw[:, k] - log.charge_kw[:, k]
        series[f"batteries.{name}.soc"] = battery.soc_min + log.battery_path_kwh[:, k, -1] / battery.energy_kwh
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
