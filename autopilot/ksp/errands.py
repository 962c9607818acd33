"""Calls that would hold up the steering, made on a second connection by a thread of its own."""

import queue
import threading
from collections.abc import Callable

from autopilot.ksp.connection import Connection
from autopilot.ksp.decoding import swap_handedness
from autopilot.records import Node, ReadNode, Reply, Request

# Staging blocks for half a second of game time, which a pause can stretch; the flight's own
# limits end a pause first.
STAGING_TIMEOUT = 4000.0


class Errands:
    def __init__(self, connection: Connection) -> None:
        self.reply: Reply | None = None
        self._connection = connection
        self._failure: Exception | None = None
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        threading.Thread(target=self._work, name="kRPC errands", daemon=True).start()

    def stage(self) -> None:
        self._jobs.put(self._stage)

    def ask(self, request: Request) -> None:
        def job() -> None:
            self.reply = Reply(request, answer(self._connection, request))

        self._jobs.put(job)

    def check(self) -> None:
        """Raises what an errand ran into."""
        if self._failure is not None:
            raise self._failure

    def close(self) -> None:
        self._jobs.put(None)
        self._connection.close()

    def _stage(self) -> None:
        with self._connection.calls("staging", STAGING_TIMEOUT):
            self._connection.client.space_center.active_vessel.control.activate_next_stage()

    def _work(self) -> None:
        while (job := self._jobs.get()) is not None:
            try:
                job()
            except Exception as error:
                self._failure = error
                return


def answer(connection: Connection, request: Request) -> object:
    with connection.calls("access to maneuver nodes"):
        vessel = connection.client.space_center.active_vessel
        nodes = vessel.control.nodes
        if not nodes:
            return None
        if isinstance(request, ReadNode):
            frame = vessel.orbit.body.non_rotating_reference_frame
            return Node(nodes[0].ut, swap_handedness(nodes[0].remaining_burn_vector(frame)))
        nodes[0].remove()
        return None
