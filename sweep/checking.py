"""Looking a study over before any time is spent on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sweep.inputs.series import Series
from sweep.study.schema import Settings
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
        series={name: _summarise(one, "degC" if name == "temperature" else "kW") for name, one in series.items()},
        warnings=_warnings(loaded.settings, loaded.swept_keys, series),
        estimated_cpu_s=estimated_cpu_s * (1 + (_USUAL_TRIALS - 1) * designs.cases_to_tune / len(cases)),
    )


def _summarise(series: Series, unit: str) -> SeriesSummary:
    start = series.start
    return SeriesSummary(
        source=series.origin,
        unit=unit,
        points=len(series.values),
        step_min=series.step_s / 60,
        start=start.isoformat(" ") if start else None,
        end=(start + timedelta(seconds=series.span_s)).isoformat(" ") if start else None,
        mean=float(series.values.mean()),
        peak=float(series.values.max()),
    )


def _warnings(settings: Settings, swept_keys: list[str], series: dict[str, Series]) -> list[str]:
    site, warnings = settings.site, []
    firm_kw = sum(sorted((unit.max_kw for unit in site.fleet.values()), reverse=True)[: site.most_generators_on])
    firm_kw += sum(battery.power_kw for battery in site.bank.values())
    if (peak_kw := series["load"].values.max()) > firm_kw:
        warnings.append(
            f"The load peaks at {peak_kw:,.0f} kW, above the {firm_kw:,.0f} kW of generators and batteries."
        )
    for name, plant in (("wind", site.wind), ("solar", site.solar)):
        if plant and plant.profile and not plant.profile.per_unit and f"site.{name}.capacity_kw" in swept_keys:
            warnings.append(
                f"site.{name}.capacity_kw is swept, but its profile is in kW and will not scale. Use kW/kWp."
            )
    if settings.ems.model == "basic" and "ems.epsilon_regulation" in swept_keys and "ems.model" not in swept_keys:
        warnings.append("ems.epsilon_regulation is swept, but the basic EMS holds no regulation reserve.")
    return warnings
