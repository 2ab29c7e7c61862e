"""What a client of a Ray cluster shares with the workers: their errors, their environment and their release."""

from importlib.metadata import version

from workers.cluster import ANSWER_WITHIN_S, QUIET, TOKEN_ADVICE, ClusterError, environment
from workers.remote import this_build

__all__ = ["ANSWER_WITHIN_S", "QUIET", "TOKEN_ADVICE", "ClusterError", "environment", "release"]


def release() -> str:
    """This installation's version, with a digest of its model's code."""
    return f"{version('microgrid-sweep')} (model code {this_build().code})"
