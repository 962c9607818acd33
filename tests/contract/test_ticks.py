"""The tick hold, streams and errors."""

import queue

import pytest

UPDATE_TIMEOUT = 5  # seconds for the client's stream thread to run, on a busy machine


def test_a_hold_freezes_time_and_next_tick_takes_the_very_next(game):
    start = game.space_center.ut
    for tick in range(20):
        readings = [game.space_center.ut for _ in range(2)]
        assert readings == pytest.approx([start + 0.02 * tick] * 2, abs=1e-6)
        game.krpc.next_tick()


def test_there_is_one_holder(game, connect):
    with pytest.raises(RuntimeError):
        game.krpc.hold_tick()
    with pytest.raises(RuntimeError):
        connect().krpc.hold_tick()


def test_a_blocking_call_ends_the_hold(game):
    start = game.space_center.ut
    game.debug.set_circular_orbit(game.kerbin, 200_000)
    assert game.space_center.ut > start
    game.krpc.hold_tick()  # would raise if the first hold were still on


def test_a_tick_is_streamed_when_it_is_released(game):
    game.krpc.release_tick()
    pitch = game.connection.add_stream(getattr, game.vessel.flight(), "pitch")
    ut = game.connection.add_stream(getattr, game.space_center, "ut")
    snapshots = queue.Queue()
    ut(), pitch()
    game.connection.add_stream_update_callback(lambda: snapshots.put((ut(), pitch())))
    game.run(2)

    held = game.space_center.ut
    game.debug.set_pitch_heading_roll(40, 90, 0)
    game.debug.set_pitch_heading_roll(20, 90, 0)
    game.run(1)
    while (snapshot := snapshots.get(timeout=UPDATE_TIMEOUT))[0] < held:
        assert abs(snapshot[1]) < 1
    assert snapshot == (held, pytest.approx(20))
    with pytest.raises(queue.Empty):  # the tick now held is not sent
        snapshots.get(timeout=0.05)


def test_a_stream_sends_its_first_value_and_then_only_changes(game):
    game.krpc.release_tick()
    lights = game.connection.add_stream(getattr, game.control, "lights")
    assert lights() is False
    sent = queue.Queue()
    lights.add_callback(sent.put)
    assert sent.get(timeout=UPDATE_TIMEOUT) is False

    game.run(10)
    game.control.lights = True
    game.run(10)
    game.control.lights = False
    game.run(1)
    assert [sent.get(timeout=UPDATE_TIMEOUT) for _ in range(2)] == [True, False]


def test_an_error_ends_a_stream(game):
    game.krpc.release_tick()
    vessel = game.vessel
    stream = game.connection.add_stream(vessel.direction, vessel.surface_velocity_reference_frame)
    endings = queue.Queue()
    stream.add_end_callback(endings.put)
    game.debug.set_landed(game.kerbin, 0, 0)
    assert isinstance(endings.get(timeout=UPDATE_TIMEOUT), RuntimeError)


def test_a_pause_stops_time_but_not_calls(game):
    game.krpc.paused = True
    start = game.space_center.ut
    game.run(3)
    assert game.krpc.paused
    assert game.space_center.ut == start
    game.krpc.paused = False
    game.run(1)
    assert game.space_center.ut > start


def test_objects_are_shared_and_clients_are_not(game, connect):
    other = connect("other")
    assert other.space_center.active_vessel._object_id == game.vessel._object_id
    assert game.vessel.orbit.body == game.kerbin
    assert other.krpc.get_client_name() == "other"
    assert len(other.krpc.get_client_id()) == 16
    assert other.krpc.get_client_id() != game.krpc.get_client_id()
    assert other.krpc.get_status().version.startswith("0.7.")
    assert other.krpc.game_scene.name == "flight"


@pytest.mark.parametrize(("factor", "tick"), [(1, 0.04), (3, 0.08), (9, 0.08), (-1, 0.02)])
def test_physics_warp_lengthens_the_tick(game, factor, tick):
    center = game.space_center
    center.physics_warp_factor = factor
    game.run(60)  # the game ramps its rate
    start = center.ut
    game.run(1)
    assert center.ut - start == pytest.approx(tick)
    rate = round(tick / 0.02)
    assert center.warp_rate == rate
    assert center.physics_warp_factor == center.warp_factor == rate - 1
    assert center.warp_mode.name == ("physics" if rate > 1 else "none")
    assert center.rails_warp_factor == 0
