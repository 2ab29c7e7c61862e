"""Which days stand for the year, and for how much of it.

The choice rests on the shapes of the series and not on any plant's size, so every design gets the same days, and a
grid can grow without losing what has been simulated.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from models.arrays import Floats
from models.result import PEAK_COLUMNS
from sweep.analyses.year.data import Data
from sweep.analyses.year.representatives import representatives
from sweep.analyses.year.stretches import Stretch, gaps_between, lacks_a_season, seasonal_weights, stretches_of
from sweep.analyses.year.totals import DAYS_A_YEAR
from sweep.inputs.days import Day
from sweep.study.analyses import EVERY_DAY
from sweep.study.labels import in_words, noun
from sweep.study.schema import Settings
from sweep.study.space import Point
from sweep.study.study import Study

_SAMPLED_DAYS = 12
"""The number of days that stand for the year, for a model that cannot be screened."""
_MOST_GAPS_NAMED = 8
_UNUSED_DAYS = 31
"""A series with more days than this beyond those that are run is worth a note."""


@dataclass(frozen=True)
class Year:
    """The days that stand for a year, and how they are run: in a row, or each on its own."""

    weights: dict[str, float]
    """The days of the year that each day stands for, summing to 365."""
    of_days: int | None = None
    """How many days the data had to choose from. None if the study chose."""
    peak_day: str | None = None
    poorest_day: str | None = None
    notes: list[str] = field(default_factory=list)
    conditions: dict[str, list[float]] = field(default_factory=dict)
    """Each day's load, wind and sun, as multiples of the year's means."""
    stretches: list[Stretch] = field(default_factory=list)
    """The days as they are screened, in a row. Empty if each day is a case of its own."""
    left_out: list[str] = field(default_factory=list)
    """The days between the stretches, which touch a long gap in the data."""


def choose_year(study: Study, points: list[Point], columns: Iterable[str]) -> Year:
    """The days that stand for the year of a sizing's designs.

    `columns` are the results that will be read as a mean over cases, such as a security level's.
    """
    size = study.analyses.size
    if size.weights:
        return Year(_summing_to_a_year(size.weights))
    designs = [study.resolve(point) for point in points]
    if size.days != EVERY_DAY:
        return _sampled(study, designs, size.days)
    if not (reason := why_not_screened(designs, columns)):
        return every_day(study, designs)
    year = _sampled(study, designs, EVERY_DAY if "days" in size.model_fields_set else _SAMPLED_DAYS)
    note = (
        f"The year cannot be screened: {reason}. {len(year.weights)} days stand for it, each run on its own in full "
        "detail, so what storage carries from one day to the next is seen only roughly."
    )
    return replace(year, notes=[note, *year.notes])


def why_not_screened(designs: list[Settings], columns: Iterable[str]) -> str | None:
    """Why a screened year cannot stand for these designs and results, as a clause. None if it can."""
    reasons = [design.why_not_screened() for design in designs]
    reasons += [f"{column} is each case's own peak" for column in columns if column in PEAK_COLUMNS]
    return next(filter(None, reasons), None)


def _sampled(study: Study, designs: list[Settings], count: int) -> Year:
    length = study.settings.simulation.duration_days
    data = Data(study, designs, length)
    days, shapes = data.shapes(data.whole_years())
    span, extremes = len(days) * length, _extremes(shapes)
    weights = representatives(shapes, count, list(dict.fromkeys(extremes)))
    notes = [_too_few(span)] if span < 0.95 * DAYS_A_YEAR else []
    return replace(_described(days, shapes, dict(sorted(weights.items()))), of_days=span, notes=notes)


def every_day(study: Study, designs: list[Settings]) -> Year:
    """All of the data's usable days, in a row between its gaps."""
    data = Data(study, designs, 1)
    days, shapes = data.shapes(data.to_the_end())
    year = _described(days, shapes, dict(enumerate(seasonal_weights(days).tolist())))
    gaps = gaps_between(days)
    return replace(year, stretches=stretches_of(data, days), left_out=gaps, notes=list(_notes(data, days, gaps)))


def _notes(data: Data, days: list[Day], gaps: list[str]) -> Iterator[str]:
    if lacks_a_season(days):
        yield _too_few(len(days))
    elif len(days) < 0.95 * DAYS_A_YEAR:
        yield f"The data has only {len(days)} usable days. Those nearest in the year stand for the missing ones."
    if gaps:
        named = gaps[:_MOST_GAPS_NAMED] + [f"{len(gaps) - _MOST_GAPS_NAMED} more spans"] * (
            len(gaps) > _MOST_GAPS_NAMED
        )
        yield (
            f"Left out, because they or their look-ahead touch a long gap in the data: {in_words(named)}. "
            "Other days from the same time of year count for more in their place."
        )
    for name, series in data.series.items():
        has, used = round(series.span_s / 86_400), data.to_the_end()
        if series.day_of(0).dated and has > used + _UNUSED_DAYS:
            yield (
                f"The {noun(f'site.{name}')} series has {has:,} days, but the series have only those from {days[0]} to "
                f"{days[-1]} in common. To use a year's file for any year, set its `typical: true`."
            )


def _too_few(days: int) -> str:
    return f"The data has only {days} usable days. They are scaled to a year, so a missing season is lost."


def _extremes(shapes: Floats) -> list[int]:
    """The day of the peak load and, if there is any wind or sun, the day with the least."""
    load, wind, solar, *_ = shapes
    supply = (wind + solar).mean(axis=1)
    return [int(load.max(axis=1).argmax()), *([int(supply.argmin())] if supply.any() else [])]


def _described(days: list[Day], shapes: Floats, weights: dict[int, float]) -> Year:
    """A year of some of the days, with its extreme days and each day's conditions.

    `weights` are by the place of a day in `days`.
    """
    peak, *poorest = (str(days[k]) for k in _extremes(shapes))
    means = [one.mean(axis=1) / (one.mean() or 1) for one in shapes[:3]]
    return Year(
        _summing_to_a_year({str(days[k]): weight for k, weight in weights.items()}),
        len(days),
        peak,
        poorest[0] if poorest else None,
        conditions={str(days[k]): [round(float(one[k]), 3) for one in means] for k in weights},
    )


def _summing_to_a_year(weights: dict[str, float]) -> dict[str, float]:
    total = sum(weights.values())
    return {day: float(f"{DAYS_A_YEAR * weight / total:.4g}") for day, weight in weights.items()}
