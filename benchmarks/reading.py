"""How the time and memory of reading a file grow with its rows.

    python benchmarks/reading.py [--days 365]

It reads synthetic 1-s files of a hundredth, a tenth and all of the days, each in a new process. Memory is the rise
in that process's peak. The exit status is 1 if ten times the rows takes over 12 times the time or memory.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from sweep.inputs.files.reading import read_file
from sweep.inputs.files.spec import FileSpec

FORMS = {"ISO, commas": ("%Y-%m-%d", ",", "."), "Day first, decimal commas": ("%d/%m/%Y", ";", ",")}


def write(path, rows, form):
    dates, separator, decimal = FORMS[form]
    values = np.random.default_rng(0).uniform(500, 1500, 86_400)
    day = [
        f"@ {s // 3600:02d}:{s // 60 % 60:02d}:{s % 60:02d}{separator}{kw:.1f}\n".replace(".", decimal)
        for s, kw in enumerate(values)
    ]
    with path.open("w") as file:
        file.write(f"time{separator}Load (kW)\n")
        for k, first in enumerate(range(0, rows, 86_400)):
            file.write("".join(day[: rows - first]).replace("@", (date(2021, 1, 13) + timedelta(k)).strftime(dates)))


def measure(path, rows):
    read_file(path.parent, FileSpec(file="small.csv"))
    before_kb, began_s = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    assert len(read_file(path.parent, FileSpec(file=path.name)).series.values) == rows
    return time.process_time() - began_s, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before_kb) / 1e3


def main(days):
    growth = []
    print("| Form | Rows | File MB | CPU s | Memory MB |\n|---|--:|--:|--:|--:|")
    for form in FORMS:
        measured = []
        for rows in (days * 864, days * 8640, days * 86_400):
            with tempfile.TemporaryDirectory() as folder, multiprocessing.get_context("spawn").Pool(1) as pool:
                path = Path(folder) / "load.csv"
                write(path.with_name("small.csv"), 1000, form)
                write(path, rows, form)
                measured.append(pool.apply(measure, (path, rows)))
                print(
                    f"| {form} | {rows:,} | {path.stat().st_size / 1e6:,.0f} | {measured[-1][0]:.1f} "
                    f"| {measured[-1][1]:,.0f} |",
                    flush=True,
                )
        growth += [np.divide(more, fewer) for fewer, more in pairwise(measured)]
    seconds, memory = np.max(growth, axis=0)
    print(f"\nTen times the rows: at most {seconds:.1f} times the time and {memory:.1f} times the memory.")
    return int(max(seconds, memory) > 12)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    sys.exit(main(parser.parse_args().days))
