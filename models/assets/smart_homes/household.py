"""A synthetic household scheduler, after the appliances of Solanki 3.4. Its numbers are invented.

Cooling comes first. Each other appliance then runs in the cheapest of the slots that it may use, earliest first, as far
as the cap leaves room. It can be interrupted.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats, fill

SLOT_MIN = 15
CAPS_KW = (0.6, 5.0)
"""The range of caps: from the least under which a home still gets its work done, to one that never binds."""
_COOLING_FROM_DEGC, _COOLING_KW_PER_DEGC, _COOLING_KW = 24, 0.15, 1.5
_HOMES = 100


class _Appliance(NamedTuple):
    power_kw: float
    energy_kwh: float
    daily_chance: float
    ready_h: float
    ready_std_h: float
    patience_h: float


_APPLIANCES = (
    _Appliance(1.2, 1.6, 0.9, 19.5, 1.2, 11),  # dishwasher
    _Appliance(0.6, 0.6, 0.6, 16, 3, 14),  # washer
    _Appliance(3.0, 3.0, 0.6, 17, 3, 14),  # dryer
)


def mean_load_kw(prices: Floats, temperature_degc: Floats, cap_kw: Floats, random: np.random.Generator) -> Floats:
    """A home's mean load by day and slot, with one cap for each day. A day is taken to follow one like itself."""
    (days, slots), hours = prices.shape, SLOT_MIN / 60
    cap_kw = cap_kw[:, None, None]
    cooling_kw = np.clip(_COOLING_KW_PER_DEGC * (temperature_degc - _COOLING_FROM_DEGC), 0, _COOLING_KW)
    load_kw = np.minimum(cooling_kw[:, None] * random.uniform(0.5, 1.5, (days, _HOMES, 1)), cap_kw)
    for one in _APPLIANCES:
        waited_h = (hours * np.arange(slots) - random.normal(one.ready_h, one.ready_std_h, (days, _HOMES, 1))) % 24
        order = np.lexsort((waited_h, np.broadcast_to(prices[:, None], waited_h.shape)))
        room_kw = np.where(waited_h < one.patience_h, np.minimum(one.power_kw, cap_kw - load_kw), 0.0)
        wanted_kw = (random.random((days, _HOMES)) < one.daily_chance) * one.energy_kwh / hours
        load_kw += np.take_along_axis(fill(wanted_kw, np.take_along_axis(room_kw, order, -1)), order.argsort(), -1)
    return np.asarray(load_kw.mean(axis=1))
