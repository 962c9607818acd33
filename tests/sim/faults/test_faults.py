"""Each injected fault, as a stock client meets it."""

import math
import socket
import time

import krpc
import pytest

from autopilot.files.errors import FileError
from autopilot.sim.scenario import load_scenario
from autopilot.sim.world import World
from tests.sim.rockets import IN_ORBIT, UPPER_STAGE, rocket
from tests.sim.serving import request, tick, with_keys
from tests.support import TIMEOUT, wait_until


def faulty(kind, at=0.1, **keys):
    return {"quirks": {"faults": [{"at": at, "kind": kind, **keys}]}}


def burning(bench):
    client = bench.connect()
    vessel = client.space_center.active_vessel
    control = vessel.control
    control.throttle, control.pitch = 1, 0.5
    return client, vessel, control


@pytest.mark.parametrize("speed", [None, 1])
def test_a_dropped_link_refuses_for_a_while_and_the_engine_burns_on(start, speed):
    bench = start(speed, **faulty("drop_link", 0.3, duration=0.3))
    client, _, _ = burning(bench)
    watcher = bench.greeted()
    if speed is None:
        client._rpc_connection.send_message(request(*["KRPC.NextTick"] * 16))
    assert watcher._socket.recv(1) == b""
    began = time.monotonic()
    with pytest.raises(ConnectionRefusedError):
        bench.raw()
    wait_until(bench.is_listening)
    assert time.monotonic() - began > 0.15
    assert bench.world.ut >= 0.55
    assert (bench.world.vessel.controls.axes["pitch"], bench.world.is_left_safe) == (0, False)
    bench.connect().space_center.active_vessel.control.throttle = 0
    assert bench.world.is_left_safe


@pytest.mark.parametrize("speed", [None, 1])
def test_silence_answers_and_greets_nobody_until_it_is_over(start, speed):
    bench = start(speed, **faulty("silence", 0.2, duration=0.4))
    link = bench.greeted()
    if speed is None:
        link.send_message(request(*["KRPC.NextTick"] * 11))
    wait_until(lambda: bench.world.faults.started)
    link.send_message(request("SpaceCenter.get_UT"))
    late = bench.raw()
    late.sendall(b"\0")
    for each in (link._socket, late):
        each.settimeout(0.05)
        with pytest.raises(socket.timeout):
            each.recv(1)
    for each in (link._socket, late):
        each.settimeout(TIMEOUT)
        assert each.recv(1)


def test_a_destroyed_vessel_raises_and_leaves_no_throttle(start):
    bench = start(**faulty("destroy"))
    client, _, control = burning(bench)
    tick(client, 6)
    with pytest.raises((RuntimeError, ValueError), match="no longer exists"):
        control.throttle = 0
    assert bench.world.is_left_safe


def test_after_a_switch_inputs_stay_with_the_old_vessel(start):
    bench = start(**faulty("switch_vessel"))
    client, vessel, control = burning(bench)
    tick(client, 10)
    other = client.space_center.active_vessel
    assert other != vessel
    assert (other.control.throttle, control.throttle) == (0, 1)
    assert math.hypot(*other.position(vessel.reference_frame)) == pytest.approx(200, abs=1)
    for act in (control.activate_next_stage, lambda: control.add_node(100)):
        with pytest.raises(RuntimeError, match="not the active"):
            act()
    client.space_center.rails_warp_factor = 0
    assert not bench.world.is_left_safe
    control.throttle = 0
    assert bench.world.is_left_safe


def test_no_charge_stops_the_wheels_and_empties_the_batteries(start):
    keys = {"pad": None, "orbit": {"altitude": 2e5}, **faulty("no_charge", 0, duration=0.2)}
    bench = start(base="two-stage", **keys)
    client, vessel, _ = burning(bench)
    tick(client, 10)
    assert vessel.resources.amount("ElectricCharge") == 0
    assert bench.world.vessel.rotation.rates == (0, 0, 0)


def test_without_control_nothing_acts_until_it_returns(start):
    client, vessel, control = burning(start(**faulty("no_control", duration=0.2)))
    tick(client, 6)
    control.throttle = 0
    tick(client, 8)
    assert control.state.name == "none"
    assert vessel.thrust > 0
    tick(client, 6)
    assert (control.state.name, vessel.thrust) == ("full", 0)


def test_at_the_space_center_flight_procedures_raise(start):
    bench = start(**faulty("scene_change"))
    client, vessel, control = burning(bench)
    tick(client, 6)
    center = client.space_center
    for read in (lambda: control.throttle, lambda: vessel.mass, lambda: center.warp_rate):
        with pytest.raises(krpc.error.RPCError, match="game scene 'SpaceCenter'"):
            read()
    assert vessel.orbit.apoapsis > center.ut > 0
    assert bench.world.is_left_safe


@pytest.mark.parametrize(
    "reading", ["rotation", "angular_velocity", "position", "velocity", "moment_of_inertia"]
)
def test_one_reading_is_nan_for_a_while(start, reading):
    client, vessel, _ = burning(start(**faulty("nan", 0, reading=reading, duration=0.1)))

    def read():
        member = getattr(vessel, reading)
        return member(vessel.orbit.body.reference_frame) if callable(member) else member

    assert all(map(math.isnan, read()))
    assert vessel.mass > 0
    tick(client, 6)
    assert all(map(math.isfinite, read()))


def test_torque_reads_throw_or_are_nan_for_a_while(start):
    faults = [
        {"at": 0, "kind": "torque_error", "duration": 0.1},
        {"at": 0.1, "kind": "nan", "reading": "available_torque", "duration": 0.1},
        {"at": 0.1, "kind": "nan", "reading": "mass"},
    ]
    client, vessel, _ = burning(start(quirks={"faults": faults}))
    with pytest.raises(krpc.error.RPCError, match="Object reference"):
        _ = vessel.available_reaction_wheel_torque
    tick(client, 6)
    assert math.isnan(vessel.available_torque[1][2])
    tick(client, 5)
    assert vessel.available_torque[0][0] > 0
    assert math.isnan(vessel.mass)


def test_a_quickload_as_the_client_meets_it(start):
    bench = start(throttle=0.25, **faulty("quickload", 1, duration=0.2))
    client, vessel, control = burning(bench)
    mass, node = vessel.mass, control.add_node(500, 10)
    tick(client, 51)
    assert client.space_center.ut == 0
    with pytest.raises((RuntimeError, ValueError), match="being loaded"):
        _ = vessel.mass
    tick(client, 26)
    assert vessel.mass == 3 * 1000  # until it has loaded, each of its parts reads a tonne
    assert (control.throttle, control.pitch, control.nodes) == (0.25, 0, [])
    with pytest.raises((RuntimeError, ValueError), match="no longer exists"):
        _ = node.ut
    tick(client, 10)
    assert vessel.mass == pytest.approx(mass, rel=0.01)


def test_a_quickload_goes_back_a_minute_and_the_flight_repeats():
    world = World(with_keys("boosters", throttle=1, **faulty("quickload", 62)))
    world.activate_next_stage()
    world.activate_next_stage()
    seen = {}
    while not world.faults.loads:
        assert world.ut < 63
        vessel = world.vessel
        seen[round(world.ut, 2)] = vessel.position, vessel.mass, vessel.current_stage
        if round(world.ut, 2) == 30:
            world.activate_next_stage()
        world.step()
    assert world.ut == pytest.approx(2)
    assert seen[31][2] < seen[2][2]
    for _ in range(100):
        world.step()
    assert (vessel.position, vessel.mass, vessel.current_stage) == seen[4]


def test_staging_can_leave_the_handle_with_the_debris(start):
    keys = {"pad": None, "orbit": {"altitude": 2e5}, **faulty("stage_switches_vessel", 0)}
    bench = start(base="two-stage", **keys)
    client, vessel, control = burning(bench)
    assert control.activate_next_stage() == []  # an ignition, which drops nothing
    (new,) = control.activate_next_stage()
    assert client.space_center.active_vessel == new != vessel
    assert (new.control.throttle, new.control.pitch) == (1, 0)
    assert (vessel.name, vessel.parts.root.vessel) == (f"{new.name} Debris", vessel)
    assert vessel.flight().mean_altitude == pytest.approx(2e5, rel=0.01)
    control.throttle = 0
    assert not bench.world.is_left_safe
    with pytest.raises(RuntimeError, match="not the active"):
        control.activate_next_stage()
    new.control.throttle = 0
    assert bench.world.is_left_safe


def test_the_vessel_that_flies_on_after_such_a_switch_can_still_lose_parts():
    parts = [*UPPER_STAGE, {"part": "TD-12", "stage": 1}, "FL-T100"]
    world = World(rocket(parts, **IN_ORBIT, **faulty("stage_switches_vessel", 0)))
    world.fire_stage()
    flown, (debris,) = world.vessel, world.bystanders
    flown.failing[flown.engines[0].part] = "overheated"
    world.step()
    assert not flown.engines
    shared = [
        name
        for name, value in vars(flown).items()
        if value is getattr(debris, name)
        and not isinstance(value, tuple | str | float | int | None)
    ]
    assert shared == ["ground", "grounds"]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("kind: nan", "needs a 'reading'"),
        ("kind: destroy, duration: 3", "takes no 'duration'"),
        ("kind: silence, reading: mass", "only 'nan'"),
        ("kind: quikload", "quickload"),
    ],
)
def test_a_wrong_fault_is_explained(tmp_path, fault, cause):
    path = tmp_path / "faulty.yaml"
    path.write_text(f"vessel: {{parts: [Mk1 pod]}}\nquirks: {{faults: [{{at: 1, {fault}}}]}}")
    with pytest.raises(FileError, match=cause):
        load_scenario(str(path))
