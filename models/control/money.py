"""The unit of money in which a controller plans.

The EMS's tie-breaks and the solvers' tolerances are small amounts of money, chosen beside prices in dollars. Among
prices in thousands they would outweigh the fuel, and among prices in rupiah they would vanish. So a plan is made in a
unit of about a dollar. Costs are scored from the case itself, in its own money.
"""

import math
from dataclasses import replace

import numpy as np

from models.case import Case

_USUAL_ENERGY, _USUAL_SHEDDING, _USUAL_BATTERY = 0.3, 12, 300
"""Usual prices in dollars for a kWh that is supplied, that is not served, and of a store's rating."""
_EACH_OUT_BY, _TOGETHER_OUT_BY = 2, 30
"""Another unit is taken only if every price is out the same way by the first factor, and their mean by the second."""


def planning_unit(case: Case) -> float:
    """Choose the power of ten in which to plan. It is one for any case whose prices could be dollars."""
    site = case.site
    energy = [unit.fuel.mean_per_h(unit.max_kw, unit.max_kw**2) / unit.max_kw for unit in site.fleet.values()]
    energy += [float(np.abs(case.profiles.import_price).mean())] if site.exchange and site.exchange.import_kw else []
    ratios = [price / _USUAL_ENERGY for price in energy] + [site.shed_cost_per_kwh / _USUAL_SHEDDING]
    ratios += [battery.replacement_cost_per_kwh / _USUAL_BATTERY for battery in site.bank.values()]
    powers = np.log10([ratio for ratio in ratios if ratio > 0])
    mean = float(powers.mean())
    agreed = (np.sign(mean) * powers).min() > math.log10(_EACH_OUT_BY)
    return 10.0 ** round(mean) if agreed and abs(mean) > math.log10(_TOGETHER_OUT_BY) else 1.0


def in_planning_money(case: Case) -> Case:
    """The case with every amount of money that a controller reads divided by its `planning_unit`."""
    if (unit := planning_unit(case)) == 1:
        return case
    site, ems, profiles = case.site.in_money_of(unit), case.ems.in_money_of(unit), case.profiles
    profiles = replace(profiles, import_price=profiles.import_price / unit, export_price=profiles.export_price / unit)
    return replace(case, site=site, ems=ems, profiles=profiles)
