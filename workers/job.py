"""One case in, one outcome out."""

import time
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from models.arrays import Floats
from models.case import Case, Profiles, profile_steps
from models.result import Score
from models.specs.assets import Battery
from models.specs.ems import EmsSettings, HorizonPart
from models.specs.generator import Generator
from models.specs.site import Site
from models.specs.tcl import Tcl
from models.specs.uncertainty import Uncertainty
from workers.progress import day_listener


@dataclass(frozen=True)
class Job:
    case_id: str
    case: Case
    traced: bool = False


@dataclass(frozen=True)
class Outcome:
    """Has either a score or an error."""

    score: Score | None = None
    error: str | None = None
    cpu_s: float | None = None
    trace: dict[str, Floats] | None = None


def run_job(job: Job) -> Outcome:
    """Never raises for a fault in the case: the fault is the outcome."""
    from models.simulation import simulate

    warm_up(job.case)
    began_s = time.process_time()
    try:
        result, series = simulate(job.case, traced=job.traced, on_day=day_listener.get())
    except Exception as error:
        return Outcome(error=f"{type(error).__name__}: {error}", cpu_s=time.process_time() - began_s)
    return Outcome(result, None, time.process_time() - began_s, series)


def warm_up(case: Case | None = None) -> None:
    """Load the compiled loops that a case needs, or compile them on a first run, so that no case's time includes it."""
    if case and case.ems.model == "day_ahead":
        return
    tcl = case.site.tcl if case else Tcl()
    _load_loops(bool(case and case.transient_step_s), bool(tcl.homes), tcl.track_homes)


@cache
def _load_loops(transient: bool, homes: bool, tracked: bool) -> None:
    from models.mpc import by_day, closed_loop
    from models.score import score

    ems, tcl = EmsSettings(horizon=(HorizonPart(steps=2, minutes=60),)), Tcl(homes=int(homes), track_homes=tracked)
    units, cells = {"unit": Generator(max_kw=2, fuel_cost_per_kwh=1)}, {"cells": Battery(energy_kwh=1)}
    site = Site(generators=units, batteries=cells, min_generators_on=1, tcl=tcl)
    ones = np.ones(profile_steps(ems, 1))
    profiles = Profiles(ones, 0 * ones, 0 * ones, ones, 0 * ones)
    case = Case(site, ems, Uncertainty(), profiles, "01-01", transient_step_s=0.01 if transient else None)
    score(case, by_day(case, [next(closed_loop(case))]))


def estimate_cpu_s(case: Case) -> float:
    """The time of the case's first few steps, scaled to all of them. A day-ahead case is simply run."""
    from models.mpc import closed_loop

    if case.ems.model == "day_ahead":
        return run_job(Job("", case)).cpu_s or 0
    warm_up(case)
    began_s = time.process_time()
    steps = closed_loop(case)
    next(steps)
    first_s = time.process_time()
    timed = len(list(islice(steps, 36 if case.ems.solver == "fast" else 3)))
    return first_s - began_s + (time.process_time() - first_s) * (case.steps - 1) / max(timed, 1)
