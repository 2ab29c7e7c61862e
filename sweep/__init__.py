"""Sweep closed-loop simulations of a microgrid. The names in `__all__` are the public API.

They are imported on first use, so that `sweep --help` starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sweep.imports import claim_packages

if TYPE_CHECKING:
    from sweep.analyses.adequacy.answers import Adequacy
    from sweep.analyses.calibrate import Calibration
    from sweep.analyses.check import Check
    from sweep.analyses.sensitivity.answers import Sensitivity
    from sweep.analyses.sizing.answers import Design, Sizing
    from sweep.analyses.tuning.answers import Answer, Tuning
    from sweep.api.adequacy import adequacy
    from sweep.api.calibrating import calibrate
    from sweep.api.checking import check
    from sweep.api.examples import demo, init, list_examples
    from sweep.api.reports import report
    from sweep.api.results import export, status
    from sweep.api.running import run, simulate
    from sweep.api.sensitivity import sensitivity
    from sweep.api.sizing import size
    from sweep.api.tuning import tune
    from sweep.api.weather import Weather, weather
    from sweep.engine.case_table import Progress
    from sweep.errors import InputError
    from sweep.jobs.client import Job, JobState, list_jobs
    from sweep.jobs.submit import submit
    from sweep.store.results import Results, Status
    from workers.cluster import ClusterError

__all__ = [
    "Adequacy",
    "Answer",
    "Calibration",
    "Check",
    "ClusterError",
    "Design",
    "InputError",
    "Job",
    "JobState",
    "Progress",
    "Results",
    "Sensitivity",
    "Sizing",
    "Status",
    "Tuning",
    "Weather",
    "adequacy",
    "calibrate",
    "check",
    "demo",
    "export",
    "init",
    "list_examples",
    "list_jobs",
    "report",
    "run",
    "sensitivity",
    "simulate",
    "size",
    "status",
    "submit",
    "tune",
    "weather",
]

_MODULES = {
    "sweep.analyses.adequacy.answers": ("Adequacy",),
    "sweep.analyses.calibrate": ("Calibration",),
    "sweep.analyses.check": ("Check",),
    "sweep.analyses.sensitivity.answers": ("Sensitivity",),
    "sweep.analyses.sizing.answers": ("Design", "Sizing"),
    "sweep.analyses.tuning.answers": ("Answer", "Tuning"),
    "sweep.api.adequacy": ("adequacy",),
    "sweep.api.calibrating": ("calibrate",),
    "sweep.api.checking": ("check",),
    "sweep.api.examples": ("demo", "init", "list_examples"),
    "sweep.api.reports": ("report",),
    "sweep.api.results": ("export", "status"),
    "sweep.api.running": ("run", "simulate"),
    "sweep.api.sensitivity": ("sensitivity",),
    "sweep.api.sizing": ("size",),
    "sweep.api.tuning": ("tune",),
    "sweep.api.weather": ("Weather", "weather"),
    "sweep.engine.case_table": ("Progress",),
    "sweep.errors": ("InputError",),
    "sweep.jobs.client": ("Job", "JobState", "list_jobs"),
    "sweep.jobs.submit": ("submit",),
    "sweep.store.results": ("Results", "Status"),
    "workers.cluster": ("ClusterError",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            claim_packages()
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'sweep' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
