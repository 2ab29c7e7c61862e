"""The fast solver against the exact one at a 1 % gap, on whole days, in one run.

    python benchmarks/solvers.py [--workers 2] [--out DIR] [--exact-from DIR]

It takes over an hour of CPU, nearly all of it the exact solver's. The exit status is 1 if a target is missed.
While only the fast solver changes, the exact one's rows can be taken from an earlier run's folder. Their costs would
come out the same, but the CPU ratio then spans two runs.
"""

import argparse
import sys
import tempfile
import threading
from contextlib import contextmanager, suppress

import psutil

import sweep

DAYS = [
    ("cigre", "08-25", "droop", 0),
    ("cigre", "09-18", "agc", 165),
    ("klfn", "05-20", "droop", 0),
    ("klfn", "12-10", "agc", 60),
    ("cigre", "03-12", "agc", 0),
    ("klfn", "11-05", "droop", 30),
    ("cigre", "11-22", "droop", 330),
    ("klfn", "02-10", "agc", 0),
]
KEYS = ["site.base", "simulation.days", "ems.control", "site.ets.count"]
STUDY = {
    "name": "solvers",
    "site": {"base": "klfn"},
    "ems": {"mip_gap": 0.01},
    "sweep": {"points": [dict(zip(KEYS, day, strict=True)) for day in DAYS], "grid": {"ems.solver": ["fast", "exact"]}},
}


@contextmanager
def worker_memory():
    """Samples the resident memory, in MB, of this process's Ray workers."""
    samples, done = [], threading.Event()

    def watch():
        while not done.wait(1):
            for process in psutil.Process().children(recursive=True):
                with suppress(psutil.Error, IndexError):
                    if process.cmdline()[0].startswith("ray::"):
                        samples.append(process.memory_info().rss / 1e6)

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield samples
    finally:
        done.set()
        thread.join()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--out", help="an empty folder in which to keep the results")
    parser.add_argument("--exact-from", help="an earlier run's --out, whose exact rows are used")
    options = parser.parse_args()
    only_fast = {"ems.solver": "fast"} if options.exact_from else {}
    with tempfile.TemporaryDirectory() as scratch, worker_memory() as memory_mb:
        results = sweep.run(STUDY, options.out or scratch, workers=options.workers, overrides=only_fast)
        cases = results.cases
    if results.simulated < len(cases) or (cases["status"] != "ok").any():
        sys.exit("Every case must be computed in this run, and succeed.")

    reference = sweep.Results(options.exact_from).cases if options.exact_from else cases
    fast = cases[cases["ems.solver"] == "fast"].set_index(KEYS)
    exact = reference[reference["ems.solver"] == "exact"].set_index(KEYS)
    excess, lhp_gap = 100 * (fast["cost_total"] / exact["cost_total"] - 1), 100 * (fast["lhp"] - exact["lhp"])
    print("| Site | Day | Control | ETS | CPU s, fast | exact | Cost, fast | exact | Difference | LHP, fast | exact |")
    print("|---|---|---|" + "--:|" * 8)
    for day in sorted(fast.index):
        ours, theirs = fast.loc[day], exact.loc[day]
        cells = [*day, f"{ours.cpu_s:.1f}", f"{theirs.cpu_s:,.0f}", f"{ours.cost_total:,.0f}"]
        cells += [f"{theirs.cost_total:,.0f}", f"{excess[day]:+.2f} %", f"{ours.lhp:.2%}", f"{theirs.lhp:.2%}"]
        print("| " + " | ".join(map(str, cells)) + " |")

    ratio = exact["cpu_s"].sum() / fast["cpu_s"].sum()
    measures = [
        ("CPU, exact over fast", f"{ratio:.0f} times", "at least 100", ratio >= 100),
        ("Cost above exact, mean", f"{excess.mean():+.2f} %", "at most +1 %", excess.mean() <= 1),
        ("Cost above exact, worst day", f"{excess.max():+.2f} %", "at most +3 %", excess.max() <= 3),
        ("LHP difference, mean size", f"{lhp_gap.abs().mean():.2f} points", "at most 1", lhp_gap.abs().mean() <= 1),
        ("Largest worker", f"{max(memory_mb):.0f} MB", "under 500", max(memory_mb) < 500),
    ]
    print("\n| Measure | Result | Target | |\n|---|--:|---|---|")
    for name, value, target, met in measures:
        print(f"| {name} | {value} | {target} | {'met' if met else 'MISSED'} |")
    sys.exit(0 if all(met for *_, met in measures) else 1)


if __name__ == "__main__":
    main()
