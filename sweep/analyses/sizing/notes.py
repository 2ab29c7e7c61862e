"""What a reader of a sizing must know besides its answer."""

import re
from collections import Counter
from collections.abc import Iterator

from models.assets.registry import ASSETS
from sweep.analyses.sizing.answers import Design
from sweep.analyses.sizing.problem import SizingProblem, is_a_size
from sweep.analyses.sizing.selection import Outcome
from sweep.study.labels import counted, in_words, money, noun, percent


def basis_of(problem: SizingProblem, designs: list[Design]) -> str:
    """Which figures are screened, and which come from full detail."""
    year, best = problem.year, designs[0]
    if not year.stretches:
        text = f"Every design was run in full detail on {counted(len(year.weights), 'day')} of the year."
        return text + " Its security is that of those days, and the year's can differ." * bool(problem.level)
    text = f"Every design was screened on {counted(len(year.weights), 'day')}, in a row"
    text += " between the data's gaps." if year.left_out else "."
    kinds = Counter(design.basis for design in designs if design.net_present_cost is not None)
    if not kinds["corrected"] + kinds["full"]:
        accuracy = "costs are good to about 2 %, and the limit-hit probability to a fifth"
        return f"{text} None was run in full detail, so every figure is screened: {accuracy}."
    if kinds["full"]:
        text += f" Run in full detail on all of those days: {counted(kinds['full'], 'design')}."
    if weeks := sorted({design.weeks_in_full for design in designs if design.basis == "corrected"} - {0}):
        span = f"{weeks[0]} to {weeks[-1]} sampled weeks" if len(weeks) > 1 else counted(weeks[0], "sampled week")
        text += f" Corrected by {span} in full detail: {counted(kinds['corrected'], 'design')}"
        text += f", the best by {best.weeks_in_full}." if best.rank and best.basis == "corrected" else "."
    if kinds["screened"]:
        text += (
            f" Only screened: {counted(kinds['screened'], 'design')}, whose net present cost borrows the correction of "
            "the others so that it can be compared with theirs."
        )
    return text


def notes_on(problem: SizingProblem, designs: list[Design], outcome: Outcome) -> Iterator[str]:
    best, today = designs[0], next(design for design in designs if design.as_it_stands)
    if failed := sum("failed" in design.breaks for design in designs):
        yield f"Designs left out because a case failed: {failed}. One of them may be better than the best."
    if best.rank and best.basis == "days" and best.net_present_cost_interval is None:
        yield "These days are too few for an interval, so the order may be luck. Raise size.days."
    if outcome.settled is False:
        yield (
            "The order is not settled: another design may still be better, or the best may shed too much. Raise "
            "size.max_weeks to run more weeks in full detail, or set size.full_detail: year."
        )
    if not outcome.security_is_known:
        yield "The weeks in full detail leave the best design's security rough. Raise size.max_weeks to narrow it."
    if best.binds:
        yield f"For {'the best' if best.rank else 'the cheapest'} design: {best.binds}"
    if "security" in today.breaks and today is not best:
        why = f" {today.binds}" if today.binds else ""
        yield f"The plant as it stands cannot reach the level, so savings are against its nearest setting.{why}"
    shedding = [one for one in designs if "shedding" in one.breaks and problem.max_shed_fraction is not None]
    if any(not best.rank or (one.above_best or 0) < 0 for one in shedding):
        yield (
            f"Designs that leave more than {percent(problem.max_shed_fraction or 0)} of the load unserved are not "
            "ranked, however cheap. size.max_shed_fraction sets that limit."
        )
    if best.rank and (short := [one for one in designs if one.breaks == ["later"] and (one.above_best or 0) < 0]):
        yield (
            f"Cheaper, but not ranked because a limit breaks in a later year: {counted(len(short), 'design')}. "
            "size.must_last_years sets for how long the limits must hold."
        )
    if best.project_years:
        yield (
            "Yearly figures are those of year 1 unless they say otherwise. Later years have no correction but that of "
            "year 1, so the year in which a limit breaks is approximate where the design nears it slowly."
        )
    largest = {key: size for asset in ASSETS for key, size in asset.largest_sizes(problem.standing).items()}
    sized = [key for key in problem.keys if is_a_size(key) or re.fullmatch(r"economics\.later\..*\.add", key)]
    for key in sized if best.rank and not best.as_it_stands else []:
        sizes = [design.parameters[key] for design in designs]
        numbers = [one for one in sizes if isinstance(one, int | float)]
        if numbers and min(numbers) < best.parameters[key] == max(numbers) != largest.get(key):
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
