"""Makes a trial that goes wrong as small as it can be, and still go wrong in the same way."""

from collections.abc import Iterator

from campaign_suite.judging import judge
from campaign_suite.trials import Trial


def shrink(trial: Trial) -> Trial:
    verdict = judge(trial).verdict
    while smaller := next((t for t in _smaller(trial) if judge(t).verdict == verdict), None):
        trial = smaller
    return trial


def _smaller(trial: Trial) -> Iterator[Trial]:
    scenario = trial.scenario
    if len(trial.steps) > 1:  # the goal is of the last step, so only a failure can survive this
        yield trial._replace(steps=trial.steps[:-1], goal={})
    if trial.fault:
        yield trial._replace(fault=None)
    for key in ("terrain", "attitude", "ut", "command_delay", "quirks", "rates", "switches"):
        if key in scenario:
            yield trial._replace(scenario={k: value for k, value in scenario.items() if k != key})
    if trial.habit != (1, 1):
        yield trial._replace(habit=(1, 1))
