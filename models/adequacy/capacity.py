"""A site as adequacy sees it: a load, and what each supplier could give in each step. No EMS and no forecast."""

import math
from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, Ints, compiled
from models.borrowing import borrowed
from models.case import Case
from models.failures.service import holders
from models.signals.world import World
from models.timeline import longest_dividing_a_day

NOTHING_KW = 1e-6
"""Load is lost only where it is above the capacity by more than this."""


class Capacity(NamedTuple):
    """Suppliers are in the order of `Parts.suppliers`: the units, then the stores, then the rest."""

    load_kw: Floats
    """The demand in each step. A buffer counts for its need."""
    kw: Floats
    """The most that each supplier could give if it has not failed, by step and supplier. Zero in maintenance."""
    step_h: float
    failures_per_h: Floats
    repairs_per_h: Floats
    holds: Flags
    """Whether each supplier can hold the grid up. If none can, none is needed."""
    by_size: Ints
    """The units, largest first."""
    most_on: int
    by_duration: Ints
    """The stores, numbered among themselves, with the one that lasts longest first.

    With no unit and no grid, every night draws on them. Long stores then come last, as they are dear to refill."""
    by_charging: Ints
    """The same, with long stores always last."""
    has_long_store: bool
    is_slow: Flags
    """Whether each store holds no reserve."""
    charge_kw: Floats
    leak_per_h: Floats
    usable_kwh: Floats
    charge_efficiency: Floats
    discharge_efficiency: Floats

    @classmethod
    def of(cls, case: Case, days: int, step_min: int | None = None, *, sources_hold: bool = False) -> "Capacity":
        """Describe the first `days` of a case's profiles, in means over `step_min`.

        By default the step is the longest, up to an hour, within which nothing changes. With `sources_hold`, wind and
        solar count even when they are all that is left.
        """
        site, parts, world, steps = case.site, case.site.parts, World(case), days * case.steps_a_day
        units, stores = [one.spec for one in parts.units], [one.spec for one in parts.stores]
        drawn_kw = world.need_kw / np.reshape([buffer.efficiency for buffer in parts.buffers], (-1, 1))
        load_kw = (world.mean_kw[0] + drawn_kw.sum(axis=0))[:steps]
        varying_kw = np.vstack((world.mean_kw[1:], *([world.terms.import_kw] if world.terms else [])))[:, :steps]
        stopped = case.profiles.maintenance[..., :steps].reshape(-1, steps)
        width = step_min // case.ems.step_min if step_min else _steady_width(case, [load_kw, *varying_kw, *stopped])

        def coarse(values: Floats) -> Floats:
            return np.asarray(values.reshape(*values.shape[:-1], steps // width, width).mean(axis=-1))

        rated_kw = np.array([unit.max_kw for unit in units] + [store.max_discharge_kw for store in stores], float)
        kw = np.vstack((np.repeat(rated_kw[:, None], steps // width, axis=1), coarse(varying_kw)))
        by_duration = np.argsort(np.array([-one.usable_kwh / one.max_discharge_kw for one in stores]), kind="stable")
        is_long = np.array([one.is_long for one in stores], bool)
        long_last = by_duration[np.argsort(is_long[by_duration], kind="stable")]
        return cls(
            load_kw=coarse(load_kw),
            kw=np.ascontiguousarray((kw * (coarse(stopped) == 0) if stopped.size else kw).T),
            step_h=width * case.ems.step_min / 60,
            failures_per_h=np.array([part.failing.failures_per_h for part in parts.suppliers]),
            repairs_per_h=np.array([1 / part.failing.repair_h for part in parts.suppliers]),
            holds=holders(site) & (not sources_hold),
            by_size=np.argsort(-rated_kw[: len(units)], kind="stable"),
            most_on=site.most_generators_on,
            by_duration=by_duration if units or parts.exchange else long_last,
            by_charging=long_last,
            has_long_store=bool(is_long.any()),
            is_slow=np.array([not store.holds_reserve for store in stores], bool),
            charge_kw=np.array([store.max_charge_kw for store in stores], float),
            leak_per_h=np.array([store.leak_per_h for store in stores], float),
            usable_kwh=np.array([store.usable_kwh for store in stores], float),
            charge_efficiency=np.array([store.charge_efficiency for store in stores], float),
            discharge_efficiency=np.array([store.discharge_efficiency for store in stores], float),
        )

    @property
    def unavailability(self) -> Floats:
        return self.failures_per_h / (self.failures_per_h + self.repairs_per_h)

    @property
    def whole_share(self) -> float:
        """The share of the time in which nothing has failed."""
        return float((1 - self.unavailability).prod())

    @property
    def steps_a_day(self) -> int:
        return round(24 / self.step_h)


def _steady_width(case: Case, series: list[Floats]) -> int:
    """The most EMS steps, up to an hour's, within which all of these series are constant."""
    most = longest_dividing_a_day(case.ems.step_min, 60) // case.ems.step_min
    widths = (width for width in range(most, 0, -1) if not case.steps_a_day % width)
    return next(w for w in widths if all(np.ptp(one.reshape(-1, w), axis=1).max() < NOTHING_KW for one in series))


@compiled
def firm_kw(site: Capacity, t: int, up: Flags) -> tuple[float, bool]:
    """What the suppliers that are `up` could give in step `t` without the stores, and whether the grid is held."""
    site, up = borrowed((site, up))
    total_kw, running, held, needs_holding = 0.0, 0, False, False
    for g in site.by_size:
        if up[g] and site.kw[t, g] > 0 and running < site.most_on:
            total_kw, running = total_kw + site.kw[t, g], running + 1
    for k in range(len(up)):
        total_kw += site.kw[t, k] if up[k] and k >= len(site.by_size) + len(site.by_duration) else 0.0
        held, needs_holding = held or (site.holds[k] and up[k] and site.kw[t, k] > 0), needs_holding or site.holds[k]
    return total_kw, held or not needs_holding


@compiled
def discharge(
    site: Capacity, t: int, up: Flags, stored_kwh: Floats, lacking_kw: float, hours: float
) -> tuple[float, float]:
    """Meet a lack from the stores in turn, for some hours or until one is empty. Returns what is left, and the time."""
    site, up, stored_kwh = borrowed((site, up, stored_kwh))
    left_kw = lacking_kw
    for draw in (False, True):  # First find the time, then draw for that long.
        left_kw = lacking_kw
        for b in site.by_duration:
            row = len(site.by_size) + b
            given_kw = min(site.kw[t, row], left_kw)
            if up[row] and stored_kwh[b] > 1e-9 and given_kw > 0:
                left_kw, cell_kw = left_kw - given_kw, given_kw / site.discharge_efficiency[b]
                if draw:
                    stored_kwh[b] = 0.0 if stored_kwh[b] / cell_kw <= hours else stored_kwh[b] - cell_kw * hours
                else:
                    hours = min(hours, stored_kwh[b] / cell_kw)
    return left_kw, hours


@compiled
def serve(
    site: Capacity, t: int, up: Flags, stored_kwh: Floats, hours: float, short: bool
) -> tuple[int, float, float, bool]:
    """Meet step `t`'s load for some hours. Stores discharge only for what would be lost, and spare power charges them.

    `short` is whether load was being lost just before. Returns the number of losses that began, their hours, the kWh
    lost, and whether load is being lost at the end.
    """
    site, up, stored_kwh = borrowed((site, up, stored_kwh))
    for b in range(len(stored_kwh)):
        if site.leak_per_h[b]:
            stored_kwh[b] *= math.exp(-site.leak_per_h[b] * hours)
    supplied_kw, held = firm_kw(site, t, up)
    lacking_kw = site.load_kw[t] - held * supplied_kw
    if lacking_kw <= NOTHING_KW:
        for b in site.by_charging:
            row, inward = len(site.by_size) + b, site.charge_efficiency[b]
            room_kw = (site.usable_kwh[b] - stored_kwh[b]) / inward / hours
            taken_kw = (up[row] and site.kw[t, row] > 0) * max(min(site.charge_kw[b], -lacking_kw, room_kw), 0.0)
            stored_kwh[b], lacking_kw = stored_kwh[b] + inward * taken_kw * hours, lacking_kw + taken_kw
        return 0, 0.0, 0.0, False
    began, lost_h, lost_kwh = 0, 0.0, 0.0
    while hours > 1e-9:
        left_kw, span_h = discharge(site, t, up, stored_kwh, lacking_kw, hours) if held else (lacking_kw, hours)
        began, short, hours = began + (left_kw > NOTHING_KW and not short), left_kw > NOTHING_KW, hours - span_h
        lost_h, lost_kwh = lost_h + short * span_h, lost_kwh + short * left_kw * span_h
    return began, lost_h, lost_kwh, short
