"""Whole years: screening against full detail, and predictive control against the rules at the same LHP.

    python benchmarks/year.py FOLDER --out DIR [--parts accuracy rules perfect]

FOLDER has ouessant.yaml and ouessant-storage.yaml. The full-detail years take an hour of CPU, and are kept in DIR.
"""

import argparse
import json
from itertools import pairwise
from pathlib import Path

import numpy as np

import sweep
from sweep.analyses.year.spans import in_full as week_in_full
from sweep.study.study import load_study
from workers.job import Job, run_job

BATTERY, HEATERS, EXTRA = "site.batteries.bess.energy_kwh", "site.ets.count", "ems.extra_reserve_kw"
EPSILON = "ems.epsilon_regulation"
PERFECT = {f"uncertainty.{source}.forecast_error_std": 0 for source in ("load", "wind", "solar")}
RESERVES_KW = [0, 50, 100, 200, 300, 400, 600, 800, 1200, 1600, 2400]


def sites(folder):
    """Each one's study, its overrides, and its designs. All have the default uncertainty."""
    dated = {"simulation.days": ["2016-01-01"], "simulation.duration_days": 365}
    return {
        "ouessant-storage": (
            folder / "ouessant-storage.yaml",
            dated | {"uncertainty": {}},
            [{BATTERY: 3000}, {BATTERY: 15_000}],
        ),
        "ouessant": (
            folder / "ouessant.yaml",
            dated,
            [{BATTERY: 500, HEATERS: 0, EPSILON: 0.6694}, {BATTERY: 1000, HEATERS: 60, EPSILON: 0.7145}],  # LHP 5 %
        ),
        "klfn": (
            {"site": {"base": "klfn"}},
            {"simulation.days": ["01-01"], "simulation.duration_days": 365},
            [{BATTERY: 1000, HEATERS: 0}, {BATTERY: 1800, HEATERS: 45}],
        ),
    }


def years(study, overrides, points, out):
    found = sweep.run(study, out, overrides=overrides | {"simulation.start": "own_end", "sweep": {"points": points}})
    assert (found.cases["status"] == "ok").all(), found.cases["error"].dropna().tolist()
    return found.cases.to_dict("records")


def in_full(study, overrides, designs, out):
    return years(study, overrides, designs, out / "full")


def accuracy(name, study, overrides, designs, out):
    full = in_full(study, overrides, designs, out)
    screened = years(study, overrides | {"simulation.detail": "screening"}, designs, out / "screened")
    for design, one, rough in zip(designs, full, screened, strict=True):
        print(
            f"| {name} | {list(design.values())} | {one['cost_total']:,.0f} "
            f"| {rough['cost_total'] / one['cost_total'] - 1:+.2%} | {one['lhp']:.3%} | {rough['lhp']:.3%} "
            f"| CPU {one['cpu_s']:.0f} s and {rough['cpu_s']:.1f} s |"
        )
    for (a, b), (rough_a, rough_b) in zip(pairwise(full), pairwise(screened), strict=True):
        saving, rough = a["cost_total"] - b["cost_total"], rough_a["cost_total"] - rough_b["cost_total"]
        print(f"  saving {saving:,.0f}, screened {rough:,.0f}: off by {rough / saving - 1:+.1%} of it")


def rules(name, study, overrides, designs, out):
    """Each rule's extra reserve is scanned by screening. The cheapest that meets the predictive LHP is run in full.

    Where none does, the one that comes nearest is. The cheapest of all, whatever its LHP, is given as screened.
    """
    ours = in_full(study, overrides, designs, out)[0]
    print(f"| {name} | predictive | {ours['cost_total']:,.0f} | LHP {ours['lhp']:.3%} |")
    for rule in ("load_following", "cycle_charging"):
        ruled = overrides | designs[0] | {"ems.model": rule}
        scan = years(study, ruled | {"simulation.detail": "screening"}, [{EXTRA: kw} for kw in RESERVES_KW], out / rule)
        secure = min(range(len(scan)), key=lambda k: (max(scan[k]["lhp"], ours["lhp"]), scan[k]["cost_total"]))
        (row,), rough = years(study, ruled, [{EXTRA: RESERVES_KW[secure]}], out / rule), scan[secure]
        cheapest = min(scan, key=lambda one: one["cost_total"])
        print(
            f"| {name} | {rule}, {RESERVES_KW[secure]} kW | {row['cost_total'] / ours['cost_total'] - 1:+.1%} "
            f"| LHP {row['lhp']:.3%} | screened: cost {rough['cost_total'] / row['cost_total'] - 1:+.2%}, "
            f"LHP {rough['lhp']:.3%} | cheapest: {cheapest['cost_total'] / ours['cost_total'] - 1:+.1%} "
            f"at LHP {cheapest['lhp']:.2%} |",
            flush=True,
        )


def perfect(name, study, overrides, designs, out):
    """Every fourth week of the first design's year is run again with perfect forecasts, from the same state."""
    row = in_full(study, overrides, designs, out)[0]
    case = next(load_study(study, overrides | designs[0] | PERFECT).cases_at({})).job.case
    weeks = json.loads(row["by_week"])[1::4]
    again = [run_job(Job("", week_in_full(case, row, 1 + 4 * k, 7))).score for k in range(len(weeks))]
    ours, theirs = np.array([week["cost_total"] for week in weeks]), np.array([one.cost_total for one in again])
    error = (ours - theirs).std(ddof=1) / np.sqrt(len(weeks)) / theirs.mean()
    print(
        f"| {name} | over perfect forecasts {ours.sum() / theirs.sum() - 1:+.2%}, standard error {error:.2%} "
        f"| LHP {np.mean([week['lhp'] for week in weeks]):.3%} against {np.mean([one.lhp for one in again]):.3%} |",
        flush=True,
    )


def main():
    parts = {"accuracy": accuracy, "rules": rules, "perfect": perfect}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    given = parser.parse_args()
    for part in given.parts:
        for name, site in sites(given.folder).items():
            parts[part](name, *site, given.out / name)


if __name__ == "__main__":
    main()
