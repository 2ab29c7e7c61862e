"""Sweep closed-loop simulations of a microgrid. The names in `__all__` are the public API.

They are imported on first use, so that `sweep --help` starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sweep.imports import claim_packages

if TYPE_CHECKING:
    from sweep.analyses.calibrate import Calibration, calibrate
    from sweep.analyses.check import Check, check
    from sweep.analyses.sensitivity.answers import Sensitivity
    from sweep.analyses.sizing.answers import Design, Sizing
    from sweep.analyses.tuning.answers import Answer, Tuning
    from sweep.api.examples import demo, init, list_examples
    from sweep.api.running import run, simulate
    from sweep.api.sensitivity import sensitivity
    from sweep.api.sizing import size
    from sweep.api.tuning import tune
    from sweep.engine.case_table import Progress
    from sweep.errors import InputError
    from sweep.jobs.client import Job, JobState, list_jobs
    from sweep.jobs.submit import submit
    from sweep.reporting.report import report
    from sweep.store.exporting import export
    from sweep.store.results import Results, Status, status
    from workers.cluster import ClusterError

__all__ = [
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
]

_MODULES = {
    "sweep.analyses.calibrate": ("Calibration", "calibrate"),
    "sweep.engine.case_table": ("Progress",),
    "sweep.analyses.check": ("Check", "check"),
    "sweep.errors": ("InputError",),
    "sweep.store.exporting": ("export",),
    "sweep.jobs.client": ("Job", "JobState", "list_jobs"),
    "sweep.jobs.submit": ("submit",),
    "sweep.reporting.report": ("report",),
    "sweep.store.results": ("Results", "Status", "status"),
    "sweep.api.running": ("run", "simulate"),
    "sweep.analyses.sensitivity.answers": ("Sensitivity",),
    "sweep.api.sensitivity": ("sensitivity",),
    "sweep.analyses.sizing.answers": ("Design", "Sizing"),
    "sweep.api.sizing": ("size",),
    "sweep.api.examples": ("demo", "init", "list_examples"),
    "sweep.analyses.tuning.answers": ("Answer", "Tuning"),
    "sweep.api.tuning": ("tune",),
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
