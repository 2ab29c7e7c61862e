"""Commit for the tree, score the expected day, and replay the commitment against outcomes that it did not see."""

from dataclasses import replace
from typing import Any

import numpy as np

from models.arrays import Floats
from models.assets.parts import Parts
from models.case import Case
from models.control.objective import as_planned
from models.dayahead.model import DayModel
from models.dayahead.outcomes import tree, unseen
from models.log import SimulatedDay
from models.measures import Meter
from models.records import Forecast
from models.result import SCORE_COLUMNS, Score
from models.score import Period
from models.solve.highs import Lp
from models.solve.stochastic import TwoStage, decomposed, extensive_form, recourse
from models.trace import trace


def two_stage(case: Case, model: DayModel) -> tuple[TwoStage, list[Forecast]]:
    scenarios, probabilities = tree(case, model.world)
    bounds = [model.bounds(one, planning=True) for one in scenarios]
    return TwoStage(model.program, model.commitment, model.on, bounds, probabilities), scenarios


def run_day_ahead(case: Case) -> tuple[Score, dict[str, Floats]]:
    """Commit and score a case. Its trace is the expected dispatch, with the replays' share of limit hits."""
    model, gap = DayModel(as_planned(case)), case.ems.day_ahead.mip_gap
    problem, scenarios = two_stage(case, model)
    decomposing = case.ems.solver == "fast" and len(scenarios) > 1
    commitment = decomposed(problem, gap, case.steps) if decomposing else None
    fallbacks = int(decomposing and commitment is None)
    decided = extensive_form(problem, gap) if commitment is None else commitment
    lp, parts = Lp(model.program), case.site.parts

    def dispatched(outcomes: list[Forecast], planning: bool) -> list[SimulatedDay]:
        found = []
        for outcome in outcomes:
            bounds = model.bounds(outcome, planning=planning)
            (solution,) = recourse(lp, model.commitment, decided, [bounds])
            while model.forbid_burning(bounds, solution.values):
                (solution,) = recourse(lp, model.commitment, decided, [bounds])
            found.append(model.day(solution.values, outcome, parts))
        return found

    planned, replayed = dispatched(scenarios, True), dispatched(unseen(case, model.world), False)
    realised = [_scored(case, parts, day) for day in replayed]
    hits = np.mean([day.log.series("limit_hit") for day in replayed], axis=0)
    short = float(np.mean([day.log.series("unserved") for day in replayed]))
    score = replace(
        _expected([_scored(case, parts, day) for day in planned], problem.probabilities),
        fallbacks=fallbacks,
        lhp=float(hits.mean()),
        lhp_max_power=short,
        lhp_min_power=max(float(hits.mean()) - short, 0),
        cost_realised=float(np.mean([one.cost_total for one in realised])),
        shed_realised_kwh=float(np.mean([one.shed_kwh for one in realised])),
    )
    traces = [trace(case, day) for day in planned]
    expected = {name: problem.probabilities @ [one[name] for one in traces] for name in traces[0]}
    return score, expected | {"limit_hit": hits}


def _scored(case: Case, parts: Parts, day: SimulatedDay) -> Score:
    """Score one dispatch as the closed loop scores its days, with the price of its headroom added."""
    measures, period = Meter(case, parts, day.before).measure(day), Period(case, parts, 0, day.before)
    headroom_kwh = case.ems.step_min / 60 * float(day.log.series("reserve_kw").sum())
    period.add(day, measures | {"cost_reserve": case.ems.spinning_reserve.price_per_kwh * headroom_kwh})
    return period.score()


def _expected(scores: list[Score], weights: Floats) -> Score:
    """Take the weighted mean of the scenarios' scores. A whole number stays whole."""
    first, means = scores[0], dict[str, Any]()
    for name in SCORE_COLUMNS:
        if (value := getattr(first, name)) is not None:
            mean = float(weights @ [getattr(one, name) for one in scores])
            means[name] = round(mean) if isinstance(value, int) else mean
    by_unit = {name: float(weights @ [one.by_unit[name] for one in scores]) for name in first.by_unit}
    return replace(first, by_unit=by_unit, **means)
