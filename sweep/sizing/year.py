"""Which days stand for the year, and for how much of it.

The choice rests on the shapes of the series and not on any plant's size, so every design gets the same days, and a
grid can grow without losing what has been simulated.
"""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from scipy.cluster.hierarchy import cut_tree, ward
from scipy.optimize import lsq_linear

from models.arrays import Floats
from sweep.errors import InputError
from sweep.inputs.days import Day
from sweep.study.schema import Settings
from sweep.study.space import Point
from sweep.study.study import Study

DAYS_A_YEAR = 365
_BLOCKS_A_DAY = 6
_USUAL_WIND, _USUAL_SOLAR = 0.5, 0.2
"""Mean output, as a share of the mean load, at which wind and solar are compared with the load."""
_COLD = 0.02
"""The share of the mean load that a degree counts as."""
_LEAST_WEIGHT = 0.25
"""Of its group's size. Balancing may not write a day off."""
_BALANCE = 1000
"""How much more a missed yearly mean counts than a changed weight."""


@dataclass(frozen=True)
class Year:
    weights: dict[str, float]
    """By day, summing to 365."""
    of_days: int | None = None
    """How many days the data had to choose from. None if the study chose."""
    peak_day: str | None = None
    poorest_day: str | None = None
    notes: list[str] = field(default_factory=list)
    conditions: dict[str, list[float]] = field(default_factory=dict)
    """By day: its load, wind and sun, each over the year's mean."""


def choose_year(study: Study, points: list[Point]) -> Year:
    size = study.analyses.size
    if size.weights:
        return Year(_summing_to_a_year(size.weights))
    designs = [study.resolve(point) for point in points]
    days, shapes = _shapes(study, designs)
    span = len(days) * study.settings.simulation.duration_days
    notes = []
    if span < 0.95 * DAYS_A_YEAR:
        notes.append(f"The data has only {span} usable days. They are scaled to a year, so a missing season is lost.")
    load, wind, solar, *_ = shapes
    peak = int(load.max(axis=1).argmax())
    supply = (wind + solar).mean(axis=1)
    poorest = int(supply.argmin()) if supply.any() else None
    weights = representatives(shapes, size.days, list(dict.fromkeys(k for k in (peak, poorest) if k is not None)))
    return Year(
        _summing_to_a_year({str(days[k]): weights[k] for k in sorted(weights)}),
        span,
        str(days[peak]),
        None if poorest is None else str(days[poorest]),
        notes,
        {str(days[k]): [round(float(one[k].mean() / (one.mean() or 1)), 3) for one in shapes[:3]] for k in weights},
    )


def _summing_to_a_year(weights: dict[str, float]) -> dict[str, float]:
    total = sum(weights.values())
    return {day: float(f"{DAYS_A_YEAR * weight / total:.4g}") for day, weight in weights.items()}


def _shapes(study: Study, designs: list[Settings]) -> tuple[list[Day], Floats]:
    """The usable days, and their load, wind, solar, cold and any tariff, by day and step, in shares of the load."""
    base = study.settings
    sources = [base, _with_most(designs, "wind") or base, _with_most(designs, "solar") or base]
    sources = [one.model_copy(update={"ems": base.ems, "simulation": base.simulation}) for one in sources]
    length, load = base.simulation.duration_days, study.series(base)["load"]
    steps, first = length * 1440 // base.ems.step_min, study.first_day(base)
    years = max(round(load.span_s / 86_400) // DAYS_A_YEAR, 1) if first.dated else 1
    count = (first.date.replace(year=first.date.year + years, day=1) - first.date.replace(day=1)).days
    found = {}
    for day in map(first.shifted, range(0, max(count - length, 0) + 1, length)):
        with suppress(InputError):
            own, windy, sunny = (study.profiles(one, day) for one in sources)
            series: tuple[Floats, ...] = (own.load_kw, windy.wind_kw, sunny.solar_kw, own.temperature_degc)
            series += (own.import_price, own.export_price, own.connected) if base.site.grid else ()
            found[day] = [values[:steps] for values in series]
    if not found:
        raise study.fault("site", "its series have no whole day in common. `sweep check` shows what each covers.")
    shapes = np.array(list(found.values())).swapaxes(0, 1)
    for values, share in zip(shapes, (1, _USUAL_WIND, _USUAL_SOLAR), strict=False):
        values *= share / (values.mean() or 1)
    shapes[3] *= -_COLD if base.site.heating else 0
    shapes[4:6] /= np.abs(shapes[4:6]).mean(axis=(1, 2)).max(initial=0) or 1
    return list(found), shapes.round(4)


def _with_most(designs: list[Settings], source: str) -> Settings | None:
    having = [one for one in designs if getattr(one.site, source)]
    return max(having, key=lambda one: getattr(one.site, source).capacity_kw or 0, default=None)


def representatives(shapes: Floats, count: int, extremes: list[int]) -> dict[int, float]:
    """The number of days that each chosen day stands for, by its index. An extreme day stands for itself alone.

    The others are grouped by Ward's method, and each group is represented by the day nearest its centre. Typical days
    are milder than their groups, so the weights are then moved as little as will restore the year's means.
    """
    every = range(shapes.shape[1])
    if count >= len(every):
        return dict.fromkeys(every, 1.0)
    load, wind, solar, *_ = shapes
    residuals = [np.maximum(load - times * (wind + solar), 0) for times in (1, 2)]
    means = np.array([values.mean(axis=1) for values in (*shapes, *residuals)]).T
    parts = np.array_split(shapes, min(_BLOCKS_A_DAY, shapes.shape[2]), axis=2)
    features = np.hstack([means, *(part.mean(axis=2).T / np.sqrt(len(parts)) for part in parts)])

    others = np.setdiff1d(every, extremes)
    labels = cut_tree(ward(features[others]), [count - len(extremes)])[:, 0]
    groups = [others[labels == label] for label in np.unique(labels)]
    chosen = [
        group[np.linalg.norm(features[group] - features[group].mean(axis=0), axis=1).argmin()] for group in groups
    ]

    shares = np.array([len(group) for group in groups]) / len(others)
    offsets = (means[chosen] - means[others].mean(axis=0)).T
    rows = np.vstack([np.diag(shares**-0.5), np.sqrt(_BALANCE) * offsets, _BALANCE * np.ones(len(chosen))])
    wanted = np.concatenate([shares**0.5, np.zeros(len(offsets)), [_BALANCE]])
    balanced = lsq_linear(rows, wanted, (_LEAST_WEIGHT * shares, np.inf), method="bvls").x
    return dict.fromkeys(extremes, 1.0) | {
        int(k): float(w) for k, w in zip(chosen, balanced * len(others), strict=True)
    }
