"""The contract tests reach a server only through `connect`, and only with the stock client.

They pace the game with the tick hold, so they mean the same whether or not it runs by itself.
"""

import re
from contextlib import ExitStack

import krpc
import pytest

from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import load_scenario
from tests.sim.serving import IS_NEW_CLIENT

LACKING = re.compile(r'(Service|Procedure) "\w+" not found|does not have the procedure')
SWITCHES = ("sas", "rcs", "gear", "lights", "brakes", "abort")


@pytest.fixture
def connect(pytestconfig):
    """Opens one more connection to the server under test. All are closed after the test."""
    with ExitStack() as stack:
        address = pytestconfig.getoption("game")
        if address is None:
            server = stack.enter_context(simulator_thread(load_scenario("orbiter")))
            address = "127.0.0.1", server.rpc_port, server.stream_port
        yield lambda name="contract": stack.enter_context(krpc.connect(name, *address))


@pytest.fixture(scope="session", autouse=True)
def _reachable(pytestconfig):
    if address := pytestconfig.getoption("game"):
        try:
            with krpc.connect("contract", *address) as connection:
                version = connection.krpc.get_status().version
        except (OSError, krpc.error.ConnectionError) as error:
            pytest.exit(f"Cannot connect to {address[0]}:{address[1]}: {error}", 2)
        if version.startswith(("0.5", "0.6")) == IS_NEW_CLIENT:
            pytest.exit(f"The mod is {version}. Install its client: pip install krpc=={version}", 2)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    try:
        return (yield)
    except krpc.error.RPCError as error:
        if item.config.getoption("game") and LACKING.search(str(error)):
            pytest.skip(f"the mod lacks it: {error}")
        raise


pytest_runtest_setup = pytest_runtest_call


@pytest.fixture
def wording(pytestconfig):
    """A pattern for the simulator's own error text, which a game need not share."""
    return lambda pattern: None if pytestconfig.getoption("game") else pattern


def calm(connection):
    """A game outlives each test. This connection then leaves, and with it any claim on the axes."""
    with connection:
        center = connection.space_center
        control = center.active_vessel.control
        connection.krpc.paused = False
        center.rails_warp_factor = center.physics_warp_factor = 0
        control.throttle = control.pitch = control.yaw = control.roll = 0
        control.remove_nodes()
        for switch in SWITCHES:
            setattr(control, switch, False)
        for group in (0, 9):
            control.set_action_group(group, False)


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
def game(connect, pytestconfig):
    """Holds the tick."""
    if not IS_NEW_CLIENT:
        pytest.skip("needs the tick hold and the Debug service of kRPC 0.7.0")
    is_live = pytestconfig.getoption("game")
    if is_live:
        calm(connect())
    connection = connect()
    try:
        yield Game(connection)
    finally:
        if is_live:
            connection.close()
            calm(connect())
