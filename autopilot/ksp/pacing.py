"""Waiting for the game's ticks, and telling a pause from a server that has gone quiet."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator

from autopilot.errors import LinkError, MissionError
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import POLL_INTERVAL, Connection

# With no tick for this long, ask the server whether it is there and the game paused.
QUIET_TIME = 0.5
# A scene takes up to a quarter of a minute to load.
STALL_LIMIT = 30.0
# A player may pause for a meal, but a forgotten flight should not wait for ever.
PAUSE_LIMIT = 3600.0
# For a call that takes some ticks, such as staging, and so must outlast the longest pause.
MULTI_TICK_TIMEOUT = 4000.0


def let_a_tick_pass(connection: Connection, lockstep: bool) -> None:
    if lockstep:
        versions.next_tick(connection.client)
    else:
        time.sleep(POLL_INTERVAL)


def is_paused(connection: Connection) -> bool:
    with contextlib.suppress(MissionError), connection.calls("waiting for a tick"):
        return bool(connection.client.krpc.paused)
    return False


class Pacer:
    """In lockstep the game waits for each command; otherwise it runs by itself."""

    def __init__(self, connection: Connection, lockstep: bool) -> None:
        self.announce: Callable[[str], None] = lambda _: None
        self._connection, self._lockstep = connection, lockstep
        self._paused = self.is_tick_requested = False
        self._due_after = -math.inf
        if lockstep:
            try:
                self._take_hold()
            except MissionError as error:
                raise LinkError("--lockstep needs mod 0.7.0; fly without it") from error
        self._heard_at = self._asked_at = time.monotonic()

    @contextlib.contextmanager
    def unheld(self) -> Iterator[None]:
        """For a call that takes some ticks, which a held game would never give it."""
        if self._lockstep:
            with self._connection.calls("letting the tick go"):
                versions.release_tick(self._connection.client)
        yield
        if self._lockstep:
            self._take_hold()

    def request_tick(self) -> None:
        if self._lockstep and not self.is_tick_requested:
            self._next_tick()

    def heard(self, ut: float) -> bool:
        """Note a new tick, and say whether it is one to fly."""
        self._heard_at = self._asked_at = time.monotonic()
        self._set_paused(False)
        if ut < self._due_after:
            return False
        self.is_tick_requested, self._due_after = False, -math.inf
        return True

    def heard_nothing(self) -> None:
        now = time.monotonic()
        if now - self._asked_at < QUIET_TIME:
            return
        self._asked_at = now
        self._set_paused(is_paused(self._connection))
        if self._paused and now - self._heard_at > PAUSE_LIMIT:
            raise MissionError(f"the game has been paused for {PAUSE_LIMIT / 60:g} minutes")
        if not self._paused and now - self._heard_at > STALL_LIMIT:
            raise LinkError(f"the server answers, but has streamed no tick for {STALL_LIMIT:g} s")
        self.is_tick_requested = False  # one asked for during a pause never comes

    def _set_paused(self, paused: bool) -> None:
        if paused != self._paused:
            self._paused, self._heard_at = paused, time.monotonic()
            self.announce("the game is paused" if paused else "the game is running again")

    def _take_hold(self) -> None:
        self._next_tick()
        self._next_tick()
        # Ticks from before the hold may still be on their way.
        with self._connection.calls("reading the time"):
            self._due_after = self._connection.client.space_center.ut
        self.is_tick_requested = False

    def _next_tick(self) -> None:
        # The tick being released is streamed as the next is taken, so commands are one tick
        # late, as they are at best without lockstep.
        with self._connection.calls("taking the next tick"):
            versions.next_tick(self._connection.client)
        self.is_tick_requested = True
