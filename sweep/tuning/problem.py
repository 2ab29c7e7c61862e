"""One design to be tuned: what may vary, and what must be met."""

import hashlib
import json
from collections.abc import Sequence

from sweep.study import keys
from sweep.study.space import Interval, Point
from sweep.study.study import PlannedCase, Study
from sweep.study.targets import Target

Limits = dict[str, float]
"""The most that each result column may be."""

_REGULATION, _DERATING = "ems.epsilon_regulation", "ems.derating"
_DEFAULT_RANGES = {
    "regulation": {_REGULATION: Interval(low=0.1, high=5)},
    "basic": {_DERATING: Interval(low=0, high=0.4)},
}


class Problem:
    def __init__(self, study: Study, point: Point, targets: Sequence[Target]) -> None:
        self.study, self.point, self.targets = study, point, list(targets)
        self.options = study.analyses.tune
        model = study.resolve(point).ems.model
        self.parameters = self.options.parameters or _DEFAULT_RANGES[model]
        self._check_parameters(model)
        self.corners = [
            {key: interval.at(share, keys.is_whole(key)) for key, interval in self.parameters.items()}
            for share in (0, 1)
        ]
        cases = [planned.job for corner in self.corners for planned in self.cases(corner)]
        if self.options.use_upper_bound and len({job.case.day for job in cases}) < 2:
            raise study.fault("tune.use_upper_bound", "an interval needs two days or more. Add to simulation.days.")
        described = [
            [job.case_id for job in cases],
            [target.name for target in self.targets],
            self.options.model_dump(mode="json", exclude={"targets", "validation"}, exclude_defaults=True),
            *([study.weights] if study.weights else []),
        ]
        self.fingerprint = hashlib.sha256(json.dumps(described).encode()).hexdigest()[:12]
        """Changes with anything that could change the search."""

    def _check_parameters(self, model: str) -> None:
        for key in self.parameters:
            path, place = keys.split(key), f"tune.parameters.{key}"
            if (
                path[0] in ("simulation", "economics")
                or path[:2] == ("ems", "security_level")
                or keys.type_at(path) is str
            ):
                raise self.study.fault(place, "is not a number that describes the design. Tune another key.")
            if key in self.point:
                raise self.study.fault(
                    "sweep", f"{key} is swept, but it is also what tuning sets. Remove it, or tune another key."
                )
        if model == "basic" and list(self.parameters) == [_REGULATION]:
            raise self.study.fault(
                f"tune.parameters.{_REGULATION}", f"the basic EMS holds no regulation reserve. Tune {_DERATING}."
            )

    @property
    def reserve_key(self) -> str | None:
        """The one parameter, if it is a reserve. Then the answer is the least value, whatever the noise in cost."""
        key, *others = self.parameters
        return key if not others and (key.startswith("ems.epsilon_") or key == _DERATING) else None

    @property
    def near_monotone(self) -> bool:
        return self.reserve_key == _REGULATION

    def limits(self, target: Target) -> Limits:
        limits = {} if self.options.max_shed_kwh is None else {"shed_kwh": self.options.max_shed_kwh}
        return limits | {target.column: min(target.at_most, limits.get(target.column, target.at_most))}

    def cases(self, values: Point) -> list[PlannedCase]:
        return list(self.study.cases_at(self.point | values))
