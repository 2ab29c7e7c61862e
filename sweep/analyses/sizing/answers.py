"""What a sizing found."""

from dataclasses import dataclass, field

from sweep.analyses.intervals import Ends, Source, Verdict
from sweep.analyses.sizing.candidate import Basis
from sweep.analyses.year.days import Year
from sweep.analyses.year.months import DailyCharge, Month
from sweep.study.labels import in_words
from sweep.study.space import Point


@dataclass(frozen=True)
class WeatherYear:
    """A design's figures if every year of the project were one year of the data."""

    year: str
    operating_cost: float
    net_present_cost: float
    saving: float | None
    diesel_litres: float
    shed_kwh: float
    lhp: float


@dataclass(frozen=True)
class ProjectYear:
    """A design's figures in one year of the project, at today's prices."""

    year: int
    screened: bool
    """Whether it was simulated. If not, it lies on a line between two years that were."""
    breaks: list[str]
    demand_kwh: float
    operating_cost: float
    diesel_litres: float
    emissions_t: float
    renewable_share: float
    shed_kwh: float
    shed_fraction: float
    lhp: float
    outage_hours: float | None
    tuned: Point


@dataclass(frozen=True)
class Design:
    """One design of a sizing. Energy, litres and tonnes are the first year's.

    Intervals are 95 %, and differences are paired. A design that was only screened has none, and one with a failed case
    has no figures.
    """

    parameters: Point
    changes: list[str]
    """How the design differs from the plant as it stands, in words."""
    as_it_stands: bool
    tuned: Point
    breaks: list[str]
    """The limits that it breaks: `security`, `stability`, `shedding`, `outages`, `later` or `budget`. Or `failed`."""
    rank: int | None = None
    """The design's place among those that break no limit, from 1."""
    net_present_cost: float | None = None
    net_present_cost_interval: Ends = None
    above_best: float | None = None
    above_best_interval: Ends = None
    tied_with_best: bool = False
    """Whether it could be as cheap as the best. `against_best` says which of two reasons that has."""
    saving: float | None = None
    """How much lower the net present cost is than that of the plant as it stands."""
    saving_interval: Ends = None
    capital: float | None = None
    operating_cost: float | None = None
    """The `cost_total` of one year."""
    cost_of_energy: float | None = None
    payback_years: float | None = None
    discounted_payback_years: float | None = None
    rate_of_return: float | None = None
    diesel_litres: float | None = None
    emissions_t: float | None = None
    renewable_share: float | None = None
    lhp: float | None = None
    shed_kwh: float | None = None
    on_front: bool = False
    """Whether no other design within the limits has both a lower cost and less diesel."""
    breakdown: dict[str, float] = field(default_factory=dict)
    """The net present cost, by kind of payment."""
    savings_by_year: list[float] = field(default_factory=list)
    """Each year's saving against the plant as it stands, from year 0, and not discounted."""
    basis: Basis = "days"
    """Where its figures come from: `screened`, `corrected`, `full`, or sampled `days`."""
    weeks_in_full: int = 0
    """How many weeks of its year were run in full detail."""
    screened_net_present_cost: float | None = None
    screened_operating_cost: float | None = None
    screened_lhp: float | None = None
    """The LHP before any correction by full detail, like the other `screened_` figures."""
    lhp_interval: Ends = None
    weather_years: list[WeatherYear] = field(default_factory=list)
    """The design's figures in each year of the data. Empty unless the data has two years or more."""
    against_best: Verdict | None = None
    main_doubt: Source | None = None
    """The largest source of uncertainty in the design's cost above the best."""
    shed_fraction: float | None = None
    shed_hours: float | None = None
    longest_shed_hours: float | None = None
    reserve_kw: float | None = None
    reserve_max_kw: float | None = None
    binds: str | None = None
    """What sets its LHP, if reserve does not."""
    months: list[Month] = field(default_factory=list)
    """The year by month, for the best design and the plant as it stands only. Empty where days were sampled."""
    cash_flow: dict[str, list[float]] = field(default_factory=dict)
    """Each year's payments by kind, from year 0 and not discounted, for the best design and today's plant only."""
    interruptions: float | None = None
    """What failures are expected to cause in a year, like `outage_hours`. None if nothing can fail."""
    outage_hours: float | None = None
    fails_in_year: int | None = None
    """The first year in which it breaks a limit. None if it never does, or if the years do not differ."""
    fails_on: list[str] = field(default_factory=list)
    later_capital: float | None = None
    """The price of its later purchases, not discounted. `capital` is only what is bought at the start."""
    mean_diesel_litres: float | None = None
    """The mean over the project's years where they differ, like `mean_emissions_t`."""
    mean_emissions_t: float | None = None
    project_years: list[ProjectYear] = field(default_factory=list)
    """Its figures in each year of the project. Empty unless the years differ."""
    grants: float | None = None
    """What grants pay in all. None, like the figures that follow, in a study with no grant or loan."""
    loan: float | None = None
    own_capital: float | None = None
    """The capital, less what grants and the loan pay at the start."""
    saving_unfunded: float | None = None
    """The saving without grants or the loan, which `payback_years` and `rate_of_return` leave out too."""
    own_payback_years: float | None = None
    own_rate_of_return: float | None = None
    """The return on `own_capital`. None, like its payback, where that is too little for it to mean anything."""

    @property
    def label(self) -> str:
        added = [change.removeprefix("add ") for change in self.changes if change.startswith("add ")]
        others = [change for change in self.changes if not change.startswith("add ")]
        return ", and ".join([f"add {in_words(added)}"] * bool(added) + others) or "keep the plant as it stands"


@dataclass(frozen=True)
class Rerun:
    """One of the best designs, corrected by days run again with the exact solver at the same reserves."""

    rank: int
    exact_rank: int | None = None
    net_present_cost: float | None = None
    above_first: float | None = None
    """The net present cost above that of the design which the fast solver put first."""
    above_first_interval: Ends = None
    lhp: float | None = None
    breaks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Confirmation:
    """What running the best designs with the exact solver showed."""

    order_holds: bool | None
    """Whether the exact solver puts the designs in the same order. None if a case failed."""
    verdict: str
    designs: list[Rerun]
    days: list[str] = field(default_factory=list)
    """The days that were run with both solvers."""


@dataclass(frozen=True)
class Sizing:
    """What a sizing found: the answer in a sentence, and every design, with those within the limits first by cost."""

    name: str
    answer: str
    designs: list[Design]
    security_level: str | None
    year: Year
    confirmation: Confirmation | None
    notes: list[str]
    study: str | None
    """The path of the study file that holds the best design."""
    failed: int
    simulated: int
    out: str
    basis: str = ""
    """Which figures are screened and which come from full detail, in words."""
    sampled_weeks: list[str] = field(default_factory=list)
    """The first day of each sampled week, in the order in which they were run.

    A design has the first `weeks_in_full` of them.
    """
    settled: bool | None = None
    """Whether full detail left no design that could beat the best by enough to matter. None if none was run so."""
    between_years: str | None = None
    """How the answer differs between the data's years, if it has several."""
    security: str | None = None
    """The best design's reserve and LHP, in words."""
    charge: DailyCharge | None = None
    """The state of charge of the best design's batteries, through the year."""

    @property
    def best(self) -> Design | None:
        return self.designs[0] if self.designs[0].rank else None

    @property
    def as_it_stands(self) -> Design:
        return next(design for design in self.designs if design.as_it_stands)
