"""A case step by step, as named series."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.mpc import StepRecord
from models.network.flow import Flow

_SITE_WIDE = ("load_kw", "wind_kw", "solar_kw", "curtailed_kw", "ets_kw", "shed_kw", "dump_kw", "limit_hit")


def trace(case: Case, steps: Sequence[StepRecord]) -> dict[str, Floats]:
    """Power is the mean over each step, and stored energy is at its end."""
    series = {name: [getattr(step.delivery, name) for step in steps] for name in _SITE_WIDE}
    series["ets_kwh"] = [step.after.ets_kwh for step in steps]
    series["reserve_shortfall_kw"] = [step.orders.reserve_shortfall_kw for step in steps]
    if case.site.grid:
        series |= {name: [getattr(step.delivery, name) for step in steps] for name in ("import_kw", "export_kw")}
        series |= {name: list(getattr(case.profiles, name)[: len(steps)]) for name in ("import_price", "connected")}
    if firms := [step.orders.firm for step in steps if step.orders.firm]:
        series["committed_kw"], series["target_kw"] = [one.level_kw for one in firms], [one.target_kw for one in firms]
    series["emissions_kg_per_h"] = [step.delivery.emissions_kg_per_h for step in steps]
    if case.site.shiftable.max_kw:
        series["shift_kw"] = [step.orders.shift_kw for step in steps]
    if case.site.smart_homes.capped:
        series["smart_kw"] = [step.orders.smart_kw for step in steps]
        series["cap_kw"] = [step.orders.cap_kw or case.profiles.smart_caps_kw[-1] for step in steps]
    if flows := [step.delivery.flow for step in steps if step.delivery.flow]:
        series |= _of_the_network(case, flows)
    if case.site.tcl.homes:
        series["tcl_kw"], series["tcl_kwh"] = [s.delivery.tcl_kw for s in steps], [s.after.tcl_kwh for s in steps]
    if case.transient_step_s:
        for name in ("frequency_min_hz", "frequency_max_hz", "rocof_max_hz_per_s", "noncompliance_s", "unstable_s"):
            series[name] = [getattr(step.delivery.excursions, name) for step in steps]
    for k, name in enumerate(case.site.fleet):
        series[f"generators.{name}.on"] = [step.orders.generator_on[k] for step in steps]
        series[f"generators.{name}.setpoint_kw"] = [step.orders.generator_kw[k] for step in steps]
        series[f"generators.{name}.kw"] = [step.delivery.generator_kw[k] for step in steps]
    for k, (name, battery) in enumerate(case.site.bank.items()):
        series[f"batteries.{name}.setpoint_kw"] = [step.orders.battery_kw[k] for step in steps]
        series[f"batteries.{name}.kw"] = [s.delivery.discharge_kw[k] - s.delivery.charge_kw[k] for s in steps]
        series[f"batteries.{name}.soc"] = [
            battery.soc_min + step.after.battery_kwh[k].sum() / battery.energy_kwh for step in steps
        ]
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
