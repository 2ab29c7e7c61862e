"""The cost of each network model against a plain day, and its error against the power flow.

    python benchmarks/network.py

The exit status is 1 if a target is missed.
"""

import sys
from importlib.resources import files

import pandas as pd

from sweep.study.study import load_study
from workers.job import run_job

MOST_TIMES = {"single_bus": 3, "linear": 30, "ac": 30, "decoupled": 30}
OVER_DAYS = {"cpu_s": "mean", "cost_total": "mean", "active_error_max": "max", "reactive_error_max": "max"}
OVER_DAYS |= {"voltage_min_pu": "min", "losses_kwh": "mean", "line_loading_max": "max", "forced_commitments": "mean"}


def main():
    study = load_study(files("sweep") / "examples" / "network.yaml")
    cases = [planned for point in study.points() for planned in study.cases_at(point)]
    run_job(cases[-1].job)  # Imports the power flow's library.
    rows = [one.point | vars((outcome := run_job(one.job)).score) | {"cpu_s": outcome.cpu_s} for one in cases]
    found = pd.DataFrame(rows).groupby(["site.base", "ems.network"], sort=False).agg(OVER_DAYS)
    found.insert(1, "times", found["cpu_s"] / found["cpu_s"].groupby(level=0).transform("first"))
    print(found.round(4).to_string())
    missed = [key for key, times in found["times"].items() if times > MOST_TIMES.get(key[1], 1)]
    missed += [key for key, error in found["active_error_max"].items() if key[1] == "linear" and error > 0.01]
    sys.exit(f"Missed: {missed}" if missed else 0)


if __name__ == "__main__":
    main()
