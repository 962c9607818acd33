"""Where a step's planner runs, so that no tick waits for it."""

import contextlib
import pickle
import sys
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from importlib import import_module
from typing import Protocol

from autopilot.processes import start_child, stop_child
from autopilot.state.requests import Job

# About what a plan takes in earnest. It is counted, not timed, so that every rehearsal is the same.
ANSWER_TICKS = 25


class Planner(Protocol):
    def on_tick(self, job: Job | None) -> None: ...


def load_solvers() -> None:
    """SciPy takes a second to import, which `check` must not pay and a plan should not wait for."""
    import_module("scipy.optimize")


class LockstepPlanner:
    """For a game that waits for us: it plans at once, and hands the answer over some ticks on."""

    def __init__(self) -> None:
        self._ticks = 0
        self._answers: dict[int, tuple[Job, tuple[bool, object]]] = {}

    def on_tick(self, job: Job | None) -> None:
        self._ticks += 1
        if job is not None:
            self._answers[self._ticks + ANSWER_TICKS] = job, _attempt(job.work)
        if self._ticks in self._answers:
            _deliver(*self._answers.pop(self._ticks))


class ProcessPlanner:
    """For a game in real time. A thread would share the interpreter's lock with the tick, and on
    Windows it keeps that lock for 15 ms at a time."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "planner")
        self._child = None
        self._is_closed = False
        with contextlib.suppress(OSError):
            self._child = start_child(__name__)

    def on_tick(self, job: Job | None) -> None:
        if job is not None:
            self._thread.submit(lambda: _deliver(job, self._ask(job.work)))

    def close(self) -> None:
        self._is_closed = True
        child, self._child = self._child, None
        self._thread.shutdown(wait=False, cancel_futures=True)
        if child is not None:
            stop_child(child, timeout=0)

    def _ask(self, work: Callable[[], object]) -> tuple[bool, object]:
        child = self._child
        if child is not None and child.stdin and child.stdout:
            with contextlib.suppress(OSError, EOFError, ValueError):
                pickle.dump(work, child.stdin)
                child.stdin.flush()
                succeeded, outcome = pickle.load(child.stdout)
                return succeeded, outcome
        if self._is_closed:  # Python would wait for this thread before it exits
            return False, CancelledError()
        return _attempt(work)  # the child has died; a few late ticks are better than no plan


def main() -> None:
    """The child of a ProcessPlanner."""
    load_solvers()
    import_module("autopilot.steps")
    with contextlib.suppress(EOFError, OSError):
        while True:
            pickle.dump(_attempt(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
            sys.stdout.buffer.flush()


def _attempt(work: Callable[[], object]) -> tuple[bool, object]:
    try:
        return True, work()
    except Exception as error:  # it is raised again in the step that asked
        return False, error


def _deliver(job: Job, attempt: tuple[bool, object]) -> None:
    succeeded, outcome = attempt
    if not succeeded and isinstance(outcome, Exception):
        job.answer.set_exception(outcome)
    else:
        job.answer.set_result(outcome)
