"""Looking a study over before any time is spent on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.inputs import units
from sweep.inputs.files.reading import Reading
from sweep.inputs.series import Series
from sweep.study.plausibility import warnings
from sweep.study.study import StudySource, load_study
from sweep.tuning.levels import Designs
from sweep.tuning.problem import Problem
from sweep.tuning.validation import validation_cases
from workers.job import estimate_cpu_s

_USUAL_TRIALS = 4
"""For each design that has a security level."""


@dataclass(frozen=True)
class SeriesSummary:
    """Of the whole series. Wind and solar are the base design's available power."""

    source: str
    unit: str
    points: int
    step_min: float
    start: str | None
    end: str | None
    mean: float
    peak: float
    energy_kwh: float | None
    mean_as_read: float
    """Before it was scaled or turned into power."""
    unit_as_read: str | None
    filled: int
    missing: int
    """Points in the long gaps that are left."""
    gap_days: list[str]
    notes: list[str]


@dataclass(frozen=True)
class Check:
    """What `check` found."""

    name: str
    cases: int
    designs: int
    swept_keys: list[str]
    series: dict[str, SeriesSummary]
    warnings: list[str]
    estimated_cpu_s: float
    """From a few steps of the first case, so good to about a factor of two."""


def check(study: StudySource, *, overrides: Mapping[str, Any] | None = None) -> Check:
    """Validate every design of a study, read its series and estimate its running time. Raises `InputError`."""
    loaded = load_study(study, overrides)
    points = list(loaded.points())
    designs = Designs(loaded, points)
    cases = [planned.job.case for planned in designs.plan]
    if loaded.analyses.tune.parameters and not designs.levels:
        validation_cases(Problem(loaded, {}, loaded.analyses.tune.targets))
    series = loaded.series(loaded.settings)
    estimated_cpu_s = 0.0
    for solver in {case.ems.solver for case in cases}:
        alike = [case for case in cases if case.ems.solver == solver]
        estimated_cpu_s += estimate_cpu_s(alike[0]) * sum(case.steps for case in alike) / alike[0].steps
    return Check(
        name=loaded.name,
        cases=len(cases),
        designs=len(points),
        swept_keys=loaded.swept_keys,
        series={
            name: _summarise(series[name], loaded.reading(spec), "degC" if name == "temperature" else "kW")
            for name, spec in loaded.settings.site.inputs.items()
            if spec
        },
        warnings=warnings(loaded),
        estimated_cpu_s=estimated_cpu_s * (1 + (_USUAL_TRIALS - 1) * designs.cases_to_tune / len(cases)),
    )


def _summarise(series: Series, reading: Reading, unit: str) -> SeriesSummary:
    timed, count = series.start_s is not None, len(series.values)
    return SeriesSummary(
        source=series.origin,
        unit=unit,
        points=count,
        step_min=series.step_s / 60,
        start=series.when(0) if timed else None,
        end=series.when(count) if timed else None,
        mean=float(np.nanmean(series.values)),
        peak=float(np.nanmax(series.values)),
        energy_kwh=float(np.nansum(series.values)) * series.step_s / 3600 if unit == "kW" else None,
        mean_as_read=float(np.nanmean(reading.series.values)),
        unit_as_read=reading.unit and units.standard_name(reading.unit),
        filled=series.filled,
        missing=int(np.isnan(series.values).sum()),
        gap_days=[str(day) for day in series.gap_days()],
        notes=list(series.notes),
    )
