"""Putting designs in order, and saying what the order is worth."""

from dataclasses import replace

from sweep.analyses.fronts import undominated
from sweep.analyses.intervals import about, verdict
from sweep.analyses.sizing.answers import Design, WeatherYear
from sweep.analyses.sizing.appraisal import Appraisal
from sweep.analyses.sizing.candidate import Candidate, in_order
from sweep.analyses.sizing.finance import KINDS
from sweep.analyses.sizing.lifetime import with_returns, with_years
from sweep.analyses.sizing.problem import SizingProblem
from sweep.analyses.tuning.security import what_binds
from sweep.analyses.year.corrected import SHORTEST_SCREENED_SPELL_H
from sweep.analyses.year.months import by_month
from sweep.analyses.year.weather import by_year
from sweep.study.unserved import shed_fraction


def ranked(problem: SizingProblem, candidates: list[Candidate]) -> list[Design]:
    """Every design's figures, in order, with its rank and its differences from the best and from today's plant.

    `candidates` has the plant as it stands first.
    """
    order = in_order(candidates)
    within = [one.appraisal for one in order if one.appraisal and not one.breaks]
    front = set(undominated([(one.net_present_cost, one.mean_diesel_litres) for one in within]))
    today = _by_year(problem, candidates[0])
    return [
        replace(
            _design(problem, one, candidates[0], order[0]),
            rank=None if one.breaks else k + 1,
            on_front=k in front,
            weather_years=[
                _weather_year(label, found, None if one is candidates[0] else today.get(label))
                for label, found in _by_year(problem, one).items()
            ],
        )
        for k, one in enumerate(order)
    ]


def _by_year(problem: SizingProblem, candidate: Candidate) -> dict[str, Appraisal]:
    if (found := candidate.appraisal) is None:
        return {}
    return {label: found.of(one) for label, one in by_year(problem.year, candidate.finest_rows, found.totals).items()}


def _weather_year(label: str, found: Appraisal, today: Appraisal | None) -> WeatherYear:
    cost = found.net_present_cost
    saving = today.net_present_cost - cost if today else None
    return WeatherYear(
        label, found.a_year("cost_total"), cost, saving, found.diesel_litres, found.a_year("shed_kwh"), found.lhp
    )


def _binds(problem: SizingProblem, candidate: Candidate, found: Appraisal) -> str | None:
    level = problem.level
    if level is None or level.column != "lhp":
        return None
    if "security" in candidate.breaks and found.lhp <= level.at_most:  # It is the unserved load that fails it.
        return None
    return what_binds(found.totals, met="security" not in candidate.breaks, at_lower_bound=candidate.at_least_reserve)


def _design(problem: SizingProblem, candidate: Candidate, standing: Candidate, best: Candidate) -> Design:
    design = Design(
        problem.shown(candidate.point), candidate.changes, candidate is standing, candidate.tuned, candidate.breaks
    )
    design = replace(design, basis=candidate.basis, weeks_in_full=candidate.weeks)
    if (found := candidate.appraisal) is None:
        return design
    spell = candidate.peaks["longest_shed_hours"]
    design = replace(
        design,
        net_present_cost=found.net_present_cost,
        net_present_cost_interval=about(candidate.cost, candidate.uncertainty.margins),
        capital=found.capital,
        operating_cost=found.a_year("cost_total"),
        cost_of_energy=found.cost_of_energy,
        diesel_litres=found.diesel_litres,
        emissions_t=found.emissions_t,
        renewable_share=found.renewable_share,
        lhp=found.lhp,
        shed_kwh=found.a_year("shed_kwh"),
        breakdown=found.breakdown,
        lhp_interval=candidate.interval("lhp"),
        shed_fraction=shed_fraction(found.totals),
        shed_hours=found.a_year("shed_hours"),
        longest_shed_hours=None if candidate.basis == "screened" and 0 < spell < SHORTEST_SCREENED_SPELL_H else spell,
        reserve_kw=found.a_year("reserve_kw"),
        reserve_max_kw=candidate.peaks["reserve_max_kw"],
        interruptions=found.totals.get("expected_interruptions"),
        outage_hours=found.totals.get("expected_outage_hours"),
        binds=_binds(problem, candidate, found),
    )
    if candidate is best or candidate is standing:
        design = replace(
            design,
            months=by_month(problem.year, candidate.finest_rows, found.totals) if problem.year.stretches else [],
            cash_flow={kind: found.cash_flow.only(kind).by_year().tolist() for kind in KINDS},
        )
    if screened := candidate.screened:
        design = replace(
            design,
            screened_net_present_cost=screened.net_present_cost,
            screened_operating_cost=screened.a_year("cost_total"),
            screened_lhp=screened.lhp,
        )
    if best.appraisal and not best.breaks and candidate is not best:
        more, ends = candidate.above(best)
        design = replace(design, above_best=more, above_best_interval=ends)
        if not candidate.breaks and (margins := candidate.margins_against(best)) is not None:
            against = verdict(about(more, margins), best.cost)
            main = max(margins, key=margins.__getitem__, default=None)
            design = replace(design, tied_with_best=against != "dearer", against_best=against, main_doubt=main)
    if today := None if candidate is standing else standing.appraisal:
        saving, ends = standing.above(candidate)
        design = replace(design, saving=saving, saving_interval=ends)
    return with_returns(with_years(design, found), found, today, problem.study.settings.economics)
