"""The figures of a design that go beyond its first year: each year's results, and who pays for it."""

from dataclasses import replace

from sweep.analyses.sizing.answers import Design, ProjectYear
from sweep.analyses.sizing.appraisal import Appraisal
from sweep.analyses.sizing.finance import GRANTS, LATER_CAPITAL, LOAN, payback_years, rate_of_return
from sweep.analyses.sizing.limits import YEARLY_LIMITS, broken, excess_of
from sweep.study.economics import Economics
from sweep.study.unserved import demand_kwh, shed_fraction

LEAST_STAKE = 0.1
"""A return on an outlay of less than this share of all that is bought says nothing, and is not given."""


def with_years(design: Design, found: Appraisal) -> Design:
    """A design with its figures in each year of the project, and the first year in which it breaks a limit."""
    if (later := found.later) is None:
        return design
    at_first = [limit for limit in design.breaks if limit in YEARLY_LIMITS]
    known = dict.fromkeys(later.screened, at_first)
    known |= {year: broken(excess) for year, excess in later.excess(found.years).items()}
    years = []
    for year, (totals, supply) in enumerate(zip(found.years, found.supplies, strict=True), 1):
        before, after = max(k for k in known if k <= year), min(k for k in known if k >= year)
        breaks = {*known[before]} & {*known[after]} | {*broken(excess_of(later.timeline.study, totals))}
        run = later.screened.get(year)
        years.append(
            ProjectYear(
                year=year,
                screened=run is not None,
                breaks=[limit for limit in YEARLY_LIMITS if limit in breaks],
                demand_kwh=float(demand_kwh(totals)),
                operating_cost=totals["cost_total"],
                diesel_litres=supply.diesel_litres,
                emissions_t=supply.emissions_t,
                renewable_share=supply.renewable_share,
                shed_kwh=totals["shed_kwh"],
                shed_fraction=shed_fraction(totals),
                lhp=totals["lhp"],
                outage_hours=totals.get("expected_outage_hours"),
                tuned=design.tuned if run is later.runs[0] else run.tuned if run else {},
            )
        )
    failing = next((one for one in years if one.breaks), None)
    return replace(
        design,
        project_years=years,
        fails_in_year=failing.year if failing else None,
        fails_on=failing.breaks if failing else [],
        later_capital=found.later_capital,
        mean_diesel_litres=found.mean_diesel_litres,
        mean_emissions_t=sum(one.emissions_t for one in years) / len(years),
    )


def with_returns(design: Design, found: Appraisal, today: Appraisal | None, economics: Economics) -> Design:
    """A design with its funding and, against `today`, its payback and return: on all the capital, and on own money."""
    flow, is_funded = found.cash_flow, bool(economics.grants or economics.loan)
    if is_funded:
        grants, loan = -flow.only(GRANTS).by_year().sum(), -flow.only(LOAN).by_year()[0]
        design = replace(design, grants=float(grants) + 0.0, loan=float(loan) + 0.0, own_capital=found.own_capital)
    if today is None:
        return design
    savings = today.cash_flow.less(flow)
    unfunded = savings.without(GRANTS, LOAN)
    least = LEAST_STAKE * (1 - 1e-9) * (found.capital - min(savings.only(LATER_CAPITAL).present(0), 0))
    design = replace(
        design,
        payback_years=payback_years(unfunded),
        discounted_payback_years=payback_years(unfunded, economics.discount_rate),
        rate_of_return=rate_of_return(unfunded) if found.capital >= least else None,
        savings_by_year=savings.by_year().tolist(),
    )
    if not is_funded:
        return design
    design = replace(design, saving_unfunded=unfunded.present(economics.discount_rate))
    if found.own_capital < least or not found.capital:
        return design
    return replace(design, own_payback_years=payback_years(savings), own_rate_of_return=rate_of_return(savings))
