"""Calls that would hold up the steering, made on a second connection by a thread of its own."""

import queue
import threading
from collections import deque
from collections.abc import Callable

from autopilot.errors import as_refusal
from autopilot.ksp.craft.survey import CraftSurvey
from autopilot.ksp.pacing import MULTI_TICK_TIMEOUT
from autopilot.ksp.queries import answer
from autopilot.ksp.rpc.connection import Connection
from autopilot.state.requests import Reply, Request


def stage_on(connection: Connection) -> None:
    """Blocks for half a second of game time."""
    with connection.calls("staging", MULTI_TICK_TIMEOUT):
        connection.client.space_center.active_vessel.control.activate_next_stage()


class SideConnection:
    def __init__(self, connection: Connection) -> None:
        self.reply: Reply | None = None
        self.connection = connection
        self.is_surveying = False
        self._failures: deque[Exception] = deque()
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        threading.Thread(target=self._work, name="kRPC side connection", daemon=True).start()

    def stage(self) -> None:
        self._jobs.put(lambda: stage_on(self.connection))

    def ask(self, request: Request) -> None:
        def job() -> None:
            self.reply = Reply(request, answer(self.connection, request))

        self._jobs.put(job)

    def survey(self, survey: CraftSurvey) -> None:
        def job() -> None:
            try:
                survey.update()
            finally:
                self.is_surveying = False

        self.is_surveying = True
        self._jobs.put(job)

    def check(self) -> None:
        """Raises what a call ran into, once, since a rescue needs this connection too."""
        if self._failures:
            raise self._failures.popleft()

    def close(self) -> None:
        self._jobs.put(None)
        self.connection.close()

    def _work(self) -> None:
        while (job := self._jobs.get()) is not None:
            try:
                with as_refusal:
                    job()
            except Exception as error:
                self._failures.append(error)
