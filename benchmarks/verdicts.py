"""Holds measured figures against their limits."""

import math
import operator
import time
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">=": operator.ge}


def largest(values: Iterable[float]) -> float:
    """NaN if any is, which misses every limit. `max` would overlook one that is not first."""
    return float(np.max(list(values)))


def smallest(values: Iterable[float]) -> float:
    return float(np.min(list(values)))


class Verdict(NamedTuple):
    what: str
    value: float
    comparison: str
    limit: float
    note: str

    @property
    def passed(self) -> bool:
        return _COMPARISONS[self.comparison](self.value, self.limit)

    def __str__(self) -> str:
        value = "never" if self.value == math.inf else f"{self.value:.4g}"
        limit = f"{self.comparison} {self.limit:g}"
        outcome = "pass" if self.passed else "MISS"
        return f"  {self.what:<56}{value:>10}  {limit:<9}{outcome}  {self.note}".rstrip()


class Judge:
    def __init__(self) -> None:
        self._verdicts: list[Verdict] = []
        self._started = time.monotonic()

    def judge(self, what: str, value: float, comparison: str, limit: float, note: str = "") -> None:
        self._verdicts.append(Verdict(what, value, comparison, limit, note))
        print(self._verdicts[-1], flush=True)

    def conclude(self) -> int:
        """Prints the misses again, and returns the exit code."""
        missed = [verdict for verdict in self._verdicts if not verdict.passed]
        seconds = time.monotonic() - self._started
        print(f"\n{len(missed)} of {len(self._verdicts)} limits missed, in {seconds:.0f} s")
        for verdict in missed:
            print(verdict)
        return 1 if missed else 0
