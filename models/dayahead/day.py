"""Commit for the tree, score the expected day, and replay the commitment against outcomes that it did not see."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.control.objective import as_planned
from models.dayahead.model import DayModel
from models.dayahead.outcomes import tree, unseen
from models.plant.ageing import life_used
from models.plant.delivery import UNSERVED_KW
from models.plant.switching import switching
from models.plant.tie import bill
from models.records import Forecast
from models.result import Score
from models.solve.highs import Lp
from models.solve.stochastic import TwoStage, decomposed, extensive_form, recourse
from models.spells import longest_spell

Series = dict[str, Floats]
_ENERGIES = {
    "load_kwh": "load_kw",
    "wind_kwh": "wind_kw",
    "solar_kwh": "solar_kw",
    "curtailed_kwh": "curtailed_kw",
    "shed_kwh": "shed_kw",
    "dumped_kwh": "dump_kw",
    "ets_charge_kwh": "ets_kw",
    "ets_heat_kwh": "ets_heat_kw",
    "import_kwh": "import_kw",
    "export_kwh": "export_kw",
    "reserve_shortfall_kwh": "reserve_shortfall_kw",
}


@dataclass(frozen=True)
class _Totals:
    """Of one dispatch, or the mean of several."""

    columns: dict[str, float]
    by_unit: dict[str, float]


def two_stage(case: Case, model: DayModel) -> tuple[TwoStage, list[Forecast]]:
    scenarios, probabilities = tree(case, model.world)
    bounds = [model.bounds(one, planning=True) for one in scenarios]
    return TwoStage(model.program, model.commitment, model.on, bounds, probabilities), scenarios


def run_day_ahead(case: Case) -> tuple[Score, Series]:
    """The trace is the expected dispatch, with the replays' share of limit hits."""
    model, gap = DayModel(as_planned(case)), case.ems.day_ahead.mip_gap
    problem, scenarios = two_stage(case, model)
    decomposing = case.ems.solver == "fast" and len(scenarios) > 1
    commitment = decomposed(problem, gap, case.steps) if decomposing else None
    fallbacks = int(decomposing and commitment is None)
    decided = extensive_form(problem, gap) if commitment is None else commitment
    lp = Lp(model.program)

    def dispatched(outcomes: list[Forecast], planning: bool) -> list[Series]:
        found = []
        for outcome in outcomes:
            bounds = model.bounds(outcome, planning=planning)
            (solution,) = recourse(lp, model.commitment, decided, [bounds])
            while model.forbid_burning(bounds, solution.values):
                (solution,) = recourse(lp, model.commitment, decided, [bounds])
            found.append(model.series(solution.values, outcome))
        return found

    planned, replayed = dispatched(scenarios, True), dispatched(unseen(case, model.world), False)
    expected = _mean([_totals(case, one) for one in planned], problem.probabilities)
    realised = _mean([_totals(case, one) for one in replayed], np.full(len(replayed), 1 / len(replayed))).columns
    hits = np.mean([one["shed_kw"] + one["dump_kw"] > UNSERVED_KW for one in replayed], axis=0)
    short = float(np.mean([one["shed_kw"] > UNSERVED_KW for one in replayed]))
    score = Score(
        starts=round(expected.columns.pop("starts")),
        fallbacks=fallbacks,
        by_week=None,
        by_day=None,
        by_unit=expected.by_unit,
        lhp=float(hits.mean()),
        lhp_max_power=short,
        lhp_min_power=max(float(hits.mean()) - short, 0),
        cost_realised=realised["cost_total"],
        shed_realised_kwh=realised["shed_kwh"],
        **dict.fromkeys(("cost_stored_energy", "emergency_curtailed_kwh", "emergency_shed_kwh", "tcl_kwh"), 0.0),
        **expected.columns,
    )
    return score, {name: problem.probabilities @ [one[name] for one in planned] for name in planned[0]} | {
        "limit_hit": hits
    }


def _mean(totals: list[_Totals], weights: Floats) -> _Totals:
    def weighted(mappings: list[dict[str, float]]) -> dict[str, float]:
        return {name: float(weights @ [one[name] for one in mappings]) for name in mappings[0]}

    return _Totals(weighted([one.columns for one in totals]), weighted([one.by_unit for one in totals]))


def _totals(case: Case, series: Mapping[str, Floats]) -> _Totals:
    site, hours = case.site, case.ems.step_min / 60
    found = {column: hours * float(series[name].sum()) for column, name in _ENERGIES.items()}
    found |= dict.fromkeys(
        ("generator_kwh", "generator_hours", "starts", "battery_charge_kwh", "battery_discharge_kwh", "emissions_t"),
        0.0,
    )
    costs, by_unit = dict.fromkeys(("cost_fuel", "cost_start_stop", "cost_degradation", "cost_grid"), 0.0), {}
    for name, unit in site.fleet.items():
        on, power_kw = series[f"generators.{name}.on"], series[f"generators.{name}.kw"]
        starts, cost, switching_kg, _ = switching(unit, on > 0.5, case.ems.step_min)
        costs["cost_fuel"] += hours * float(on @ unit.fuel.per_h(power_kw))
        found["emissions_t"] += (hours * float(on @ unit.emitted.curve.per_h(power_kw)) + switching_kg) / 1000
        costs["cost_start_stop"] += cost
        by_unit[f"generators.{name}.hours"] = hours * on.sum()
        found["generator_hours"] += hours * on.sum()
        found["generator_kwh"] += hours * power_kw.sum()
        found["starts"] += starts
    for name, battery in site.bank.items():
        soc, power_kw = np.append(battery.soc_initial, series[f"batteries.{name}.soc"]), series[f"batteries.{name}.kw"]
        used = by_unit[f"batteries.{name}.life_used"] = life_used(battery, battery.energy_kwh * soc)
        costs["cost_degradation"] += battery.replacement_cost * used
        found["battery_charge_kwh"] += hours * np.maximum(-power_kw, 0).sum()
        found["battery_discharge_kwh"] += hours * np.maximum(power_kw, 0).sum()
    unserved = (series["shed_kw"] > UNSERVED_KW).astype(float)
    found["shed_hours"] = hours * unserved.sum()
    found["longest_shed_hours"] = hours * longest_spell(unserved, unserved, unserved)[0]
    found["peak_kw"] = series["load_kw"].max()
    found["reserve_kw"], found["reserve_max_kw"] = series["headroom_kw"].mean(), series["headroom_kw"].max()
    if site.grid:
        found["emissions_t"] += site.grid.emissions_kg_per_kwh * found["import_kwh"] / 1000
        costs["cost_grid"] = bill(case, 0, series["import_kw"], series["export_kw"])
    costs["cost_reserve"] = case.ems.spinning_reserve.price_per_kwh * hours * series["headroom_kw"].sum()
    costs["cost_shed"] = site.shed_cost_per_kwh * found["shed_kwh"]
    costs["cost_curtailment"] = site.curtailment_cost_per_kwh * found["curtailed_kwh"]
    found["renewable_kwh"] = found["wind_kwh"] + found["solar_kwh"]
    return _Totals(found | costs | {"cost_total": sum(costs.values())}, by_unit)
