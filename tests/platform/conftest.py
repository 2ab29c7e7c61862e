from contextlib import nullcontext

import pytest

from workers.pool import InProcess


@pytest.fixture
def no_ray(monkeypatch):
    """Cases run in this process, for tests of everything but Ray."""
    for module in ("sweep.running", "sweep.tuning.tune"):
        monkeypatch.setattr(f"{module}.RayPool", lambda *_: nullcontext(InProcess()))
