"""The identifier of a case, which is a hash of all its inputs."""

import hashlib
import json

from models.case import Case, Profiles
from models.revision import REVISION


def case_id(case: Case) -> str:
    """A hash of the settings, the data's values, the day, the seed, the start and the model's revision.

    Settings at their defaults are left out, so that a new setting does not orphan stored results.
    """
    settings = [spec.model_dump(exclude_defaults=True) for spec in (case.site, case.ems, case.uncertainty)]
    digest = hashlib.sha256(json.dumps([REVISION, settings, case.day, case.seed, case.duration_days]).encode())
    digest.update(_as_bytes(case.profiles))
    for source, replay in case.replays.items():
        digest.update(f"{source} {replay.digest}".encode())
    if case.transient_step_s:
        digest.update(f"transient {case.transient_step_s}".encode())
    if case.detail != "full":
        digest.update(case.detail.encode())
    if case.trips:
        digest.update(json.dumps(case.trips).encode())
    if not case.random_failures:
        digest.update(b"no random failures")
    if case.start:
        digest.update(json.dumps(case.start.to_json()).encode())
    if lead_in := case.lead_in:
        digest.update(json.dumps([lead_in.day, lead_in.days, lead_in.kept]).encode() + _as_bytes(lead_in.profiles))
    return digest.hexdigest()[:20]


def _as_bytes(profiles: Profiles) -> bytes:
    return b"".join(name.encode() + one.astype("<f8").tobytes() for name, one in profiles.series.items() if one.size)
