"""Putting designs in order, and saying what the order is worth."""

from dataclasses import replace

from sweep.fronts import undominated
from sweep.labels import in_words, money
from sweep.sizing.answers import Confirmation, Design, Rerun
from sweep.sizing.brief import Brief
from sweep.sizing.field import Entrant
from sweep.sizing.finance import payback_years, rate_of_return
from sweep.study.economics import Economics

_MOST_TIES_NAMED = 2
BREAKS = {
    "security": "cannot reach the security level",
    "stability": "is unstable",
    "shedding": "sheds too much load",
    "budget": "is over the budget",
    "failed": "had a case fail",
}


def in_order(entrants: list[Entrant]) -> list[Entrant]:
    return sorted(entrants, key=lambda one: (bool(one.breaks), one.cost))


def ranked(brief: Brief, entrants: list[Entrant]) -> list[Design]:
    """`entrants` has the plant as it stands first."""
    order = in_order(entrants)
    within = [one.appraisal for one in order if one.appraisal and not one.breaks]
    front = set(undominated([(one.net_present_cost, one.diesel_litres) for one in within]))
    return [
        replace(_design(brief, one, entrants[0], order[0]), rank=None if one.breaks else k + 1, on_front=k in front)
        for k, one in enumerate(order)
    ]


def _design(brief: Brief, entrant: Entrant, standing: Entrant, best: Entrant) -> Design:
    design = Design(brief.shown(entrant.point), entrant.changes, entrant is standing, entrant.tuned, entrant.breaks)
    if (found := entrant.appraisal) is None:
        return design
    design = replace(
        design,
        net_present_cost=found.net_present_cost,
        net_present_cost_interval=found.interval,
        capital=found.capital,
        operating_cost=found.a_year("cost_total"),
        cost_of_energy=found.cost_of_energy,
        diesel_litres=found.diesel_litres,
        emissions_t=found.emissions_t,
        renewable_share=found.renewable_share,
        lhp=found.lhp,
        shed_kwh=found.a_year("shed_kwh"),
        breakdown=found.breakdown,
    )
    if best.appraisal and not best.breaks and entrant is not best:
        more, ends = found.above(best.appraisal)
        tied = not entrant.breaks and (more <= 0 or (ends is not None and ends[0] <= 0))
        design = replace(design, above_best=more, above_best_interval=ends, tied_with_best=tied)
    if standing.appraisal and entrant is not standing:
        savings = standing.appraisal.cash_flow.less(found.cash_flow)
        saving, ends = standing.appraisal.above(found)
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
            text += " The saving is too uncertain on these days to be sure of."
    tied = [design.label for design in designs if design.tied_with_best]
    if len(tied) > _MOST_TIES_NAMED:
        return f"{text} On these days, {len(tied)} other designs cannot be told apart from it."
    return text + (f" On these days it cannot be told apart from: {'; or '.join(tied)}." if tied else "")


def confirmation(exact: list[Entrant]) -> Confirmation:
    """`exact` has the finalists' reruns, in the order of screening."""
    by_cost = sorted(range(len(exact)), key=lambda k: exact[k].cost)
    reruns = []
    for k, one in enumerate(exact):
        rerun = Rerun(k + 1, breaks=one.breaks)
        if one.appraisal:
            rerun = replace(rerun, exact_rank=by_cost.index(k) + 1, net_present_cost=one.cost, lhp=one.appraisal.lhp)
            if k and exact[0].appraisal:
                more, ends = one.appraisal.above(exact[0].appraisal)
                rerun = replace(rerun, above_first=more, above_first_interval=ends)
        reruns.append(rerun)
    if not all(one.appraisal for one in exact):
        return Confirmation(None, "The order could not be confirmed: a case failed with the exact solver.", reruns)
    holds = by_cost == sorted(by_cost)
    if len(exact) == 1:
        verdict = "One design was run with the exact solver, so there is no order to confirm."
    elif holds:
        verdict = f"The order of the best {len(exact)} holds with the exact solver."
    elif by_cost[0] == 0:
        verdict = "The winner holds with the exact solver, but the order after it does not."
    else:
        ends = reruns[by_cost[0]].above_first_interval
        verdict = f"The order does not hold: with the exact solver, design {by_cost[0] + 1} is cheapest"
        verdict += ", though the two cannot be told apart." if ends and ends[1] >= 0 else "."
    if broken := exact[0].breaks:
        verdict += f" At the same reserves, design 1 then overshoots the limit on {in_words(broken)}."
    return Confirmation(holds, verdict, reruns)
