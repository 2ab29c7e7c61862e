"""The `size`, `sensitivity` and `adequacy` sections."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, model_validator

from models.result import SCORE_COLUMNS
from models.specs.base import Count, Fraction, NonNegative, Number, Positive, PositiveCount, Spec, as_list
from sweep.errors import near_miss
from sweep.study.calendar import DayName, no_repeats
from sweep.study.failures import OutageLimits
from sweep.study.space import Interval, Point, Space
from sweep.study.targets import Target
from sweep.study.unserved import USUAL_LIMIT

EVERY_DAY = 1_000_000
YEARLY_OUTPUTS = (
    "net_present_cost",
    "saving",
    "cost_of_energy",
    "capital",
    "diesel_litres",
    "renewable_share",
    "mean_diesel_litres",
)
"""The figures of a sizing that a sensitivity analysis can follow."""

Seed = Annotated[Count, Field(lt=2**31)]


def _count_or_all(given: Any) -> Any:
    if isinstance(given, list | tuple | dict):
        raise ValueError("give a number of days, or `all`. To choose the days yourself, use size.weights")
    return EVERY_DAY if given == "all" else given


DayCount = Annotated[
    PositiveCount,
    Field(ge=3),
    BeforeValidator(_count_or_all),
    PlainSerializer(lambda count: "all" if count == EVERY_DAY else count),
]


class Steps(Interval):
    """A range of sizes."""

    step: Positive | None = None
    """Try only `low` plus multiples of this, such as one turbine's rating."""

    @model_validator(mode="after")
    def _step_fits(self) -> Self:
        if self.step and (self.log or self.step > self.high - self.low):
            raise ValueError("a step must fit between low and high, and cannot go with `log`")
        return self


class SizeSearch(Spec):
    """A search of a space that is too large for a grid, in which Optuna's TPE chooses the designs."""

    parameters: dict[str, Steps] = Field(min_length=1)
    """The range of each dotted key."""
    trials: PositiveCount = 40
    """The number of designs to try."""
    seed: Seed = 0
    """The seed of the sampler that chooses the designs."""


class Size(OutageLimits, Space):
    """The designs of `sweep size`. With no `grid`, `points`, `sample` or `search`, they are those of `sweep`."""

    search: SizeSearch | None = None
    """A search for designs, in place of a list of them."""
    as_it_stands: Point = {}
    """Dotted keys by which today's plant differs from `site`. Only what a design adds to that plant is paid for."""
    days: DayCount = Field("all", validate_default=True)
    """`all` screens every day of the data, in a row. A number runs so many representative days, each on its own."""
    weights: dict[DayName, Positive] = {}
    """Your own days in place of `days`, each with the number of days that it stands for."""
    full_detail: Literal["weeks", "year", "none"] = "weeks"
    """After screening: correct the contenders by sampled weeks; also run the finalists' whole year; or do neither."""
    max_weeks: Annotated[PositiveCount, Field(ge=8)] = 120
    """Most sampled weeks to run in full detail, summed over the designs."""
    confirm_days: PositiveCount = 4
    """The number of days on which `--confirm` runs each design with the exact solver."""
    security_level: Target | None = Target.model_validate("medium")
    """Every design is tuned to this, or to `ems.security_level` if only that is set. `null` tunes nothing."""
    max_shed_fraction: Fraction | None = USUAL_LIMIT
    """Most of the year's demand that a ranked design may leave unserved. If not given, `tune`'s. `null` is no limit."""
    budget: NonNegative | None = None
    """Most capital that a design may need, with its later purchases, and before any grant or loan."""
    own_budget: NonNegative | None = None
    """Most of your own money that a design may need at the start: its capital, less grants and the loan."""
    must_last_years: PositiveCount | None = None
    """Where the years differ: for how many a ranked design must meet the limits. By default, all of the project's."""
    every_year: bool = False
    """Where the years differ: screen each of them, in place of a few with straight lines between."""

    @model_validator(mode="after")
    def _has_one_kind_of_design(self) -> Self:
        if self.search and self.keys:
            raise ValueError("give `search` or a list of designs (grid, points, sample), not both")
        return self


class Factor(Spec):
    """One input to vary: a range of numbers, or a list of choices of any kind."""

    low: Number | None = None
    """The lowest value."""
    high: Number | None = None
    """The highest value."""
    log: bool = False
    """Spread values evenly over orders of magnitude."""
    values: Annotated[tuple[Any, ...], Field(min_length=2)] | None = None
    """Equally likely choices. A bare list means the same."""

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, given: Any) -> Any:
        return {"values": given} if isinstance(given, list | tuple) else given

    @model_validator(mode="after")
    def _is_range_or_list(self) -> Self:
        given = {name for name in ("low", "high", "values") if getattr(self, name) is not None}
        if given not in ({"values"}, {"low", "high"}):
            raise ValueError("give {low, high}, or a list of choices")
        if not self.values:
            Interval.check(self.low or 0, self.high or 0, self.log)
        return self

    def at(self, share: float, whole: bool) -> Any:
        """The value that lies `share` of the way through. Each choice gets an equal stretch."""
        if self.values:
            return self.values[min(int(share * len(self.values)), len(self.values) - 1)]
        return Interval(low=self.low or 0, high=self.high or 0, log=self.log).at(share, whole)


def _is_an_output(name: str) -> str:
    if name not in (*SCORE_COLUMNS, *YEARLY_OUTPUTS):
        raise ValueError(f"there is no result '{name}'. {near_miss(name, (*SCORE_COLUMNS, *YEARLY_OUTPUTS))}")
    return name


class SensitivityOptions(Spec):
    """What `sweep sensitivity` varies, and which results it follows."""

    method: Literal["tornado", "morris", "sobol"] = "tornado"
    """How the factors vary: one at a time; in a cheap screening of all together; or for shares of the variance."""
    factors: dict[str, Factor] = {}
    """The range or the choices of each dotted key."""
    outputs: Annotated[
        tuple[Annotated[str, AfterValidator(_is_an_output)], ...],
        Field(min_length=1),
        BeforeValidator(as_list),
        AfterValidator(no_repeats),
    ] = ("cost_total", "lhp")
    """The results to follow: result columns, or sizing's yearly figures.

    With any of those, each point is run on the year of `size`.
    """
    samples: Annotated[PositiveCount, Field(ge=2, le=2**20)] | None = None
    """Morris's trajectories (by default 10), or Sobol's base sample, a power of two (by default 256)."""
    seed: Seed = 0
    """Picks the sample. It has no bearing on the simulations' random numbers."""

    @property
    def base_sample(self) -> int:
        """`samples`, or the method's default. A tornado has its one base point."""
        return {"tornado": 1, "morris": self.samples or 10, "sobol": self.samples or 256}[self.method]

    @model_validator(mode="after")
    def _sobol_is_balanced(self) -> Self:
        if self.method == "sobol" and self.samples and self.samples.bit_count() != 1:
            above = 2 ** self.samples.bit_length()
            raise ValueError(f"Sobol's samples must be a power of two; use {above // 2} or {above}")
        return self


class AdequacyOptions(Spec):
    """How `sweep adequacy` works out the base design's loss of load."""

    precision: Annotated[Number, Field(gt=0, lt=1)] = 0.05
    """The Monte Carlo stops once the 95 % intervals of the hours and the energy are within this share either way."""
    max_years: Positive = 200_000
    """The Monte Carlo stops after so many simulated years, precise or not. It always runs its first ten batches."""
    monte_carlo: bool = False
    """Use the Monte Carlo even where nothing stores energy, and the convolution would be exact."""
    operation: bool | None = None
    """Screen the year, to find interruptions after trips and the batteries' charge. By default, up to 14 generators."""
    longest_outage_h: Annotated[Positive, Field(le=720)] = 72
    """The longest outage of the grid for which the chance of riding through is given."""
