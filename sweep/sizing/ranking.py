"""Putting designs in order, and saying what the order is worth."""

from dataclasses import replace

from sweep.fronts import undominated
from sweep.intervals import about, verdict
from sweep.sizing.answers import Design, WeatherYear
from sweep.sizing.appraisal import Appraisal
from sweep.sizing.brief import Brief
from sweep.sizing.entrant import Entrant, in_order
from sweep.sizing.finance import KINDS, payback_years, rate_of_return
from sweep.tuning.security import what_binds
from sweep.unserved import shed_fraction
from sweep.year.corrected import SHORTEST_SCREENED_SPELL_H
from sweep.year.months import by_month
from sweep.year.weather import by_year


def ranked(brief: Brief, entrants: list[Entrant]) -> list[Design]:
    """`entrants` has the plant as it stands first."""
    order = in_order(entrants)
    within = [one.appraisal for one in order if one.appraisal and not one.breaks]
    front = set(undominated([(one.net_present_cost, one.diesel_litres) for one in within]))
    today = _by_year(brief, entrants[0])
    return [
        replace(
            _design(brief, one, entrants[0], order[0]),
            rank=None if one.breaks else k + 1,
            on_front=k in front,
            weather_years=[
                _weather_year(label, found, None if one is entrants[0] else today.get(label))
                for label, found in _by_year(brief, one).items()
            ],
        )
        for k, one in enumerate(order)
    ]


def _by_year(brief: Brief, entrant: Entrant) -> dict[str, Appraisal]:
    if (found := entrant.appraisal) is None:
        return {}
    return {label: found.of(one) for label, one in by_year(brief.year, entrant.finest_rows, found.totals).items()}


def _weather_year(label: str, found: Appraisal, today: Appraisal | None) -> WeatherYear:
    cost = found.net_present_cost
    saving = today.net_present_cost - cost if today else None
    return WeatherYear(
        label, found.a_year("cost_total"), cost, saving, found.diesel_litres, found.a_year("shed_kwh"), found.lhp
    )


def _binds(brief: Brief, entrant: Entrant, found: Appraisal) -> str | None:
    level = brief.level
    if level is None or level.column != "lhp":
        return None
    if "security" in entrant.breaks and found.lhp <= level.at_most:  # It is the unserved load that fails it.
        return None
    return what_binds(found.totals, met="security" not in entrant.breaks, at_lower_bound=entrant.at_least_reserve)


def _design(brief: Brief, entrant: Entrant, standing: Entrant, best: Entrant) -> Design:
    design = Design(brief.shown(entrant.point), entrant.changes, entrant is standing, entrant.tuned, entrant.breaks)
    design = replace(design, basis=entrant.basis, weeks_in_full=entrant.weeks)
    if (found := entrant.appraisal) is None:
        return design
    spell = entrant.peaks["longest_shed_hours"]
    design = replace(
        design,
        net_present_cost=found.net_present_cost,
        net_present_cost_interval=about(entrant.cost, entrant.doubt.margins),
        capital=found.capital,
        operating_cost=found.a_year("cost_total"),
        cost_of_energy=found.cost_of_energy,
        diesel_litres=found.diesel_litres,
        emissions_t=found.emissions_t,
        renewable_share=found.renewable_share,
        lhp=found.lhp,
        shed_kwh=found.a_year("shed_kwh"),
        breakdown=found.breakdown,
        lhp_interval=entrant.interval("lhp"),
        shed_fraction=shed_fraction(found.totals),
        shed_hours=found.a_year("shed_hours"),
        longest_shed_hours=None if entrant.basis == "screened" and 0 < spell < SHORTEST_SCREENED_SPELL_H else spell,
        reserve_kw=found.a_year("reserve_kw"),
        reserve_max_kw=entrant.peaks["reserve_max_kw"],
        binds=_binds(brief, entrant, found),
    )
    if entrant is best or entrant is standing:
        flow = found.cash_flow
        design = replace(
            design,
            months=by_month(brief.year, entrant.finest_rows, found.totals) if brief.year.stretches else [],
            cash_flow={
                kind: replace(flow, amount=flow.amount * (flow.kind == k)).by_year().tolist()
                for k, kind in enumerate(KINDS)
            },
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
        design = replace(design, above_best=more, above_best_interval=ends)
        if not entrant.breaks and (margins := entrant.margins_against(best)) is not None:
            against = verdict(about(more, margins), best.cost)
            main = max(margins, key=margins.__getitem__, default=None)
            design = replace(design, tied_with_best=against != "dearer", against_best=against, main_doubt=main)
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
