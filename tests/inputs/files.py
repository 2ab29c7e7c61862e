"""Small synthetic files, and reading them as a study would."""

from datetime import datetime, timedelta

import numpy as np

from sweep.inputs.files.reading import read_file
from sweep.inputs.files.spec import FileSpec
from tests.cases import case_of, study

START = datetime(2016, 2, 28)
HOURS = [START + timedelta(hours=k) for k in range(72)]
KW = np.round(1000 + 300 * np.sin(np.arange(72) / 3) + np.arange(72) / 4, 2)


def lines(header, rows):
    return "\n".join([header, *rows] if header else rows) + "\n"


CLEAN = lines("time,Load", [f"{time},{kw}" for time, kw in zip(HOURS, KW, strict=True)])


def save(folder, content, name="d.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return str(folder / name)


def read(folder, content, **options):
    return read_file(folder, FileSpec(file=save(folder, content), **options)).series


def window_kw(file, day, site=None, **options):
    """Two days of hourly load."""
    profile = {"file": file, "column": "Load", "unit": "kW"} | options
    return case_of(study({"load": {"profile": profile}} | (site or {}), simulation={"days": day})).profiles.load_kw
