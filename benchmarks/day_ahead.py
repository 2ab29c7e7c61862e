"""The 75-scenario commitment by decomposition, against the plain extensive form at the same gap.

    python benchmarks/day_ahead.py

The extensive form is solved with our HiGHS options and with its defaults, and the faster of the two counts.
"""

import sys
import time
from functools import partial
from importlib.resources import files

from models.dayahead.day import two_stage
from models.dayahead.model import DayModel
from models.solve.highs import Lp
from models.solve.stochastic import decomposed, extensive_form, recourse
from sweep.study.study import load_study

MODES = {"connected": {}, "isolated": {"site.grid": None, "ems.spinning_reserve.critical_share": 1 / 3}}


def main():
    print(
        "| Mode | CPU s, decomposed | extensive | with HiGHS's defaults | Times faster | Objectives |\n|---|"
        + "--:|" * 5
    )
    ratios = []
    for mode, overrides in MODES.items():
        case = next(load_study(files("sweep") / "examples" / "eight-unit.yaml", overrides).cases_at({})).job.case
        model, seconds, costs = DayModel(case), [], []
        problem, _ = two_stage(case, model)
        for solve in (partial(decomposed, fewest_parts=24), extensive_form, partial(extensive_form, tuned=False)):
            began_s = time.process_time()
            decided = solve(problem, case.ems.day_ahead.mip_gap)
            seconds.append(time.process_time() - began_s)
            solutions = recourse(Lp(model.program), problem.first, decided, problem.scenarios)
            costs.append(problem.probabilities @ [one.cost for one in solutions])
        ratios.append(min(seconds[1:]) / seconds[0])
        cells = [
            mode,
            *(f"{one:.2f}" for one in seconds),
            f"{ratios[-1]:.1f}",
            ", ".join(f"{one:,.0f}" for one in costs),
        ]
        print("| " + " | ".join(cells) + " |", flush=True)
    sys.exit(0 if min(ratios) >= 3 else 1)


if __name__ == "__main__":
    main()
