"""Who is holding the current tick."""

import time
from collections.abc import Iterator

from autopilot.sim.errors import InvalidOperationError

HOLD_TIMEOUT = 1.0
"""In wall seconds."""


class TickHold:
    def __init__(self) -> None:
        self.holder: object | None = None
        self.taken_at = 0.0
        self.released = False
        """This tick has been held and let go, and a tick is held only once."""
        self.next_wanted = False
        """A client is waiting in `next_tick`, so the next tick need not wait for the clock."""

    def begin_tick(self) -> None:
        self.released = self.next_wanted = False

    def take(self, client: object) -> Iterator[None]:
        while self.released:
            yield
        if self.holder is not None:
            who = "This client" if self.holder is client else "Another client"
            raise InvalidOperationError(f"{who} is already holding the tick")
        self.holder, self.taken_at = client, time.perf_counter()

    def take_next(self, client: object) -> Iterator[None]:
        self.release(client)
        self.next_wanted = self.released
        yield from self.take(client)

    def release(self, client: object) -> None:
        if self.holder is client:
            self.holder, self.released = None, True
