"""Putting designs in order, and saying what the order is worth."""

from dataclasses import replace

from sweep.fronts import undominated
from sweep.labels import in_words, money
from sweep.sizing.answers import Design, WeatherYear
from sweep.sizing.appraisal import Appraisal
from sweep.sizing.brief import Brief
from sweep.sizing.entrant import Entrant, in_order
from sweep.sizing.finance import payback_years, rate_of_return
from sweep.sizing.weather import by_year, whole_years
from sweep.study.economics import Economics

_MOST_TIES_NAMED = 2
BREAKS = {
    "security": "cannot reach the security level",
    "stability": "is unstable",
    "shedding": "sheds too much load",
    "budget": "is over the budget",
    "failed": "had a case fail",
}


def ranked(brief: Brief, entrants: list[Entrant]) -> list[Design]:
    """`entrants` has the plant as it stands first."""
    order = in_order(entrants)
    within = [one.appraisal for one in order if one.appraisal and not one.breaks]
    front = set(undominated([(one.net_present_cost, one.diesel_litres) for one in within]))
    years = whole_years(brief.year)
    today = by_year(brief, entrants[0], years)
    return [
        replace(
            _design(brief, one, entrants[0], order[0]),
            rank=None if one.breaks else k + 1,
            on_front=k in front,
            weather_years=[
                _weather_year(label, found, None if one is entrants[0] else today.get(label))
                for label, found in by_year(brief, one, years).items()
            ],
        )
        for k, one in enumerate(order)
    ]


def _weather_year(label: str, found: Appraisal, today: Appraisal | None) -> WeatherYear:
    cost = found.net_present_cost
    saving = today.net_present_cost - cost if today else None
    return WeatherYear(
        label, found.a_year("cost_total"), cost, saving, found.diesel_litres, found.a_year("shed_kwh"), found.lhp
    )


def _design(brief: Brief, entrant: Entrant, standing: Entrant, best: Entrant) -> Design:
    design = Design(brief.shown(entrant.point), entrant.changes, entrant is standing, entrant.tuned, entrant.breaks)
    design = replace(design, basis=entrant.basis, weeks_in_full=entrant.weeks)
    if (found := entrant.appraisal) is None:
        return design
    design = replace(
        design,
        net_present_cost=found.net_present_cost,
        net_present_cost_interval=entrant.doubt.ends(entrant.cost, entrant.doubt.pull),
        capital=found.capital,
        operating_cost=found.a_year("cost_total"),
        cost_of_energy=found.cost_of_energy,
        diesel_litres=found.diesel_litres,
        emissions_t=found.emissions_t,
        renewable_share=found.renewable_share,
        lhp=found.lhp,
        shed_kwh=found.a_year("shed_kwh"),
        breakdown=found.breakdown,
        lhp_interval=entrant.intervals.get("lhp"),
    )
    if screened := entrant.screened:
        design = replace(
            design,
            screened_net_present_cost=screened.net_present_cost,
            screened_operating_cost=screened.a_year("cost_total"),
            screened_lhp=screened.lhp,
        )
    if best.appraisal and not best.breaks and entrant is not best:
        more, ends = entrant.above(best)
        tied = not entrant.breaks and entrant.least_above(best) <= 0
        design = replace(design, above_best=more, above_best_interval=ends, tied_with_best=tied)
    if standing.appraisal and entrant is not standing:
        savings = standing.appraisal.cash_flow.less(found.cash_flow)
        saving, ends = standing.above(entrant)
        design = replace(
            design,
            saving=saving,
            saving_interval=ends,
            payback_years=payback_years(savings),
            discounted_payback_years=payback_years(savings, brief.study.settings.economics.discount_rate),
            rate_of_return=rate_of_return(savings),
            savings_by_year=savings.by_year().tolist(),
        )
    return design


def answer(designs: list[Design], economics: Economics) -> str:
    best, standing = designs[0], next(design for design in designs if design.as_it_stands)
    if not best.rank:
        reasons = [text for limit, text in BREAKS.items() if any(limit in design.breaks for design in designs)]
        return f"No design is within the limits: each one {in_words(reasons, 'or')}."
    currency, span = economics.currency, f"over {economics.years} years"
    evidence = {"days": "these days", "screened": "screened figures"}.get(best.basis, "the figures so far")
    text = best.label[0].upper() + best.label[1:]
    if best.saving is None:
        text += f": of the designs tried within the limits, it costs least {span}."
    elif best.saving <= 0:
        text += f". That costs {money(-best.saving, currency)} more {span} than the plant as it stands"
        text += f", which {in_words([BREAKS[limit] for limit in standing.breaks])}." if standing.breaks else "."
    else:
        text += f". For {money(best.capital or 0, currency)} now, that" if best.capital else ". That"
        text += f" saves a net {money(best.saving, currency)} {span} in today's money"
        text += f", and pays back in {best.payback_years:.1f} years." if best.payback_years else "."
        if best.saving_interval and best.saving_interval[0] <= 0:
            text += f" The saving is too uncertain on {evidence} to be sure of."
    tied = [design.label for design in designs if design.tied_with_best]
    if len(tied) > _MOST_TIES_NAMED:
        return f"{text} On {evidence}, {len(tied)} other designs cannot be told apart from it."
    return text + (f" On {evidence} it cannot be told apart from: {'; or '.join(tied)}." if tied else "")
