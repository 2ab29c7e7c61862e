"""One design to be tuned: what may vary, and what must be met."""

import copy
import hashlib
import json
from collections.abc import Sequence

from models.result import TRANSIENT_COLUMNS
from sweep.analyses.year.totals import for_a_case
from sweep.study import keys
from sweep.study.cases import PlannedCase
from sweep.study.failures import LIMITED_COLUMNS
from sweep.study.schema import Settings
from sweep.study.space import Interval, Point
from sweep.study.study import Study
from sweep.study.targets import Target
from sweep.study.unserved import SHED_FRACTION

Limits = dict[str, float]
"""The most that each result column, and the unserved share of the demand, may be."""
_TRIALS_TO_GO_ON = 6
"""The trials, for each parameter, of a search that goes on from an earlier one."""

_REGULATION, _RAMP = "ems.epsilon_regulation", "ems.epsilon_ramp"
_MARGIN = "ems.firming.battery_margin"
_DERATING, _EXTRA, _SPINNING = "ems.derating", "ems.extra_reserve_kw", "ems.spinning_reserve.load"


def usual_parameters(settings: Settings, targets: Sequence[Target]) -> dict[str, Interval]:
    """The reserves that the thesis tunes for each EMS."""
    in_hertz = any(target.column in TRANSIENT_COLUMNS for target in targets)
    if settings.ems.model == "day_ahead":
        return {_SPINNING: Interval(low=0, high=1)}
    if settings.ems.model == "firming":
        return {_MARGIN: Interval(low=0, high=0.5)}
    if settings.ems.model == "frequency":
        return {_REGULATION: Interval(low=0.1, high=6), _RAMP: Interval(low=0, high=12)}
    if settings.ems.model == "regulation":
        return {_REGULATION: Interval(low=0.1, high=6 if in_hertz else 5)}
    if settings.ems.model == "basic" and not in_hertz:
        return {_DERATING: Interval(low=0, high=0.4)}
    site = settings.site
    both_ways_kw = sum(unit.max_kw - unit.min_kw for unit in site.fleet.values()) / 2
    both_ways_kw += (site.grid.import_kw + site.grid.export_kw) / 2 if site.grid else 0
    both_ways_kw += sum(
        (one.max_charge_kw + one.max_discharge_kw) / 2 for one in site.bank.values() if one.holds_reserve
    )
    return {_EXTRA: Interval(low=0, high=max(both_ways_kw, 1))}


class Problem:
    """One design's tuning problem: the parameters that may vary, and the targets that must be met."""

    def __init__(self, study: Study, point: Point, targets: Sequence[Target]) -> None:
        self.study, self.point, self.targets = study, point, list(targets)
        self.options = study.analyses.tune
        settings = study.resolve(point)
        self.days_a_case = settings.simulation.duration_days
        yearly = {} if settings.lacks(LIMITED_COLUMNS[0]) else self.options.outage_limits
        self._outage_limits = {column: for_a_case(yearly, column, self.days_a_case) for column in yearly}
        for target in targets:
            if advice := settings.lacks(target.column):
                raise study.places.fault("simulation", advice)
        self.parameters = self.options.parameters or usual_parameters(settings, targets)
        self._check_parameters(settings.ems.model)
        self.corners = [
            {key: interval.at(share, keys.is_whole(key)) for key, interval in self.parameters.items()}
            for share in (0, 1)
        ]
        cases = [planned.job for corner in self.corners for planned in self.cases(corner)]
        if self.options.use_upper_bound and len({job.case.day for job in cases}) < 2:
            raise study.places.fault(
                "tune.use_upper_bound", "an interval needs two days or more. Add to simulation.days."
            )
        described = [
            [job.case_id for job in cases],
            [target.name for target in self.targets],
            self.options.model_dump(mode="json", exclude={"targets", "validation", "max_weeks"}, exclude_defaults=True),
            *([study.weights] if study.weights else []),
        ]
        self.fingerprint = hashlib.sha256(json.dumps(described).encode()).hexdigest()[:12]
        """A digest that changes with anything that could change the search."""

    def _check_parameters(self, model: str) -> None:
        for key in self.parameters:
            path, place = keys.split(key), f"tune.parameters.{key}"
            if (
                path[0] in ("simulation", "economics")
                or path[:2] == ("ems", "security_level")
                or keys.type_at(path) is str
            ):
                raise self.study.places.fault(place, "is not a number that describes the design. Tune another key.")
            if key in self.point:
                raise self.study.places.fault(
                    "sweep", f"{key} is swept, but it is also what tuning sets. Remove it, or tune another key."
                )
        if model not in ("regulation", "frequency") and list(self.parameters) == [_REGULATION]:
            usual = " and ".join(usual_parameters(self.study.resolve(self.point), self.targets))
            raise self.study.places.fault(
                f"tune.parameters.{_REGULATION}", f"the {model} EMS holds no regulation reserve. Tune {usual}."
            )
        if model != "frequency" and _RAMP in self.parameters:
            raise self.study.places.fault(
                f"tune.parameters.{_RAMP}", "only the frequency EMS holds this. Set ems.model."
            )

    @property
    def reserve_key(self) -> str | None:
        """The key of the only parameter, if it is a reserve.

        The answer is then its least value, whatever the noise in cost.
        """
        key, *others = self.parameters
        return (
            key
            if not others and (key.startswith("ems.epsilon_") or key in (_DERATING, _EXTRA, _SPINNING, _MARGIN))
            else None
        )

    @property
    def near_monotone(self) -> bool:
        return self.reserve_key == _REGULATION

    def limits(self, target: Target) -> Limits:
        limits = {} if self.options.max_shed_kwh is None else {"shed_kwh": self.options.max_shed_kwh}
        limits |= self._outage_limits
        most = target.for_a_case(self.days_a_case)
        limits |= {target.column: min(most, limits.get(target.column, most))}
        share = self.options.shed_limit_for(target)
        return limits if share is None else limits | {SHED_FRACTION: share}

    def aimed_at(self, target: Target, tolerance: float) -> "Problem":
        """The same design with one other target, for a search that goes on from this one's trials."""
        other = copy.copy(self)
        trials = self.options.max_trials or _TRIALS_TO_GO_ON * len(self.parameters)
        other.targets, other.fingerprint = [target], f"{self.fingerprint} retuned"
        other.options = self.options.model_copy(update={"tolerance": tolerance, "max_trials": trials})
        return other

    def cases(self, values: Point) -> list[PlannedCase]:
        return list(self.study.cases_at(self.point | values))
