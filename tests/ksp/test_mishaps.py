"""What the link does when the game refuses, pauses, or changes under it."""

import contextlib
import threading

import pytest

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError, UnsafeError, VesselGoneError
from autopilot.flight.loop import fly
from autopilot.ksp import handback
from autopilot.ksp.link import open_link
from autopilot.ksp.rpc import connection
from autopilot.mission.tasks import Orders
from autopilot.sim.celestial.conic import conic
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.errors import CallError
from autopilot.sim.physics import merging
from autopilot.sim.scenario.faults import FaultKeys
from autopilot.sim.server import client
from autopilot.sim.services.vessel import docking_port
from autopilot.state import Command, Needs, Setpoint
from autopilot.state.requests import ReadFeet, Undock
from autopilot.steps.base import Task
from tests.sim.rockets import IN_ORBIT, UPPER_STAGE, bundled, rocket
from tests.steps.test_docking import joined
from tests.support import endpoint_of, next_telemetry

CRAFT = Needs(craft=True)


@pytest.fixture
def before_call(monkeypatch):
    """By procedure, a function that the server runs first."""
    hooks, look_up = {}, client.look_up

    def hooked(table, call, version):
        hooks.get(call.procedure, lambda: None)()
        return look_up(table, call, version)

    monkeypatch.setattr(client, "look_up", hooked)
    return hooks


def refuse():
    raise CallError("not now")


def read_until(link, condition):
    assert any(condition(next_telemetry(link)) for _ in range(200))


def test_a_stage_that_has_fired_is_not_fired_again_when_its_number_comes_back():
    with (
        simulator_thread(bundled("two-stage", pad=None, **IN_ORBIT)) as server,
        contextlib.closing(open_link(endpoint_of(server), True, CRAFT)) as link,
    ):
        first, craft = next_telemetry(link).stage, server.world.vessel.craft
        link.send(Command(stage=True))
        read_until(link, lambda now: now.time > 2)
        craft.current_stage = first
        link._line.connection.close()
        read_until(link, lambda now: now.time > 4)
        assert craft.current_stage == first


def test_a_link_that_only_reads_writes_nothing_after_a_reconnect(before_call):
    written = []
    before_call["Control_set_Pitch"] = lambda: written.append("pitch")
    with (
        simulator_thread(rocket(UPPER_STAGE, **IN_ORBIT)) as server,
        contextlib.closing(open_link(endpoint_of(server), True, CRAFT)) as link,
    ):
        next_telemetry(link)
        link._line.connection.close()
        next_telemetry(link)
    assert not written


@pytest.mark.parametrize(
    ("procedure", "setpoint", "speed"),
    [
        ("Control_set_Gear", Setpoint(switches=(("gear", True),)), None),
        ("Vessel_BoundingBox", Setpoint(request=ReadFeet()), None),
        ("Vessel_BoundingBox", Setpoint(request=ReadFeet()), 10),
    ],
    ids=["a switch", "a request", "a request on the side connection"],
)
def test_a_vessel_in_danger_is_rescued_after_a_refusal(before_call, procedure, setpoint, speed):
    def step(now):
        now = yield setpoint
        while now.time < 60:
            now = yield Setpoint()

    before_call[procedure] = refuse
    start = {"flight": {"altitude": "80km", "horizontal_speed": 2040}, "attitude": {"heading": 90}}
    with simulator_thread(rocket(UPPER_STAGE, stages_fired=1, **start), speed) as server:
        link = open_link(endpoint_of(server), speed is None, CRAFT)
        steps = [Task("custom", "ask", step, CRAFT)]
        outcome = fly(steps, AttitudeSettings(), link, orders=Orders(rescues=True))
        vessel = server.world.vessel
        orbit = conic(vessel.body.mu, vessel.position, vessel.velocity)
    assert orbit.periapsis > 670e3, outcome.reason
    assert outcome.status == "failed"
    assert outcome.reason.endswith("not now; rescued: it orbits Kerbin")


def test_the_throttle_that_went_with_a_refused_switch_is_closed_again(before_call):
    before_call["Control_set_Gear"] = refuse
    with (
        simulator_thread(rocket(UPPER_STAGE, **IN_ORBIT)) as server,
        contextlib.closing(open_link(endpoint_of(server), True)) as link,
    ):
        link.send(Command(throttle=0.0))
        with pytest.raises(MissionError, match="not now"):
            link.send(Command(throttle=1.0, switches=(("gear", True),)))
        link.send(Command(throttle=0.0))
        assert server.world.vessel.controls.throttle == 0


@pytest.mark.parametrize("fault", ["switch_vessel", "no_control"])
def test_thrusters_steer_again_however_the_flight_ends(fault, monkeypatch):
    monkeypatch.setattr(handback, "SETTLE_TICKS", 5)
    with simulator_thread(joined()) as server:
        blocks = [part for part in server.world.vessel.craft.parts if part.keys.kind == "rcs"]
        link = open_link(endpoint_of(server), True)
        link.send(Command(throttle=1.0, switches=(("rcs_turns", False),)))
        read_until(link, lambda now: now.throttle)
        assert not blocks[0].switched["pitch"]
        server.world.faults.start_now(FaultKeys(at=0, kind=fault))
        with contextlib.suppress(VesselGoneError):  # the streams may show the switch at once
            link.read()
        with pytest.raises(UnsafeError) if fault == "no_control" else contextlib.nullcontext():
            link.release_control()
    assert all(all(block.switched.values()) for block in blocks)


def test_halves_that_stay_joined_are_not_said_to_have_parted(monkeypatch):
    monkeypatch.setattr(merging, "undock", lambda world, port: world.vessel)
    with (
        simulator_thread(joined()) as server,
        contextlib.closing(open_link(endpoint_of(server), True, CRAFT)) as link,
        pytest.raises(MissionError, match="still one vessel"),
    ):
        link.send(Command(request=Undock(0)))


@pytest.mark.parametrize(
    ("procedure", "setpoint"),
    [
        ("DockingPort_Undock", Setpoint(throttle=0.1, request=Undock(0))),
        ("Control_ActivateNextStage", Setpoint(throttle=0.1, stage=True)),
    ],
)
def test_ctrl_c_ends_a_call_that_waits_for_a_paused_game(
    before_call, monkeypatch, procedure, setpoint
):
    def step(now):
        yield setpoint
        while True:
            yield Setpoint()

    def pause():
        world.set_paused(True)
        stop.set()

    monkeypatch.setattr(connection, "STOP_GRACE", 0.1)
    monkeypatch.setattr(docking_port, "_UNDOCKING_TICKS", 300)  # these pass even in a pause
    world, stop, before_call[procedure] = joined(), threading.Event(), pause
    with simulator_thread(world, speed=1) as server:
        link = open_link(endpoint_of(server), interrupted=stop.is_set)
        unpause = threading.Timer(5, world.set_paused, [False])
        unpause.start()
        outcome = fly([Task("custom", "part", step)], AttitudeSettings(), link, [], stop.is_set)
        unpause.cancel()
        assert (outcome.status, world.paused) == ("interrupted", True)
        assert world.vessel.controls.throttle == 0
