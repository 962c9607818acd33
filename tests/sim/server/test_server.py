"""The server's pacing, and how it treats clients that the stock one would never be."""

import math
import struct
import time

import krpc
import pytest
from krpc.schema import KRPC_pb2 as Schema

from autopilot.sim.protocol import wire
from autopilot.sim.server import channel
from tests.sim.serving import ask, call, needs_new_client
from tests.support import wait_until

pytestmark = needs_new_client


def test_on_demand_time_moves_one_tick_for_each_release_and_a_hold_never_ends(start):
    client = start().connect()
    center = client.space_center
    assert client.add_stream(getattr, center, "ut")() == 0
    client.krpc.release_tick()
    client.krpc.next_tick()
    time.sleep(1.1)  # past the timeout that a hold has in real time
    assert center.ut == 0
    client.krpc.next_tick()
    client.krpc.release_tick()
    time.sleep(0.1)  # five ticks, if it were running
    assert center.ut == 0.04


def test_a_blocking_call_waits_for_the_ticks_of_another_holder(start):
    bench = start()
    pilot, other = bench.connect(), bench.greeted()
    body = Schema.Argument(value=wire.varint(pilot.space_center.bodies["Kerbin"]._object_id))
    altitude = Schema.Argument(position=1, value=struct.pack("<d", 200e3))
    pilot.krpc.hold_tick()
    calls = [call("Debug.SetCircularOrbit", body, altitude), call("SpaceCenter.get_UT")]
    other.send_message(Schema.Request(calls=calls))
    wait_until(lambda: bench.world.vessel.altitude > 150e3)
    for tick in range(8):
        assert pilot.space_center.ut == pytest.approx(0.02 * tick)
        pilot.krpc.next_tick()
    ended = other.receive_message(Schema.Response).results[1].value
    assert struct.unpack("<d", ended)[0] == pytest.approx(0.1)


@pytest.mark.parametrize("speed", [1, 20])
def test_it_keeps_to_the_clock(start, speed):
    began = time.perf_counter()
    world = start(speed).world
    time.sleep(0.5)
    assert 0.25 * speed < world.ut <= (time.perf_counter() - began) * speed + 0.04


def test_a_dawdling_client_pays_a_tick_for_each_call_and_a_prompt_one_does_not(start):
    center = start(1).connect().space_center
    assert len({center.ut for _ in range(40)}) < 35
    dawdled = []
    for _ in range(10):
        time.sleep(0.008)
        dawdled.append(center.ut)
    assert len(set(dawdled)) >= 8  # a descheduled server may wait longer than it means to


def test_lockstep_outruns_the_clock_and_a_lost_hold_leaves_no_burst(start):
    bench = start(1)
    client = bench.connect()
    began = time.perf_counter()
    for _ in range(300):
        client.krpc.next_tick()
    held_at, ticks = time.perf_counter(), bench.world.ticks
    assert held_at - began < 3  # half of real time

    wait_until(lambda: bench.world.ticks > ticks)
    assert time.perf_counter() - held_at > 0.7
    wait_until(lambda: bench.world.ticks > ticks + 15)
    assert time.perf_counter() - held_at > 1.15


def test_a_holder_that_leaves_frees_the_tick(start):
    bench = start()
    holder = bench.connect()
    holder.krpc.hold_tick()
    holder.close()
    wait_until(lambda: bench.world.ticks == 1)
    bench.connect().krpc.hold_tick()


def test_a_stream_rate_thins_the_updates(start):
    client = start().connect()
    ut, seen = client.add_stream(getattr, client.space_center, "ut"), []
    ut()
    ut.rate = 4
    ut.add_callback(seen.append)
    for _ in range(45):
        client.krpc.next_tick()
    wait_until(lambda: len(seen) == 4)
    assert seen == pytest.approx([0, 0.26, 0.52, 0.78])


def test_a_request_runs_its_calls_in_order_with_a_result_or_error_each(start):
    link = start().greeted()
    ut = call("SpaceCenter.get_UT")
    results = ask(link, call("KRPC.HoldTick"), ut, call("No.Such"), call("KRPC.NextTick"), ut)
    assert [struct.unpack("<d", results[n].value)[0] for n in (1, 4)] == [0, 0.02]
    assert [result.HasField("error") for result in results] == [False, False, True, False, False]
    assert "No.Such" in results[2].error.description


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "missing"),
        ([{"is_null": True}], "may not be null"),
        ([{"value": b"\x63"}], "no Vessel with id 99"),
        ([{"value": b"\x80"}], "cut short"),
        ([{"position": 7}], "no argument 7"),
    ],
)
def test_a_bad_argument_is_named(start, arguments, cause):
    (result,) = ask(start().greeted(), call("SpaceCenter.Vessel_get_Mass", *arguments))
    assert result.error.name == "ArgumentException"
    assert cause in result.error.description


def test_values_that_would_wreck_the_physics_are_refused(start):
    client = start().connect()
    vessel = client.space_center.active_vessel
    with pytest.raises(ValueError, match="finite"):
        vessel.control.pitch = math.nan
    with pytest.raises(ValueError, match="at most"):
        client.debug.set_angular_velocity((1e200, 0, 0))
    with pytest.raises(ValueError, match="below the ground"):
        client.debug.set_orbit(vessel.orbit.body, 1000, 0, 0, 0, 0, 0, 0)


@pytest.mark.parametrize("garbage", [b"\xff" * 20, b"\xff\xff\xff\x7f", b"\x03\xff\xff\xff"])
def test_garbage_loses_its_own_connection_only(start, garbage):
    bench = start()
    client, intruder = bench.connect(), bench.raw()
    bench.raw().sendall(b"\x20half a greeting")
    intruder.sendall(garbage)
    wait_until(lambda: intruder.recv(1000) == b"")
    assert client.space_center.ut == 0


def test_swapped_ports_are_explained(start):
    server = start().server
    with pytest.raises(krpc.error.ConnectionError, match="stream port"):
        krpc.connect(None, "127.0.0.1", server.stream_port, server.rpc_port)


def test_a_client_that_never_reads_is_dropped_and_holds_nobody_up(start, monkeypatch):
    monkeypatch.setattr(channel, "LARGEST_BACKLOG", 1 << 18)
    bench = start()
    client, stalled = bench.connect(), bench.raw()
    client.space_center.active_vessel.name = "x" * 100_000
    vessel = {"value": wire.varint(client.space_center.active_vessel._object_id)}
    request = Schema.Request(calls=[call("SpaceCenter.Vessel_get_Name", vessel)])
    stalled.sendall(wire.sized(b""))

    def flood():
        for _ in range(2000):  # 200 MB of replies, far past any socket buffer
            stalled.sendall(wire.sized(request.SerializeToString()))
            assert client.space_center.ut == 0

    with pytest.raises(ConnectionError):
        flood()
    assert client.space_center.ut == 0
