"""The three mod versions, and the mod's settings."""

import math
import struct
import subprocess
import sys
import time
from importlib import metadata

import krpc
import pytest
from krpc.schema import KRPC_pb2 as Schema

from tests.sim.serving import IS_NEW_CLIENT, ask, call, tick
from tests.support import TIMEOUT

OLD = ("0.5.4", "0.6.0")


def mod(version):
    return {"server": {"version": version}}


class Bare:
    """Stands for an older client, whichever is installed."""

    def __init__(self, bench):
        self.link = bench.greeted(protocol=0)
        self.streams = bench.link(bench.server.stream_port)
        identifier = self.link.greeting.client_identifier
        self.streams.send_message(Schema.ConnectionRequest(type=1, client_identifier=identifier))
        self.streams.receive_message(Schema.ConnectionResponse)
        self.vessel = self("get_ActiveVessel")

    def result(self, name, *values):
        arguments = [{"position": n, "value": value} for n, value in enumerate(values)]
        return ask(self.link, call(name if "." in name else f"SpaceCenter.{name}", *arguments))[0]

    def __call__(self, name, *values):
        result = self.result(name, *values)
        assert not result.HasField("error"), result.error
        return result.value

    def number(self, name, *values):
        value = self(name, *values)
        return struct.unpack("<d" if len(value) == 8 else "<f", value)[0]

    def vector(self, name, *values):
        return doubles(self(name, *values))

    def tick(self, count):
        ask(self.link, *[call("KRPC.NextTick")] * count)


def items(data):
    return list(Schema.List.FromString(data).items)


def doubles(data):
    return [struct.unpack("<d", item)[0] for item in items(data)]


def test_with_none_forced_each_client_gets_its_own(start):
    bench, installed = start(), metadata.version("krpc")
    assert bench.connect().krpc.get_status().version == installed
    for protocol, version in ((1, "0.7.0"), (0, installed if installed in OLD else "0.5.4")):
        (status,) = ask(bench.greeted(protocol), call("KRPC.GetStatus"))
        assert Schema.Status.FromString(status.value).version == version


def test_a_forced_mod_does_not_suit_the_other_clients(start):
    bench = start(**mod("0.6.0" if IS_NEW_CLIENT else "0.7.0"))
    if IS_NEW_CLIENT:
        with pytest.raises(krpc.error.ConnectionError, match="protocol version"):
            bench.connect()
    old = Bare(start(**mod("0.7.0")))
    assert old.result("Vessel_Flight", old.vessel, b"\0").HasField("error")
    assert old.result("KRPC.StartStream", b"\1").HasField("error")
    assert old("get_TargetBody") == b""


@pytest.mark.parametrize(
    ("version", "speed", "served"),
    [
        ("0.5.4", 1, "get_CurrentGameScene"),
        ("0.5.4", None, "get_CurrentGameScene ReleaseTick"),
        ("0.6.0", 1, "get_CurrentGameScene get_GameScene"),
        ("0.7.0", 1, "get_GameScene ReleaseTick SetCircularOrbit"),
    ],
)
def test_members_come_and_go(start, version, speed, served):
    names = [f"KRPC.{name}" for name in ("get_CurrentGameScene", "get_GameScene", "ReleaseTick")]
    calls = [call(name) for name in (*names, "Debug.SetCircularOrbit")]
    results = ask(start(speed, **mod(version)).greeted(0), *calls)
    found = zip(calls, results, strict=True)
    assert [
        c.procedure for c, r in found if "not have" not in r.error.description
    ] == served.split()


@pytest.mark.parametrize("version", OLD)
def test_old_nulls_errors_and_streams(start, version):
    old = Bare(start(**mod(version), quirks={"faults": [{"at": 0.2, "kind": "destroy"}]}))
    assert old("get_TargetBody") == b"\0"
    assert old("Vessel_Flight", old.vessel, b"\0") == old("Vessel_Flight", old.vessel)
    ut = call("SpaceCenter.get_UT").SerializeToString()
    assert old("KRPC.AddStream", ut, b"\0") == old("KRPC.AddStream", ut, b"\0") == b"\x08\x01"
    old.tick(6)
    old("KRPC.StartStream", b"\1")
    old.tick(6)
    (first,) = old.streams.receive_message(Schema.StreamUpdate).results
    assert struct.unpack("<d", first.result.value)[0] == pytest.approx(0.1)
    assert old.result("Vessel_get_Mass", old.vessel).error.name == "ArgumentException"


@pytest.mark.parametrize(("version", "delay"), [("0.5.4", 2), ("0.6.0", 2), ("0.7.0", 1)])
def test_an_old_mod_takes_a_tick_longer(start, version, delay):
    old = Bare(start(**mod(version)))
    control = old("Vessel_get_Control", old.vessel)
    old.tick(1)
    old("Control_set_Pitch", control, struct.pack("<f", 1))
    seen = [old.tick(1) or old.number("Control_get_Pitch", control) for _ in range(3)]
    assert seen.index(1) + 1 == delay


@pytest.mark.parametrize(("version", "is_stale"), [("0.6.0", True), ("0.7.0", False)])
def test_an_old_orbit_handle_reads_the_game_before_a_load(start, version, is_stale):
    faults = [{"at": 1, "kind": "quickload"}]
    old = Bare(start(**mod(version), throttle=1, quirks={"faults": faults}))
    orbit = old("Vessel_get_Orbit", old.vessel)
    old.tick(77)
    fresh = old.number("Orbit_get_Apoapsis", old("Vessel_get_Orbit", old.vessel))
    assert (old.number("Orbit_get_Apoapsis", orbit) > fresh + 1000) == is_stale


def in_flight(bench):
    old = Bare(bench)
    vessel = old.vessel
    old.tick(3)
    body = old("Orbit_get_Body", old("Vessel_get_Orbit", vessel))
    ground = old("CelestialBody_get_ReferenceFrame", body)
    inertial = old("CelestialBody_get_NonRotatingReferenceFrame", body)
    surface = old("Vessel_get_SurfaceReferenceFrame", vessel)
    hybrid = old("ReferenceFrame_static_CreateHybrid", ground, surface, b"\0", b"\0")
    spins = [old.vector("Vessel_AngularVelocity", vessel, f) for f in (surface, inertial)]
    speeds = [math.hypot(*old.vector("Vessel_Velocity", vessel, f)) for f in (hybrid, ground)]
    parts = items(old("Parts_get_All", old("Vessel_get_Parts", vessel)))
    return {
        "attack": old.number("Flight_get_AngleOfAttack", old("Vessel_Flight", vessel)),
        "frame rate": abs(math.hypot(*spins[0]) - math.hypot(*spins[1])),
        "hybrid error": abs(speeds[0] - speeds[1]),
        "fins": doubles(items(old("Vessel_get_AvailableControlSurfaceTorque", vessel))[0]),
        "rcs": doubles(items(old("Vessel_get_AvailableRCSTorque", vessel))[0])[0],
        "never dropped": [old("Part_get_DecoupleStage", part) for part in parts].count(b"\1"),
    }


def test_the_wrong_values_of_0_5_4(start):
    parts = [
        {"part": "Mk1 pod", "id": "pod", "monopropellant": 40},
        {"part": "TD-12", "stage": 0, "stays": True},
        {"part": "FL-T800", "id": "tank"},
        {"part": "AV-R8", "beside": "tank", "symmetry": 4, "height": 0},
        {"part": "RV-105", "beside": "pod", "symmetry": 4, "thrust_limit": 0.5},
    ]
    keys = {
        "vessel": {"parts": parts},
        "orbit": None,
        "flight": {"altitude": 9000, "horizontal_speed": 300, "latitude": 60},
        "attitude": {"pitch": 45},
        "switches": {"rcs": True},
    }
    wrong, right = (in_flight(start(**keys, **mod(version))) for version in OLD)
    assert wrong["attack"] == pytest.approx(math.degrees(math.sin(math.radians(right["attack"]))))
    assert wrong["frame rate"] < 1e-6 < right["frame rate"]
    assert right["hybrid error"] < 1e-6 < 50 < wrong["hybrid error"]
    assert wrong["fins"][0] < 0 < min(right["fins"])
    assert wrong["rcs"] == pytest.approx(2 * right["rcs"]) != 0
    assert wrong["never dropped"] == right["never dropped"] + 5


def test_a_connection_waits_for_the_player(start):
    bench = start(server={"accept_after": "300ms"})
    began = time.monotonic()
    client = bench.connect()
    assert time.monotonic() - began >= 0.3
    tick(client)


@pytest.mark.parametrize(
    ("keys", "reported"),
    [
        ({"one_rpc_per_update": True}, (True, 5000, True, 1000)),
        ({"max_time_per_update": "0.001ms", "receive_wait": "2ms"}, (False, 1, True, 2000)),
        ({"blocking_recv": False}, (False, 5000, False, 1000)),
    ],
)
def test_slow_settings_are_reported_and_cost_a_tick_a_call(start, keys, reported):
    link = start(4, server=keys).greeted()
    status = Schema.Status.FromString(ask(link, call("KRPC.GetStatus"))[0].value)
    budget = status.one_rpc_per_update, status.max_time_per_update
    assert (*budget, status.blocking_recv, status.recv_timeout) == reported
    times = set()
    for _ in range(20):
        times.add(ask(link, call("SpaceCenter.get_UT"))[0].value)
        time.sleep(0.0002)  # well within the usual wait
    assert len(times) >= 15


def test_the_server_imports_neither_krpc_nor_protobuf():
    code = "import sys; sys.modules.update(krpc=None, google=None); import autopilot.sim.child"
    subprocess.run([sys.executable, "-c", code], check=True, timeout=3 * TIMEOUT)


@pytest.mark.parametrize("kind", ["Surface", "Orbital", "SurfaceVelocity"])
def test_the_frames_of_0_5_4_ride_on_a_vessel_at_another_body(start, kind):
    target = {"orbit": {"body": "Mun", "altitude": "30km"}}
    old = Bare(start(target=target, quirks={"packed_ahead": False}, **mod("0.5.4")))
    other = old("get_TargetVessel")
    frame = old(f"Vessel_get_{kind}ReferenceFrame", other)
    assert old.vector("Vessel_Position", other, frame) == pytest.approx([0, 0, 0], abs=1e-6)
