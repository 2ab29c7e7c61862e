"""One writer at a time in a bucket, where nothing frees a dead process's lock.

The writer keeps rewriting the lock object. A newcomer watches it: if it changes the writer is alive, and if it stays
still for a whole term the newcomer takes over. No two clocks are ever compared.
"""

import logging
import secrets
import threading
import time
from contextlib import suppress
from typing import Self

from sweep.errors import InputError
from sweep.store.location import LOCK_NAME, busy
from sweep.store.s3 import Prefix

log = logging.getLogger(__name__)

TERM_S = 20.0
_BEATS_A_TERM = 10


class Lease:
    """The writer's lock on a folder in a bucket, which it keeps renewing. Use it in a `with` block."""

    def __init__(self, prefix: Prefix) -> None:
        self._prefix, self._owner = prefix, secrets.token_hex(16).encode()
        self._etag: str | None = None
        self._renewed_s = 0.0
        self._renewing, self._ended = threading.Lock(), threading.Event()
        self._heartbeat = threading.Thread(target=self._beat, daemon=True)

    def __enter__(self) -> Self:
        if not self._take(None) and not self._take(self._when_still()):
            raise busy(self._prefix.url)
        self._heartbeat.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._heartbeat.join()
        with suppress(InputError):  # A lock that is left behind only delays the next run.
            self._renew()
            self._prefix.delete(LOCK_NAME)

    def _take(self, etag: str | None) -> bool:
        asked_s = time.monotonic()
        taken = self._prefix.swap(LOCK_NAME, self._owner + b" " + secrets.token_hex(8).encode(), etag)
        if taken:
            self._etag, self._renewed_s = taken, asked_s
        return bool(taken)

    def _when_still(self) -> str | None:
        """The lock's ETag, once it has not changed for a term. None if the lock has gone."""
        log.warning("%s is locked. Waiting up to %.0f s to see whether its writer is alive.", self._prefix.url, TERM_S)
        first, until_s = self._prefix.get(LOCK_NAME), time.monotonic() + TERM_S
        while first and time.monotonic() < until_s:
            time.sleep(TERM_S / _BEATS_A_TERM / 2)
            if (now := self._prefix.get(LOCK_NAME)) is None:
                return None
            if now != first:
                raise busy(self._prefix.url)
        return first[1] if first else None

    def _renew(self) -> None:
        with self._renewing:
            if self._take(self._etag):
                return
            found = self._prefix.get(LOCK_NAME)  # A renewal may have landed while its answer was lost.
            if not (found and found[0].startswith(self._owner) and self._take(found[1])):
                self._renewed_s = -TERM_S
                raise InputError(f"{self._prefix.url}: another run has taken this folder over. Let that one finish.")

    def _beat(self) -> None:
        while not self._ended.wait(TERM_S / _BEATS_A_TERM):
            with suppress(InputError):
                self._renew()

    def confirm(self) -> None:
        """Make sure that the lock is still held, before a write.

        A writer that was suspended or cut off may no longer be the writer.
        """
        if time.monotonic() - self._renewed_s > TERM_S / 2:
            self._renew()
