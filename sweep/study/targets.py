"""Security targets, and the `tune` section."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_serializer, model_validator

from models.result import SCORE_COLUMNS
from models.specs.base import Count, Fraction, NonNegative, Number, PositiveCount, Spec, as_list
from sweep.errors import near_miss
from sweep.study.calendar import Days, Seeds, no_repeats
from sweep.study.failures import OutageLimits
from sweep.study.space import Interval
from sweep.study.unserved import USUAL_LIMIT

LEVELS = {"low": ("lhp", 0.10), "medium": ("lhp", 0.05), "high": ("lhp", 0.01)}
"""The named security levels, as limits on the LHP (Córdova 3.4.2)."""
FREQUENCY_LEVELS = {
    "frequency_low": ("frequency_outside_s", 300.0),
    "frequency_medium": ("frequency_outside_s", 30.0),
    "frequency_high": ("noncompliance_s", 30.0),
}
"""The named security levels, as limits on the time outside the frequency limits (Córdova 4.2.2)."""
_NAMED = LEVELS | FREQUENCY_LEVELS
_SECONDS = ("frequency_outside_s", "rocof_outside_s", "noncompliance_s")


class Target(Spec):
    """A security target: a named level, any LHP as a fraction, or a limit on a result column.

    `low`, `medium` and `high` are LHPs of 10, 5 and 1 %. `frequency_low` and `frequency_medium` are 300 and 30 s a day
    outside the frequency limit, and `frequency_high` is 30 s outside that or the RoCoF limit.
    """

    column: str = "lhp"
    """The result to limit."""
    at_most: NonNegative
    """The limit on its mean over the cases. Seconds outside a limit are for each day."""

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, given: Any) -> Any:
        if isinstance(given, str):
            if given not in _NAMED:
                raise ValueError(f"'{given}' is not a level. {near_miss(given, _NAMED)} Or give an LHP, such as 0.02")
            return dict(zip(("column", "at_most"), _NAMED[given], strict=True))
        return {"at_most": given} if isinstance(given, int | float) else given

    @model_validator(mode="after")
    def _limits_a_result(self) -> Self:
        if self.column not in SCORE_COLUMNS:
            raise ValueError(f"there is no result '{self.column}'. {near_miss(self.column, SCORE_COLUMNS)}")
        if self.column == "lhp" and self.at_most >= 1:
            raise ValueError(f"an LHP is a fraction; for {self.at_most:g} % write {self.at_most / 100:g}")
        return self

    @property
    def level(self) -> str | None:
        return next((name for name, limit in _NAMED.items() if limit == (self.column, self.at_most)), None)

    def for_a_case(self, days: int) -> float:
        return self.at_most * (days if self.column in _SECONDS else 1)

    @property
    def name(self) -> str:
        return self.level or f"{self.column}-{self.at_most:.10g}"

    @model_serializer
    def _shorthand(self) -> Any:
        return self.level or (self.at_most if self.column == "lhp" else dict(self))

    def __str__(self) -> str:
        return self.name


class Validation(Spec):
    """The cases on which a tuned setting is checked. None of them may have been used in tuning."""

    days: Days | None = None
    """The days to check on. By default, at least eight days, taken a week or more to either side of the tuning days."""
    seeds: Seeds | None = None
    """The seeds to check with. By default, as many as were tuned on, and all new."""


class Tune(OutageLimits):
    """What tuning varies, and what it must meet.

    Tuning runs on the study's seeds, and on its days or its whole year.
    """

    parameters: dict[str, Interval] = {}
    """The range of each dotted key. By default, the reserves that the study's EMS has."""
    targets: Annotated[
        tuple[Target, ...], Field(min_length=1), BeforeValidator(as_list), AfterValidator(no_repeats)
    ] = tuple(map(Target.model_validate, LEVELS))
    """What `sweep tune` must meet, each on its own."""
    year: bool = False
    """`sweep tune` screens every day of the data in a row, and corrects each answer by weeks in full detail."""
    max_weeks: Annotated[PositiveCount, Field(ge=4)] = 40
    """With `year`: most weeks in full detail for each target."""
    max_shed_fraction: Fraction | None = USUAL_LIMIT
    """Most of the demand that a secure setting, or a ranked design of a sweep, may leave unserved. `null` is no limit.

    There is none by default if `max_shed_kwh` is given, or for a target on `shed_kwh`.
    """
    max_shed_kwh: NonNegative | None = None
    """A further limit, for every target, on the mean `shed_kwh` of a case."""
    use_upper_bound: bool = False
    """Hold the upper end of the 95 % interval to the target, and not the mean. Needs two days or more."""
    tolerance: Annotated[Number, Field(gt=0, lt=1)] = 0.15
    """A search for the least reserve ends once a result is within this share below its target."""
    max_trials: PositiveCount | None = None
    """Trials that each target may ask for after the shared opening ones. By default, 12 for each parameter."""
    seed: Annotated[Count, Field(lt=2**31)] = 0
    """The seed of the sampler that searches several parameters."""
    validation: Validation = Validation()
    """Where the answers are checked."""

    @model_validator(mode="before")
    @classmethod
    def _one_limit_on_shedding_is_enough(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("max_shed_kwh") is not None:
            return {"max_shed_fraction": None} | given
        return given

    def shed_limit_for(self, target: Target | None) -> float | None:
        is_its_own = target and target.column == "shed_kwh" and "max_shed_fraction" not in self.model_fields_set
        return None if is_its_own else self.max_shed_fraction
