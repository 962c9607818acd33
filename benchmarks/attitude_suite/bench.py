"""What every section uses: flying trials on all cores, and keeping the verdicts."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from attitude_suite.cases import Case, floor_time, standard_cases
from attitude_suite.peers import Figures
from attitude_suite.run import Run
from attitude_suite.trial import Trial, fly_direct
from verdicts import Judge

QUIET_INPUT = 0.02
"""The mean summed input of a hold that is not chattering."""

Mapper = Callable[[Callable[[Trial], Run], Sequence[Trial]], Iterable[Run]]


class Bench(Judge):
    def __init__(self, quick: bool, mapper: Mapper = map) -> None:
        super().__init__()
        self.quick = quick
        self.cases = standard_cases(quick)
        self._mapper = mapper
        self._standard_runs: list[Run] = []

    def fly(self, trials: Iterable[Trial]) -> list[Run]:
        return list(self._mapper(fly_direct, list(trials)))

    def standard_runs(self) -> list[Run]:
        """One for each of `cases`, flown once however many sections ask."""
        if not self._standard_runs:
            self._standard_runs = self.fly(Trial.of(*case) for case in self.cases)
        return self._standard_runs

    def judge_worst(
        self,
        what: str,
        cases: Sequence[Case],
        values: Iterable[float],
        limit: float,
        note: str = "",
    ) -> None:
        """Every case must be under the limit. Names the worst."""
        numbers = list(values)
        worst = int(np.argmax(numbers))  # which, unlike max(), cannot overlook a NaN
        where = f"worst: {case_name(cases[worst])}"
        self.judge(what, numbers[worst], "<", limit, f"{where}; {note}" if note else where)

    def judge_settled(self, what: str, cases: Sequence[Case], runs: Sequence[Run]) -> None:
        never = [
            case_name(case)
            for case, run in zip(cases, runs, strict=True)
            if run.settle_time(0.1) == math.inf
        ]
        names = ", ".join(never[:6]) + (", ..." if len(never) > 6 else "")
        self.judge(f"{what}: settled to 0.1°", len(runs) - len(never), ">=", len(runs), names)


def case_name(case: Case) -> str:
    return f"{case[0].name} {case[1].name}"


def figures(case: Case, run: Run) -> Figures:
    craft, slew = case
    return Figures(
        floor_time(craft, slew, 1.0),
        floor_time(craft, slew, 0.1),
        run.settle_time(1.0),
        run.settle_time(0.1),
        run.overshoot_deg(slew.axis),
        run.effort,
    )


def geometric_mean(values: Iterable[float]) -> float:
    return float(np.exp(np.mean(np.log(list(values)))))


def mean_ratio_1deg(cases: Sequence[Case], runs: Sequence[Run]) -> float:
    return geometric_mean(figures(*pair).ratio_1deg for pair in zip(cases, runs, strict=True))


def shown(value: float, width: int = 8) -> str:
    return f"{'never':>{width}}" if value == math.inf else f"{value:{width}.2f}"
