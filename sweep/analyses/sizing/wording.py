"""A sizing's answer in sentences.

Advice to whoever wrote the study is always a sentence of its own that names a key, so that a report can leave it out.
"""

from collections import Counter
from collections.abc import Iterator

from sweep.analyses.intervals import ABOUT_THE_SAME, Source
from sweep.analyses.sizing.answers import Design
from sweep.analyses.tuning.security import reserve_in_words
from sweep.study.economics import Economics
from sweep.study.labels import describe, figure, in_words, money, percent
from sweep.study.unserved import NEGLIGIBLE_SHED, outages_in_words, unserved_in_words

_MOST_NAMED = 2
_WORTH_A_WORD = 0.1
"""If more of a saving than this is not cash, the answer itself says so."""
BREAKS = {
    "security": "cannot reach the security level",
    "stability": "is unstable",
    "shedding": "leaves too much load unserved",
    "outages": "would lose power too often or too long",
    "later": "stops meeting its limits in a later year",
    "budget": "is over the budget",
    "failed": "had a case fail",
}
_WHAT_TO_RUN: dict[Source, str] = {
    "days": "More days would settle it. Set size.days: all, without size.weights, to run the whole year.",
    "weeks": "More weeks in full detail would settle it. Raise size.max_weeks, or set size.full_detail: year.",
    "screening": "A check in full detail would settle it. Raise size.max_weeks, with size.full_detail: weeks.",
    "seeds": "Running the year with more random numbers would settle it. Add to simulation.seeds.",
    "weather": "The years of weather differ too much, and more of them would settle it.",
}


def answer(designs: list[Design], economics: Economics) -> str:
    best, standing = designs[0], next(design for design in designs if design.as_it_stands)
    if not best.rank:
        reasons = [text for limit, text in BREAKS.items() if any(limit in design.breaks for design in designs)]
        text = f"No design is within the limits: each one {in_words(reasons, 'or')}."
        subject = "In its first year, the one that serves most" if best.project_years else "The one that serves most"
        least = min(designs, key=lambda design: design.shed_fraction if design.shed_fraction is not None else 2)
        return " ".join([text, *(list(_longest_lasting(designs)) or _unserved(least, subject))])
    text = best.label[0].upper() + best.label[1:] + _money(best, standing, economics)
    subject = "In its first year it" if best.project_years else "It"
    sentences = [text, *_funding(best, economics), *_outages(best, standing), *_unserved(best, subject)]
    return " ".join([*sentences, *_lasting(best, standing, economics), *_rivals(designs)])


def _fails(design: Design) -> str:
    return f"{in_words([BREAKS[limit] for limit in design.fails_on])} in year {design.fails_in_year}"


def _lasting(best: Design, standing: Design, economics: Economics) -> Iterator[str]:
    if not best.project_years:
        return
    growth = economics.load_growth
    changes = [f"the load {'grows' if growth > 0 else 'falls'} {percent(abs(growth))} a year"] * bool(growth)
    changes += ["equipment fades"] * any(economics.fade.values())
    subject = f"As {in_words(changes)}, it" if changes else "It"
    if best.fails_in_year:
        yield f"{subject} stops meeting its limits: it first {_fails(best)}."
    else:
        yield f"{subject} stays within its limits in all {economics.years} years."
    if standing is not best and standing.fails_in_year:
        yield f"The plant as it stands first {_fails(standing)}."


def _longest_lasting(designs: list[Design]) -> Iterator[str]:
    if lasting := [design for design in designs if design.breaks == ["later"]]:
        longest = max(lasting, key=lambda design: design.fails_in_year or 0)
        yield f"The one that lasts longest ({longest.label}) first {_fails(longest)}."
        yield "Try larger designs, add a purchase to economics.later, or lower size.must_last_years."


def _funding(best: Design, economics: Economics) -> Iterator[str]:
    given = {"grants of": best.grants, "a loan of": best.loan}
    if not (parts := [f"{name} {money(amount, economics.currency)}" for name, amount in given.items() if amount]):
        return
    yield f"With {in_words(parts)}, it needs {money(best.own_capital or 0, economics.currency)} of own money now."
    if (saving := best.saving_unfunded) is not None:
        amount = money(abs(saving), economics.currency)
        text = f"Without that funding it would {f'save {amount}' if saving >= 0 else f'cost {amount} more than today'}"
        yield text + ("; the payback is of all the capital." if best.payback_years and (best.saving or 0) > 0 else ".")


def _money(best: Design, standing: Design, economics: Economics) -> str:
    currency, span = economics.currency, f"over {economics.years} years"
    if best.saving is None:
        return f": of the designs tried within the limits, it costs least {span}."
    if best.saving <= 0:
        text = f". That costs {money(-best.saving, currency)} more {span} than the plant as it stands"
        return text + (f", which {in_words([BREAKS[limit] for limit in standing.breaks])}." if standing.breaks else ".")
    paid = {"now": best.capital, "later": best.later_capital}
    outlays = [f"{figure(amount)} {currency or ''}".rstrip() + f" {when}" for when, amount in paid.items() if amount]
    text = f". For {in_words(outlays)}, that" if outlays else ". That"
    text += f" saves a net {money(best.saving, currency)} {span} in today's money"
    text += f", and pays back in {best.payback_years:.1f} years." if best.payback_years else "."
    if (share := (standing.breakdown["penalties"] - best.breakdown["penalties"]) / best.saving) > _WORTH_A_WORD:
        text += (
            f" Of that saving, {percent(round(min(share, 1), 2))} is not cash, but the price put on unserved load and "
            "curtailment. economics.count_penalties: false leaves that out."
        )
    if (ends := best.saving_interval) and ends[0] <= 0:
        text += f" That saving is not certain: it could be from {money(ends[0], None)} to {money(ends[1], currency)}."
    return text


def _unserved(design: Design, subject: str) -> Iterator[str]:
    if design.shed_fraction and design.shed_fraction > NEGLIGIBLE_SHED:
        words = unserved_in_words(design.shed_fraction, design.shed_hours, design.longest_shed_hours, "a year")
        yield f"{subject} leaves {words}."


def _outages(best: Design, standing: Design) -> Iterator[str]:
    words = [
        outages_in_words(one.interruptions, one.outage_hours)
        for one in (best, standing)[: 1 + (best is not standing)]
        if one.interruptions is not None and one.outage_hours is not None
    ]
    if words and best.interruptions is not None:
        yield f"Failures would bring {words[0]}" + "".join(f"; today they bring {one}" for one in words[1:]) + "."


def _rivals(designs: list[Design]) -> Iterator[str]:
    def named(some: list[Design]) -> str:
        if len(some) > _MOST_NAMED:
            return f"{len(some)} other designs"
        return in_words([f"no. {design.rank} ({design.label})" for design in some])

    if same := [design for design in designs if design.against_best == "about_the_same"]:
        text = named(same)
        costs = "costs" if len(same) == 1 else "cost"
        yield f"{text[0].upper()}{text[1:]} {costs} about the same, within {percent(ABOUT_THE_SAME)}."
    if open_ := [design for design in designs if design.against_best == "too_little_evidence"]:
        yield f"There is too little evidence to say that it beats {named(open_)}."
        yield _WHAT_TO_RUN[Counter(one.main_doubt or "days" for one in open_).most_common(1)[0][0]]


def security_of(best: Design) -> str | None:
    """The best design's reserve and LHP, in a sentence."""
    if not best.rank or best.lhp is None or best.reserve_kw is None:
        return None
    text = f"It holds {reserve_in_words(best.reserve_kw, best.reserve_max_kw or 0)}"
    text += f" ({describe(best.tuned)})" if best.tuned else ""
    text += f", and hits a limit in {percent(best.lhp)} of seconds"
    ends = best.lhp_interval
    return text + (f" ({percent(ends[0])} to {percent(ends[1])})." if ends and ends[0] < ends[1] else ".")
