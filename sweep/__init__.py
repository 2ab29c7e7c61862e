"""Sweep closed-loop simulations of a microgrid. The names in `__all__` are the public API.

They are imported on first use, so that `sweep --help` starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sweep.imports import claim_packages

if TYPE_CHECKING:
    from sweep.calibrating import Calibration, calibrate
    from sweep.casetable import Progress
    from sweep.checking import Check, check
    from sweep.errors import InputError
    from sweep.exporting import export
    from sweep.jobs.client import Job, JobState, list_jobs
    from sweep.jobs.submit import submit
    from sweep.reporting.report import report
    from sweep.results import Results, Status, status
    from sweep.running import run, simulate
    from sweep.sensitivities.answers import Sensitivity
    from sweep.sensitivities.sensitivity import sensitivity
    from sweep.sizing.answers import Design, Sizing
    from sweep.sizing.size import size
    from sweep.starting import demo, init, list_examples
    from sweep.tuning.answers import Answer, Tuning
    from sweep.tuning.tune import tune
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
    "sweep.calibrating": ("Calibration", "calibrate"),
    "sweep.casetable": ("Progress",),
    "sweep.checking": ("Check", "check"),
    "sweep.errors": ("InputError",),
    "sweep.exporting": ("export",),
    "sweep.jobs.client": ("Job", "JobState", "list_jobs"),
    "sweep.jobs.submit": ("submit",),
    "sweep.reporting.report": ("report",),
    "sweep.results": ("Results", "Status", "status"),
    "sweep.running": ("run", "simulate"),
    "sweep.sensitivities.answers": ("Sensitivity",),
    "sweep.sensitivities.sensitivity": ("sensitivity",),
    "sweep.sizing.answers": ("Design", "Sizing"),
    "sweep.sizing.size": ("size",),
    "sweep.starting": ("demo", "init", "list_examples"),
    "sweep.tuning.answers": ("Answer", "Tuning"),
    "sweep.tuning.tune": ("tune",),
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
