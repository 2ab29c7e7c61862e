"""Sweep closed-loop simulations of an isolated microgrid. The names in `__all__` are the public API.

They are imported on first use, so that `sweep --help` starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sweep.calibrating import Calibration, calibrate
    from sweep.casetable import Progress
    from sweep.checking import Check, check
    from sweep.errors import InputError
    from sweep.exporting import export
    from sweep.results import Results, Status, status
    from sweep.running import run, simulate
    from sweep.starting import demo, init, list_examples
    from sweep.tuning.answers import Answer, Tuning
    from sweep.tuning.tune import tune
    from workers.cluster import ClusterError

__all__ = [
    "Answer",
    "Calibration",
    "Check",
    "ClusterError",
    "InputError",
    "Progress",
    "Results",
    "Status",
    "Tuning",
    "calibrate",
    "check",
    "demo",
    "export",
    "init",
    "list_examples",
    "run",
    "simulate",
    "status",
    "tune",
]

_MODULES = {
    "sweep.calibrating": ("Calibration", "calibrate"),
    "sweep.casetable": ("Progress",),
    "sweep.checking": ("Check", "check"),
    "sweep.errors": ("InputError",),
    "sweep.exporting": ("export",),
    "sweep.results": ("Results", "Status", "status"),
    "sweep.running": ("run", "simulate"),
    "sweep.starting": ("demo", "init", "list_examples"),
    "sweep.tuning.answers": ("Answer", "Tuning"),
    "sweep.tuning.tune": ("tune",),
    "workers.cluster": ("ClusterError",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'sweep' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
