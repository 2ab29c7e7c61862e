"""A case is its inputs."""

import hashlib
import json

from models.case import Case
from models.revision import REVISION


def case_id(case: Case) -> str:
    """A hash of the settings, the data's values, the day, the seed and the model's revision.

    Settings at their defaults are left out, so that a new setting does not orphan stored results.
    """
    settings = [spec.model_dump(exclude_defaults=True) for spec in (case.site, case.ems, case.uncertainty)]
    digest = hashlib.sha256(json.dumps([REVISION, settings, case.day, case.seed, case.duration_days]).encode())
    for name, values in vars(case.profiles).items():
        if values.size:
            digest.update(name.encode() + values.astype("<f8").tobytes())
    for source, replay in case.replays.items():
        digest.update(f"{source} {replay.digest}".encode())
    if case.transient_step_s:
        digest.update(f"transient {case.transient_step_s}".encode())
    return digest.hexdigest()[:20]
