"""The bound on analyses that run at once. The excess waits its turn, unless the queue is already long."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Semaphore

from werkzeug.exceptions import ServiceUnavailable

# More would only share the interpreter's lock. With two, one huge log doesn't hold up everyone else.
RUNNING = 2
WAITING = 30
RETRY_AFTER_SECONDS = 10


class Turns:
    def __init__(self, running: int = RUNNING, waiting: int = WAITING) -> None:
        self._running, self._admitted = Semaphore(running), Semaphore(running + waiting)

    @contextmanager
    def take(self) -> Iterator[None]:
        if not self._admitted.acquire(blocking=False):
            raise ServiceUnavailable(
                "Too many analyses are waiting. Try again in a few seconds.", retry_after=RETRY_AFTER_SECONDS
            )
        try:
            with self._running:
                yield
        finally:
            self._admitted.release()
