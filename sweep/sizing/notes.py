"""What a reader of a sizing must know besides its answer."""

from collections import Counter
from collections.abc import Iterator

from sweep.labels import figure, in_words, money, noun, percent
from sweep.sizing.answers import Design
from sweep.sizing.brief import Brief, is_a_size
from sweep.sizing.entrant import Entrant
from sweep.year.totals import for_a_case

_WORTH_A_WORD, _WELL_OVER = 0.1, 1.05


def basis_of(brief: Brief, designs: list[Design]) -> str:
    """Which figures are screened, and which come from full detail."""
    year, best = brief.year, designs[0]
    if not year.stretches:
        return f"Every design was run in full detail on {_count(len(year.weights), 'day')} of the year."
    text = f"Every design was screened on {_count(len(year.weights), 'day')}, in a row"
    text += " between the data's gaps." if year.left_out else "."
    kinds = Counter(design.basis for design in designs if design.net_present_cost is not None)
    if not kinds["corrected"] + kinds["full"]:
        return f"{text} None was run in full detail, so every figure is screened: costs are good to about 2 %."
    if kinds["full"]:
        text += f" Run in full detail on all of those days: {_count(kinds['full'], 'design')}."
    if weeks := sorted({design.weeks_in_full for design in designs if design.basis == "corrected"} - {0}):
        span = f"{weeks[0]} to {weeks[-1]} sampled weeks" if len(weeks) > 1 else _count(weeks[0], "sampled week")
        text += f" Corrected by {span} in full detail: {_count(kinds['corrected'], 'design')}"
        text += f", the best by {best.weeks_in_full}." if best.rank and best.basis == "corrected" else "."
    if kinds["screened"]:
        text += (
            f" Only screened: {_count(kinds['screened'], 'design')}, whose net present cost borrows the correction of "
            "the others so that it can be compared with theirs."
        )
    return text


def _count(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def over_the_level(brief: Brief, best: Entrant) -> tuple[str, bool] | None:
    """What to say if full detail puts the best design over its security level, and whether it is surely well over.

    The design keeps its place, since its rivals were tuned in the same way and a sample of weeks is noisy.
    """
    level, days = brief.level, brief.days_a_case
    if level is None or best.appraisal is None or best.breaks or not best.weeks:
        return None
    column, limit = level.column, level.for_a_case(days)
    if (value := for_a_case(best.appraisal.totals, column, days)) <= limit * (1 + 1e-9) + 1e-9:
        return None
    ends = [for_a_case({column: end}, column, days) for end in best.intervals[column] or ()]
    name, shown = ("LHP", percent) if column == "lhp" else (noun(column), figure)
    spread = f" ({shown(ends[0])} to {shown(ends[1])})" if ends and ends[0] < ends[1] else ""
    text = (
        f"In full detail the best design's {name} is {shown(value)}{spread}, above the level of {shown(limit)} that it "
        "met when screened. "
    )
    if ends and ends[0] > limit:
        return f"{text}It needs more reserve than it was priced with.", ends[0] > _WELL_OVER * limit
    return f"{text}The sampled weeks cannot tell whether it needs more reserve.", False


def notes_on(brief: Brief, designs: list[Design], settled: bool | None) -> Iterator[str]:
    best, today = designs[0], next(design for design in designs if design.as_it_stands)
    if failed := sum("failed" in design.breaks for design in designs):
        yield f"Designs left out because a case failed: {failed}. One of them may be better than the best."
    if best.rank and best.basis == "days" and best.net_present_cost_interval is None:
        yield "These days are too few for an interval, so the order may be luck. Raise size.days."
    if settled is False:
        yield (
            "The order is not settled: another design may still be better, or the best may shed too much. Raise "
            "size.max_weeks to run more weeks in full detail, or set size.full_detail: year."
        )
    if "security" in today.breaks:
        yield "The plant as it stands cannot reach the level. Savings are against its nearest setting."
    if best.rank and best.saving and best.saving > 0:
        share = (today.breakdown["penalties"] - best.breakdown["penalties"]) / best.saving
        if share > _WORTH_A_WORD:
            yield (
                f"{percent(round(min(share, 1), 2))} of the saving is not cash, but the price put on unserved load and "
                "curtailment. economics.count_penalties: false leaves that out."
            )
    for key in filter(is_a_size, brief.keys if best.rank and not best.as_it_stands else []):
        sizes = [design.parameters[key] for design in designs]
        numbers = [one for one in sizes if isinstance(one, int | float)]
        homes = key == "site.ets.count" and brief.standing.heating and brief.standing.heating.homes
        if numbers and min(numbers) < best.parameters[key] == max(numbers) != homes:
            yield f"The best design has the largest {noun(key)} that was tried. A larger one may be better still."


def between_years(designs: list[Design], currency: str | None) -> str | None:
    """How the best design fares in each year of the data, and the years in which it is not the best."""
    best = designs[0]
    if not (best.rank and best.weather_years):
        return None

    def span(amounts: list[float]) -> str:
        return f"from {money(min(amounts), None)} to {money(max(amounts), currency)}"

    years = best.weather_years
    text = f"Over the data's {len(years)} years, a year of the best design costs "
    text += f"{span([one.operating_cost for one in years])} to run."
    if savings := [one.saving for one in years if one.saving is not None]:
        text += f" If every year were like one of them, its net saving would be {span(savings)}."
    within = [design for design in designs if design.rank]
    cheapest = [min(within, key=lambda one: one.weather_years[k].net_present_cost) for k in range(len(years))]
    others = [f"no. {one.rank} in {year.year}" for one, year in zip(cheapest, years, strict=True) if one is not best]
    return text + (f" Another design is cheaper: {in_words(others)}." if others else " It is the cheapest in each.")
