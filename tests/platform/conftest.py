from contextlib import nullcontext

import pytest

from workers.pool import InProcess


@pytest.fixture
def no_ray(monkeypatch):
    """Cases run in this process, for tests of everything but Ray."""
    monkeypatch.setattr("sweep.session.RayPool", lambda *_: nullcontext(InProcess()))
