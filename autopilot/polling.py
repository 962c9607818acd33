"""Waiting for another process that is about to answer, as the two ends of a lockstep do.

To fall asleep and be woken takes a tenth of such a tick. Polling saves that where each end has a
core, and only holds the other end up where it has not. So polls in vain are followed by a rest.
"""

import time
from collections.abc import Callable
from typing import TypeVar

Found = TypeVar("Found")

POLLING_TIME = 2e-4
LONGEST_REST = 255  # waits


class Poller:
    def __init__(self, clock: Callable[[], float] = time.perf_counter) -> None:
        self._clock = clock
        self._rest = self._rest_left = 0

    def wait(self, look: Callable[[float], Found], timeout: float) -> Found:
        """`look` waits for up to so many seconds, and gives something false if nothing came."""
        if timeout < POLLING_TIME:
            return look(timeout)
        if self._rest_left:
            self._rest_left -= 1
            return look(timeout)
        if found := look(0.0):  # this says nothing of whether polling pays
            return found
        until = self._clock() + POLLING_TIME
        while self._clock() < until:
            if found := look(0.0):
                self._rest //= 2
                return found
        self._rest = self._rest_left = min(2 * self._rest + 1, LONGEST_REST)
        return look(timeout)
