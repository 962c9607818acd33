"""A link that holds some commands up."""

import random
from collections import deque
from typing import Generic, TypeVar

T = TypeVar("T")


class Jitter(Generic[T]):
    """Each value waits 0 to `most_ticks` ticks. As on TCP, none overtakes an earlier one."""

    def __init__(self, most_ticks: int, dice: random.Random, start: T) -> None:
        self._choices, self._dice = most_ticks + 1, dice
        self._tick = 0
        self._waiting: deque[tuple[int, T]] = deque()
        self._arrived = start

    def step(self, value: T) -> T:
        """Takes this tick's value, and gives the newest that has arrived."""
        self._tick += 1
        self._waiting.append((self._tick + int(self._dice.random() * self._choices), value))
        while self._waiting and self._waiting[0][0] <= self._tick:
            _, self._arrived = self._waiting.popleft()
        return self._arrived
