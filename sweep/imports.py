"""Finding our own `models` and `workers` packages, whatever the user's folder holds under those names."""

import importlib.util
import sys
from pathlib import Path


def claim_packages() -> None:
    """Make `models` and `workers` import as our packages.

    A module of the user's that is already imported stays theirs, and our submodules are found through it.
    """
    for name in ("models", "workers"):
        folder = Path(__file__).parents[1] / name
        if (module := sys.modules.get(name)) is None:
            spec = importlib.util.spec_from_file_location(name, folder / "__init__.py")
            assert spec and spec.loader
            sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])
        elif str(folder) not in (path := list(getattr(module, "__path__", ()))):
            module.__path__ = [str(folder), *path]
