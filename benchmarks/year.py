"""Whole years: screening against full detail, and predictive control against the rules at the same LHP.

    python benchmarks/year.py FOLDER --out DIR [--parts accuracy rules]

FOLDER has ouessant.yaml and ouessant-storage.yaml. The full-detail years take over an hour of CPU, and are kept in DIR.
"""

import argparse
from itertools import pairwise
from pathlib import Path

import numpy as np

import sweep

BATTERY, HEATERS, EXTRA = "site.batteries.bess.energy_kwh", "site.ets.count", "ems.extra_reserve_kw"
PERFECT = {f"uncertainty.{source}.forecast_error_std": 0 for source in ("load", "wind", "solar")}
RESERVES_KW = [0, 25, 50, 100, 150, 200, 300, 400, 500, 600, 800, 1000, 1250, 1500, 2000, 2500, 3000]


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
            [{BATTERY: 500, HEATERS: 0}, {BATTERY: 900, HEATERS: 60}],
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
    """Each design's year, and then the first's with perfect forecasts."""
    return years(study, overrides, [*designs, designs[0] | PERFECT], out / "full")


def accuracy(name, study, overrides, designs, out):
    full = in_full(study, overrides, designs, out)[:-1]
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

    Where none does, the one that comes nearest is, and so is the cheapest of all, whatever its LHP.
    """
    ours, *_, perfect = in_full(study, overrides, designs, out)
    print(f"| {name} | predictive | {ours['cost_total']:,.0f} | LHP {ours['lhp']:.3%} |")
    print(f"  over perfect forecasts: {ours['cost_total'] / perfect['cost_total'] - 1:+.2%} (LHP {perfect['lhp']:.3%})")
    for rule in ("load_following", "cycle_charging"):
        ruled = overrides | designs[0] | {"ems.model": rule}
        scan = years(study, ruled | {"simulation.detail": "screening"}, [{EXTRA: kw} for kw in RESERVES_KW], out / rule)
        secure = min(range(len(scan)), key=lambda k: (max(scan[k]["lhp"], ours["lhp"]), scan[k]["cost_total"]))
        chosen = list(dict.fromkeys([secure, int(np.argmin([row["cost_total"] for row in scan]))]))
        for k, row in zip(
            chosen, years(study, ruled, [{EXTRA: RESERVES_KW[k]} for k in chosen], out / rule), strict=True
        ):
            print(
                f"| {name} | {rule}, {RESERVES_KW[k]} kW | {row['cost_total'] / ours['cost_total'] - 1:+.1%} "
                f"| LHP {row['lhp']:.3%} | screened: cost {scan[k]['cost_total'] / row['cost_total'] - 1:+.2%}, "
                f"LHP {scan[k]['lhp']:.3%} |"
            )


def main():
    parts = {"accuracy": accuracy, "rules": rules}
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
