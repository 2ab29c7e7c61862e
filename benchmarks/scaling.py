"""What limits a sweep on many cores.

    python benchmarks/scaling.py [driver] [workers] [long]

driver    the driver's CPU for each case and its memory, at 10,000 and 100,000 cases that take a worker no time
workers   the same real days on one worker and on two, each as a whole command; and, as the machine's own
          ceiling, on one and two plain processes
long      2,000 real days, to the end
"""

import json
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import sweep

LONG = {
    "site": {"base": "klfn"},
    "simulation": {"days": {"from": "01-01", "to": "12-31", "step": 3}, "seeds": [0]},
    "sweep": {
        "grid": {
            "site.batteries.bess.energy_kwh": [0, 500, 1000],
            "site.ets.count": [0, 30, 60],
            "ems.model": ["basic", "regulation"],
        }
    },
}


def cheap_sweep(cases, out):
    """Everything is real but the simulation: workers unpack each case, and give back the first one's score."""
    import sweep.engine.session
    from sweep.study.study import load_study
    from workers.job import run_job

    days = {"from": "01-01", "to": "12-31", "step": 37}
    sizes = {"from": 1, "to": cases // 10, "step": 1}
    study = {"site": {"base": "klfn"}, "simulation": {"days": days}, "sweep": {"grid": {"site.ets.unit_kwh": sizes}}}
    outcome = run_job(next(load_study(study).cases_at({})).job)
    sweep.engine.session.RayPool = partial(sweep.engine.session.RayPool, work=lambda _: outcome)
    began_s, began_cpu_s = time.monotonic(), time.process_time()
    assert sweep.run(study, out, workers=2).status().ok == cases
    cpu_ms, wall_ms = 1000 * (time.process_time() - began_cpu_s) / cases, 1000 * (time.monotonic() - began_s) / cases
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    files = sum(path.is_file() for path in Path(out).rglob("*.parquet"))
    print(
        f"{cases:,} cases: {cpu_ms:.2f} ms of CPU and {wall_ms:.2f} ms in all a case, {peak_mb:.0f} MB, {files} files"
    )


def timed(study, folder, workers):
    (folder / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
    line = [sys.executable, "-m", "sweep", "run", folder / "study.yaml", "--out", folder / f"{workers}", "--json"]
    began_s = time.monotonic()
    state = json.loads(subprocess.run([*line, f"--workers={workers}"], capture_output=True, check=False).stdout)
    wall_s = time.monotonic() - began_s
    print(
        f"{workers} worker(s): {state['ok']:,} ok and {state['failed']} failed in {wall_s:.0f} s; "
        f"{state['cpu_s'] / state['cases']:.2f} s of CPU a day; workers {state['cpu_s'] / workers / wall_s:.1%} busy",
        flush=True,
    )
    return wall_s


def plain_speedup(study):
    """Two processes that each run the same few days, against one that runs them alone, several times over."""
    from sweep.study.study import load_study
    from workers.job import run_job

    loaded = load_study(study)
    jobs = [next(loaded.cases_at(point)).job for point in loaded.points()][::3]
    seconds = {1: 0, 2: 0}
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        pool.map(run_job, jobs, chunksize=1)
        for count in (1, 2, 2, 1) * 2:
            began_s = time.monotonic()
            pool.map(run_job, jobs * count, chunksize=len(jobs))
            seconds[count] += time.monotonic() - began_s
    return 2 * seconds[1] / seconds[2]


def main(parts):
    for part in parts or ("driver", "workers", "long"):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            if part.isdecimal():
                cheap_sweep(int(part), folder)
            elif part == "driver":
                for cases in (10_000, 100_000):  # Each in a process of its own, for its own peak of memory.
                    subprocess.run([sys.executable, __file__, str(cases)], check=True)
            elif part == "workers":
                study = LONG | {"simulation": {"days": {"from": "01-15", "to": "12-31", "step": 18}}}
                sweep.simulate(study)  # Compiles the loops, if that is still to do.
                print(f"Two workers over one: {timed(study, folder, 1) / timed(study, folder, 2):.2f}", flush=True)
                print(f"Two plain processes over one: {plain_speedup(study):.2f}", flush=True)
            else:
                timed(LONG, folder, 2)


if __name__ == "__main__":
    main(sys.argv[1:])
