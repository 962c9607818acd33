import math
import os
import threading
import time
from concurrent.futures import CancelledError, Future
from contextlib import closing
from functools import partial

import pytest

from autopilot.flight.planners import LockstepPlanner, ProcessPlanner
from autopilot.state.requests import Job
from tests.support import TIMEOUT


def answer_of(planner, work):
    job = Job(work, Future())
    planner.on_tick(job)
    return job.answer


def test_in_lockstep_an_answer_takes_the_same_ticks_however_long_it_took():
    for work in (float, partial(time.sleep, 0.05)):
        planner = LockstepPlanner()
        answer = answer_of(planner, work)
        for _ in range(25):  # as docs/architecture.md says
            assert not answer.done()
            planner.on_tick(None)
        assert answer.done()


def test_in_real_time_a_plan_is_made_in_another_process_which_also_passes_on_its_errors():
    with closing(ProcessPlanner()) as planner:
        assert answer_of(planner, os.getpid).result(60) != os.getpid()
        with pytest.raises(ValueError, match=r"domain|nonnegative"):
            answer_of(planner, partial(math.sqrt, -1)).result(60)


def test_a_plan_is_still_made_when_that_process_has_died():
    with closing(ProcessPlanner()) as planner:
        planner._child.kill()
        assert answer_of(planner, os.getpid).result(60) == os.getpid()


def test_the_tick_does_not_wait_for_a_plan_nor_does_the_end_of_the_flight():
    with closing(ProcessPlanner()) as planner:
        child = planner._child
        assert not answer_of(planner, partial(time.sleep, 1)).done()
    assert child.poll() is not None


class SlowPlan:
    """Sleeps in the child, and tells when it is sent there. In this process it ends at once."""

    def __init__(self):
        self.sent = threading.Event()

    def __reduce__(self):
        self.sent.set()
        return partial, (time.sleep, 60)

    def __call__(self):
        return "begun again"


def test_a_plan_that_the_end_of_the_flight_cuts_short_is_not_begun_again():
    with closing(ProcessPlanner()) as planner:
        answer = answer_of(planner, plan := SlowPlan())
        assert plan.sent.wait(TIMEOUT)
    assert isinstance(answer.exception(TIMEOUT), CancelledError)
