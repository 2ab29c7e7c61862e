"""What a sizing costs, and whether it picks the design that whole years in full detail would.

    python benchmarks/sizing.py STUDY --out DIR --part sixty    # its CPU, against tuning and running each year in full
    python benchmarks/sizing.py STUDY --out DIR --part six      # its winner, against that of six years in full detail

The parts share DIR's cache, and either can be stopped and run again. The study needs a battery `bess` of 500 kWh,
600 kW of solar, 900 kW of wind, 120 heated homes and one year of data with no gap. The prices here are illustrative.
"""

import argparse
import json
import time
from pathlib import Path
from unittest.mock import patch

import pandas as pd

import sweep
from sweep.analyses.sizing.appraisal import Appraisal, priced_equipment
from sweep.analyses.sizing.problem import SizingProblem
from sweep.analyses.year.spans import year_totals
from sweep.store.writer import Store
from sweep.study.study import load_study

BATTERY, HEATERS = "site.batteries.bess.energy_kwh", "site.ets.count"
SOLAR, WIND = "site.solar.capacity_kw", "site.wind.capacity_kw"
SIXTY = {BATTERY: [500, 750, 1000, 1500, 2000], HEATERS: [0, 60, 120], SOLAR: [600, 1200], WIND: [900, 1800]}
SIX = {BATTERY: [500, 1000, 2000], HEATERS: [0, 60], SOLAR: [600], WIND: [900]}
COMMON = {
    "size.security_level": "medium",
    "economics": {
        "currency": "EUR",
        "batteries": {"bess": {"capital_per_kwh": 600, "upkeep_per_kwh_year": 10, "replacement_fraction": 0.5}},
        "ets": {"capital_per_unit": 3000},
        "solar": {"capital_per_kw": 1500, "upkeep_per_kw_year": 20, "life_years": 25},
        "wind": {"capital_per_kw": 3500, "upkeep_per_kw_year": 100},
    },
}


def sixty(study, out, overrides, workers):
    """Cases count whether they ran now or earlier. Ray's own processes are not counted, on either side."""
    asked, lookup = set(), Store.lookup

    def noting(store, job):
        asked.add(job.case_id)
        return lookup(store, job)

    began_s = time.process_time()
    with patch.object(Store, "lookup", noting):
        sizing = sweep.size(study, out, overrides=overrides | {"size.grid": SIXTY}, workers=workers)
    driver_s = time.process_time() - began_s
    cache = pd.read_parquet(Path(out) / "cache", columns=["case_id", "cpu_s"]).drop_duplicates("case_id")
    cases_s = cache.loc[cache["case_id"].isin(asked), "cpu_s"].sum()

    cases = sweep.Results(out).cases
    years, weeks = cases[cases["stage"] == "screening"], cases[cases["stage"] == "week"]
    # A design's year is taken from the weeks of those that are like it in having heaters or not, which matters most.
    a_day = (weeks["cpu_s"] / 7).groupby(weeks[HEATERS] > 0).mean()
    a_year = len(sizing.year.weights) * (years[HEATERS] > 0).map(a_day).fillna(a_day.min())
    trials, in_full_s = years["tuning_trials"].sum(), (years["tuning_trials"] * a_year).sum()
    weeks_s, total_s = weeks["cpu_s"].sum(), cases_s + driver_s

    print(sizing.answer, sizing.basis, *sizing.notes, f"Settled: {sizing.settled}", sep="\n")
    print("\n| Part | Cases | CPU, s |\n|---|--:|--:|")
    print(f"| Screened years, with tuning | {trials} | {cases_s - weeks_s:,.0f} |")
    print(f"| Weeks in full detail | {len(weeks)} | {weeks_s:,.0f} |")
    print(f"| The driver | | {driver_s:,.0f} |")
    print(f"| The sizing of {len(sizing.designs)} designs | | {total_s:,.0f} |")
    print(f"| The same trials as years in full detail, estimated | {trials} | {in_full_s:,.0f} |")
    print(f"\nThe sizing takes 1/{in_full_s / total_s:.1f} of that.", flush=True)


def six(study, out, overrides, workers):
    overrides = overrides | {"size.grid": SIX}
    sizing = sweep.size(study, out, overrides=overrides, workers=workers)
    print(sizing.answer, sizing.basis, *sizing.notes, sep="\n", flush=True)

    (stretch,) = sizing.year.stretches
    points = [design.parameters | design.tuned for design in sizing.designs]
    year = {"days": [stretch.first], "duration_days": stretch.days, "detail": "full", "start": "own_end"}
    in_full = {f"simulation.{key}": value for key, value in year.items()} | {"sweep": {"points": points}}
    rows = sweep.run(study, out, overrides=overrides | in_full, workers=workers).table().to_pylist()

    problem, full = SizingProblem(load_study(study, overrides)), []
    for point in points:
        own = [row for row in rows if all(row[key] == value for key, value in point.items())]
        items = priced_equipment(problem.study, point, problem.standing)
        full.append(Appraisal(problem.study.resolve(point), items, year_totals(problem.year, own, 1)))

    print(
        "\n| Design | Reserve | Weeks | Year's cost, full | Screened | Corrected | LHP, full | Screened | Corrected ",
        end="",
    )
    print("| Above no. 1, full | Screened | Sizing's | Its interval |\n|---" + "|--:" * 12 + "|")
    for design, found in zip(sizing.designs, full, strict=True):
        cost, ends = found.a_year("cost_total"), design.above_best_interval
        cells = [design.label, *design.tuned.values(), design.weeks_in_full, f"{cost:,.0f}"]
        cells += [f"{one / cost - 1:+.2%}" for one in (design.screened_operating_cost, design.operating_cost)]
        cells += [f"{one:.2%}" for one in (found.lhp, design.screened_lhp, design.lhp)]
        above = [found.net_present_cost - full[0].net_present_cost]
        above += [
            design.screened_net_present_cost - sizing.designs[0].screened_net_present_cost,
            design.above_best or 0,
        ]
        cells += [*(f"{one:,.0f}" for one in above), f"{ends[0]:,.0f} to {ends[1]:,.0f}" if ends else ""]
        print("|", " | ".join(map(str, cells)), "|")
    within = [(found.net_present_cost, one.label) for one, found in zip(sizing.designs, full, strict=True) if one.rank]
    print(f"\nThe sizing's winner: {sizing.designs[0].label}. That of the full years: {min(within)[1]}.", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study")
    parser.add_argument("--out", required=True)
    parser.add_argument("--part", choices=["sixty", "six"], help="by default, both")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--overrides", type=json.loads, default={}, help="values by dotted key, as JSON")
    given = parser.parse_args()
    for part in (sixty, six):
        if given.part in (None, part.__name__):
            part(given.study, given.out, COMMON | given.overrides, given.workers)


if __name__ == "__main__":
    main()
