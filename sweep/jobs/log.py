"""What a job on the head tells its client through its log, the one way out that a cluster's Jobs port always has."""

import base64

ACCEPTED = "Accepted by microgrid-sweep"
"""The words with which a job says that its study has begun."""
_ARCHIVE = "sweep-results:"


def as_log_line(archive: bytes) -> str:
    return f"\n{_ARCHIVE}{base64.b64encode(archive).decode()}\n"


def archive_in(log: str) -> bytes:
    return base64.b64decode(log.partition(_ARCHIVE)[2].partition("\n")[0])
