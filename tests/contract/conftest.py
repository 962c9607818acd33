"""The contract tests reach a server only through `connect`, and only with the stock client.

They pace the game with the tick hold, so they mean the same whether or not it runs by itself.
"""

from contextlib import ExitStack

import krpc
import pytest

from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import load_scenario


@pytest.fixture
def connect():
    """Opens one more connection to the server under test. All are closed after the test."""
    with ExitStack() as stack:
        server = stack.enter_context(simulator_thread(load_scenario("orbiter")))
        yield lambda name="contract": stack.enter_context(
            krpc.connect(name, "127.0.0.1", server.rpc_port, server.stream_port)
        )


class Game:
    """A connection, with the vessel level and still in a 100 km orbit of Kerbin."""

    def __init__(self, connection):
        self.connection = connection
        self.krpc = connection.krpc
        self.debug = connection.debug
        self.space_center = connection.space_center
        self.vessel = self.space_center.active_vessel
        self.control = self.vessel.control
        self.kerbin = self.space_center.bodies["Kerbin"]
        self.inertial = self.kerbin.non_rotating_reference_frame
        self.control.sas = False
        self.debug.set_circular_orbit(self.kerbin, 100_000)
        self.hold()
        self.debug.set_pitch_heading_roll(0, 90, 0)

    def hold(self):
        self.krpc.next_tick()

    def run(self, ticks):
        for _ in range(ticks):
            self.krpc.next_tick()

    def body_rates(self):
        spin = self.vessel.angular_velocity(self.inertial)
        return self.space_center.transform_direction(
            spin, self.inertial, self.vessel.reference_frame
        )


@pytest.fixture
def game(connect):
    """Holds the tick."""
    return Game(connect())
