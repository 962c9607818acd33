"""`point` from awkward and random starts, judged by the simulator's true state."""

import numpy as np
import pytest

from autopilot.control import pointing
from autopilot.flight.direct_link import DirectLink
from tests.support import axes, degrees_between, fly_direct, navball_error, orbiter


def assert_points(start, target, delay, rates=(0, 0, 0), vessel=None):
    scenario = orbiter(
        vessel,
        attitude=dict(zip(("heading", "pitch", "roll"), start, strict=True)),
        rates=axes(*rates),
        command_delay=delay,
    )
    point = {"point": dict(zip(("heading", "pitch", "roll"), target, strict=False))}
    outcome, trace, world = fly_direct(scenario, point, {"wait": 2})
    assert outcome.status == "completed"
    assert navball_error(world, *target) < 0.05
    at_the_end_of_point = next(tick for tick in trace.ticks if tick.step_index == 1)
    assert np.degrees(at_the_end_of_point.steering.pointing.off_axis) < 0.5
    assert np.abs([tick.command[:3] for tick in trace.ticks[-50:]]).max() < 0.01


@pytest.mark.parametrize("delay", [1, 2])
@pytest.mark.parametrize(
    ("start", "target", "rates"),
    [
        pytest.param((359, 0, 0), (1, 0, 0), (0, 0, 0), id="across north"),
        pytest.param((90, 70, 0), (270, 70, 180), (0, 0, 0), id="through the vertical"),
        pytest.param((90, 0, 0), (0, 90, 30), (0, 0, 0), id="to the vertical"),
        pytest.param((90, 90, 90), (90, 80, 0), (0, 0, 0), id="from the vertical"),
        pytest.param((0, -90, 0), (0, 90), (0, 0, 0), id="nadir to zenith"),
        pytest.param((0, 0, 0), (180, 0), (0, 0, 0), id="astern"),
        pytest.param((0, 0, 0), (180, 0, 0), (0, 0, 0), id="astern, level"),
        pytest.param((90, 0, 0), (270, 0, 180), (0, 0, 0), id="astern, upside down"),
        pytest.param((90, 0, 180), (90, 0, 0), (0, 0, 0), id="upside down"),
        pytest.param((10, 20, 30), (200, -25, 60), (90, -150, 60), id="tumble"),
        pytest.param((10, 20, 30), (200, -25), (-60, 300, 100), id="tumble, roll free"),
    ],
)
def test_awkward_starts(start, target, rates, delay):
    assert_points(start, target, delay, rates)


@pytest.mark.parametrize("seed", range(24))
def test_any_craft_from_any_start(seed):
    random = np.random.default_rng(seed)
    start, target = random.uniform((0, -90, -180), (360, 90, 180), (2, 3)).tolist()
    inertia = random.uniform(1000, 2000, 3)
    torque = inertia * 10 ** random.uniform(-0.7, 1.3, 3)
    vessel = {"inertia": axes(*inertia.tolist()), "wheel_torque": axes(*torque.tolist())}
    rates = random.uniform(-40, 40, 3).tolist()
    assert_points(start, target[: 2 + seed % 2], 1 + seed // 2 % 2, rates, vessel)


def test_across_north_goes_the_short_way():
    start = orbiter(attitude={"heading": 359, "pitch": 0, "roll": 0})
    _, trace, _ = fly_direct(start, {"point": {"heading": 1, "pitch": 0}})
    assert min(np.cos(tick.telemetry.heading) for tick in trace.ticks) > np.cos(np.radians(1.1))


@pytest.mark.parametrize("axis", ["pitch", "yaw", "roll"])
def test_a_turn_with_a_flipped_input_never_passes_for_done(axis):
    class Miswired(DirectLink):
        def send(self, command):
            super().send(command._replace(**{axis: -getattr(command, axis)}))

    point = {"point": {"heading": 120, "pitch": 30, "roll": 40, "timeout": 15}}
    outcome, _, _ = fly_direct(None, point, link=Miswired(orbiter()))
    assert outcome.status == "failed"


def test_every_tick_steers_by_the_navball_transform(monkeypatch):
    """Spoil T's heading by ten degrees, and the vessel must end ten degrees off."""
    sound = pointing.navball_rows
    monkeypatch.setattr(pointing, "navball_rows", lambda h, p, r: sound(h + np.radians(10), p, r))
    _, _, world = fly_direct(orbiter(), {"point": {"heading": 120, "pitch": 0}})
    assert navball_error(world, 110, 0) < 0.1


def expected_direction(name, position, velocity):
    """In the game's left-handed frame, where the normal lies along v × r."""
    normal = np.cross(velocity, position)
    over_ground = velocity - np.cross((0, -2 * np.pi / 21549.425183, 0), position)
    outward = position - velocity * np.dot(position, velocity) / np.dot(velocity, velocity)
    return {
        "prograde": velocity,
        "retrograde": -velocity,
        "normal": normal,
        "antinormal": -normal,
        "radial_out": outward,
        "radial_in": -outward,
        "surface_prograde": over_ground,
        "surface_retrograde": -over_ground,
        "up": position,
    }[name]


@pytest.mark.parametrize(
    "name",
    [
        *("prograde", "retrograde", "normal", "antinormal", "radial_out", "radial_in"),
        *("surface_prograde", "surface_retrograde", "up"),
    ],
)
def test_named_targets_on_a_tilted_oval_orbit(name):
    orbit = {"periapsis": 100e3, "apoapsis": 900e3, "inclination": 60, "mean_anomaly": 40}
    _, _, world = fly_direct(orbiter(orbit=orbit), {"point": name})
    vessel = world.vessel
    expected = expected_direction(name, np.array(vessel.position), np.array(vessel.velocity))
    assert degrees_between(vessel.nose, expected) < 0.1


@pytest.mark.parametrize(("name", "heading", "pitch"), [("retrograde", 270, 0), ("up", 90, 90)])
def test_a_named_target_takes_a_navball_roll(name, heading, pitch):
    _, _, world = fly_direct(orbiter(), {"point": {"toward": name, "roll": 35}})
    assert navball_error(world, heading, pitch, 35) < 0.1


def test_current_returns_to_where_the_step_began():
    link = DirectLink(orbiter(rates=axes(10, 20, -10)))
    nose = link.world.vessel.nose
    fly_direct(None, {"point": "current"}, link=link)
    assert degrees_between(link.world.vessel.nose, nose) < 0.1


def test_without_a_roll_the_roll_is_left_as_it_was():
    start = orbiter(attitude={"heading": 90, "pitch": 0, "roll": 70})
    _, _, world = fly_direct(start, {"point": {"heading": 90, "pitch": 40}})
    assert navball_error(world, 90, 40, 70) < 1
