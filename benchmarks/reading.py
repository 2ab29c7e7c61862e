"""How the time and memory of reading a file grow with its rows.

    python benchmarks/reading.py [--days 365] [--whole-only]

It reads synthetic 1-s files of a tenth and all of the days, each in a new process: a clean one for `calibrate`, and
an awkward one for a study's `check`. Memory is that whole process's peak. The exit status is 1 if ten times the rows
takes over 12 times the time, or if any peak is over 2,000 MB.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

import sweep

MOST_MB = 2000
FIRST_DAY = date(2021, 1, 13)
CLOCKS_FORWARD, CLOCKS_BACK = date(2021, 3, 28), date(2021, 10, 31)


def write(path, days, awkward):
    """ISO times and commas; or day first with decimal commas, both clock changes and a blank every 5,000 rows."""
    dates, separator, decimal = ("%d/%m/%Y", ";", ",") if awkward else ("%Y-%m-%d", ",", ".")
    cells = [f"{kw:.1f}".replace(".", decimal) for kw in np.random.default_rng(0).uniform(500, 1500, 86_400)]
    cells[2500::5000] = [""] * len(cells[2500::5000]) if awkward else cells[2500::5000]
    rows = [f"@ {s // 3600:02d}:{s // 60 % 60:02d}:{s % 60:02d}{separator}{cell}\n" for s, cell in enumerate(cells)]
    usual = "".join(rows)
    changed = {CLOCKS_FORWARD: "".join(rows[:7200] + rows[10_800:]), CLOCKS_BACK: "".join(rows[:10_800] + rows[7200:])}
    with path.open("w") as file:
        file.write(f"time{separator}Load (kW)\n")
        for day in (FIRST_DAY + timedelta(k) for k in range(days)):
            file.write((changed.get(day, usual) if awkward else usual).replace("@", day.strftime(dates)))


def calibrate(path):
    assert sweep.calibrate(path).fluctuation_std


def check(path):
    site = {"generators": {"diesel": {"max_kw": 2000, "fuel_cost_per_kwh": 0.3}}, "load": {"profile": {"file": path}}}
    assert sweep.check({"site": site}).series["load"].missing == 0


def measure(use, path):
    began_s = time.process_time()
    use(path)
    return time.process_time() - began_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6


def main(days, whole_only):
    failed = False
    print("| For | Rows | File MB | CPU s | Peak MB |\n|---|--:|--:|--:|--:|")
    for use in (check, calibrate):
        seconds = []
        for count in [days] if whole_only else [days // 10, days]:
            with tempfile.TemporaryDirectory() as folder, multiprocessing.get_context("spawn").Pool(1) as pool:
                path = Path(folder) / "load.csv"
                write(path, count, awkward=use is check)
                cpu_s, peak_mb = pool.apply(measure, (use, path))
                size_mb = path.stat().st_size / 1e6
            print(
                f"| {use.__name__} | {count * 86_400:,} | {size_mb:,.0f} | {cpu_s:.0f} | {peak_mb:,.0f} |", flush=True
            )
            seconds.append(cpu_s)
            failed |= peak_mb > MOST_MB or seconds[-1] > 12 * seconds[0]
    return int(failed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--whole-only", action="store_true", help="Leave out the files of a tenth of the days.")
    arguments = parser.parse_args()
    sys.exit(main(arguments.days, arguments.whole_only))
