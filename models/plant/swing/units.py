"""The parameters of all that acts on the frequency, with its droop curves and its power limits."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models.arrays import inlined

_UNIT = ("setpoint_kw", "low_kw", "high_kw", "gain_kw", "share_up", "share_down", "inertia_kws")
_GOVERNOR = ("k_kw", "t1", "t3", "t4", "delay_s", "per_gain", "per_t1_t2", "per_t5", "per_t6", "per_te")
_BATTERY = ("per_control", "per_converter", "stored_kwh", "usable_kwh", "inward", "outward")
ENGINE = np.dtype([(name, float) for name in (*_UNIT, *_GOVERNOR)])
"""The record of a running generator, with its transient limits. `per_x` is 1 / x, since multiplying is faster."""
CELL = np.dtype([(name, float) for name in (*_UNIT, *_BATTERY)])
"""The record of a battery. Its inertia is virtual, and `inward` and `outward` are its two efficiencies."""
Records = NDArray[Any]

_BATTERY_HORIZON_S, _HOMES_HORIZON_S = 2.0, 30.0
"""A store may give no more power than its energy could keep up for this long."""


class Grid(NamedTuple):
    """The settings of the system as a whole: inertia, load response, voltage control, AGC and emergency control.

    Frequencies are given as speeds. `shed_gain` and `curtail_gain` are shares of power for a unit of speed.
    """

    inertia_kws: float
    damping: float
    voltage_exponent: float
    vfc_gain: float
    vfc_limit: float
    vfc_s: float
    agc_kw_per_s: float
    limit: float
    collapse: float
    shed_gain: float
    shed_stage: float
    """The fall in speed from one load-shedding stage to the next, or zero if shedding is linear."""
    reconnect_s: float
    curtail_gain: float
    emergency_s: float


class Homes(NamedTuple):
    """The homes' thermostatic loads, taken together as a virtual battery. The defaults describe a site with none."""

    setpoint_kw: float = 0.0
    discharge_kw: float = 0.0
    charge_kw: float = 0.0
    gain_kw: float = 0.0
    share_up: float = 0.0
    share_down: float = 0.0
    stored_kwh: float = 0.0
    energy_kwh: float = 0.0
    leak_per_h: float = 0.0
    filter_s: float = 1.0
    delay_s: float = 0.0


@inlined
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def _reference_kw(setpoint_kw: float, share_up: float, share_down: float, agc_kw: float) -> float:
    """A unit's set-point plus its share of the AGC's signal."""
    return setpoint_kw + (share_up if agc_kw > 0 else share_down) * agc_kw


@inlined
def droop_kw(unit: Any, speed: float, agc_kw: float) -> float:
    """The power at which a generator's or a battery's droop would settle, if it had no limits."""
    reference_kw = _reference_kw(unit["setpoint_kw"], unit["share_up"], unit["share_down"], agc_kw)
    return float(reference_kw - unit["gain_kw"] * speed)


@inlined
def homes_droop_kw(homes: Homes, speed: float, agc_kw: float, low_kw: float, high_kw: float) -> float:
    """The power that the homes' droop asks of them, within the given limits."""
    reference_kw = _reference_kw(homes.setpoint_kw, homes.share_up, homes.share_down, agc_kw)
    return clip(reference_kw - homes.gain_kw * speed, low_kw, high_kw)


@inlined
def battery_limits_kw(cell: Any, stored_kwh: float) -> tuple[float, float]:
    """The lowest and highest power of a battery that holds this much energy."""
    per_h = 3600 / _BATTERY_HORIZON_S
    low_kw = max(cell["low_kw"], -per_h * (cell["usable_kwh"] - stored_kwh) / cell["inward"])
    return low_kw, min(cell["high_kw"], per_h * stored_kwh * cell["outward"])


@inlined
def homes_limits_kw(homes: Homes, stored_kwh: float) -> tuple[float, float]:
    """The lowest and highest power of the homes when they hold this much energy."""
    per_h, leak_kw = 3600 / _HOMES_HORIZON_S, homes.leak_per_h * stored_kwh
    low_kw = clip(per_h * (stored_kwh - homes.energy_kwh) - leak_kw, -homes.charge_kw, homes.discharge_kw)
    return low_kw, clip(per_h * (stored_kwh + homes.energy_kwh) - leak_kw, -homes.charge_kw, homes.discharge_kw)


@inlined
def voltage_target(speed: float, grid: Grid) -> float:
    """The relative change in voltage that voltage-based frequency control (VFC) asks for at this speed."""
    return clip(grid.vfc_gain * speed, -grid.vfc_limit, grid.vfc_limit)


@inlined
def emergency_shares(speed: float, grid: Grid) -> tuple[float, float]:
    """The share of the load that linear shedding drops at this speed, and the share of wind and solar curtailed."""
    shed, curtailed = grid.shed_gain * (-speed - grid.limit), grid.curtail_gain * (speed - grid.limit)
    return clip(shed, 0.0, 1.0), clip(curtailed, 0.0, 1.0)
