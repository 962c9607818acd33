"""The mod's AutoPilot and SAS's modes, through whichever stock client is installed."""

import math
from importlib import metadata

import numpy as np
import pytest

from tests.sim.rockets import run
from tests.sim.serving import tick
from tests.support import degrees_between, wait_until

VERSION = metadata.version("krpc")


def engage(pilot):
    if VERSION == "0.5.4":
        pilot.engage()
    else:
        pilot.engaged = True


@pytest.mark.parametrize("point", ["forward", "belly"])
@pytest.mark.parametrize(("pitch", "heading", "roll"), [(30, 200, 60), (-50, 270, -120)])
def test_it_turns_to_a_pitch_a_heading_and_a_roll(start, point, pitch, heading, roll):
    bench = start(quirks={"control_point": point}, switches={"sas": True})
    vessel = bench.connect().space_center.active_vessel
    pilot, flight = vessel.auto_pilot, vessel.flight()
    pilot.target_pitch_and_heading(pitch, heading)
    pilot.target_roll = roll
    engage(pilot)
    pilot.wait()
    assert pilot.error < 1
    run(bench.world, 10)
    assert (flight.pitch, flight.heading, flight.roll) == pytest.approx(
        (pitch, heading, roll), abs=0.05
    )
    assert max(pilot.pitch_error, pilot.heading_error, pilot.roll_error) < 0.05
    assert not vessel.control.sas


def test_it_steers_a_rocket_up_through_the_air(start):
    bench = start(base="two-stage")
    vessel = bench.connect().space_center.active_vessel
    pilot = vessel.auto_pilot
    pilot.target_pitch_and_heading(90, 90)
    engage(pilot)
    vessel.control.throttle = 1
    vessel.control.activate_next_stage()
    for second in range(50):
        pilot.target_pitch = min(90, 100 - second)
        run(bench.world, 1)
    flown = bench.world.vessel
    assert flown.altitude > 5000
    assert degrees_between(flown.nose, flown.position) == pytest.approx(39, abs=3)


def test_its_errors_are_by_the_horizon_whatever_the_roll(start):
    pilot = (
        start(attitude={"heading": 90, "roll": 40}).connect().space_center.active_vessel.auto_pilot
    )
    with pytest.raises(RuntimeError):
        _ = pilot.error
    pilot.target_pitch_and_heading(20, 90)
    pilot.target_roll = math.nan
    engage(pilot)
    errors = pilot.error, pilot.pitch_error, pilot.heading_error
    assert errors == pytest.approx((20, 20, 0), abs=1e-3)
    with pytest.raises(RuntimeError):
        _ = pilot.roll_error


def test_each_version_has_its_own_manners(start):
    bench = start()
    first, vessel = bench.connect(), bench.connect().space_center.active_vessel
    pilot = vessel.auto_pilot
    assert math.isnan(pilot.target_roll) == (VERSION != "0.5.4")
    pilot.target_roll, pilot.target_direction = 10, (0, 0, 2)
    assert math.isnan(pilot.target_roll) == (VERSION == "0.6.0")
    for frame in (vessel.reference_frame, vessel.parts.root.reference_frame):
        with pytest.raises(ValueError, match="must not turn"):
            pilot.reference_frame = frame
    engage(first.space_center.active_vessel.auto_pilot)
    with pytest.raises(RuntimeError):
        pilot.sas = True
    run(bench.world, 1)
    first.close()
    wait_until(lambda: not any(bench.world.vessel.controls.auto_pilot))
    assert pilot.target_heading == (0 if VERSION == "0.5.4" else 90)


@pytest.mark.skipif(VERSION != "0.7.0", reason="only mod 0.7.0 has update modes")
def test_a_manual_update_lapses_after_a_tenth_of_a_second(start):
    client = start().connect()
    vessel = client.space_center.active_vessel
    pilot = vessel.auto_pilot
    pilot.update_mode, pilot.soft_start_time = client.space_center.AutoPilotUpdateMode.manual, 0
    pilot.engaged = True
    tick(client, 3)
    assert vessel.control.yaw == 0
    pilot.update()
    tick(client, 4)
    assert abs(vessel.control.yaw) == 1
    tick(client, 4)
    assert vessel.control.yaw == 0


@pytest.mark.parametrize(
    ("mode", "speed", "mark"),
    [
        ("retrograde", "orbit", lambda r, v: -v),
        ("radial", "orbit", lambda r, v: r),
        ("normal", "orbit", lambda r, v: np.cross(v, r)),  # the axes are left-handed
        ("prograde", "surface", lambda r, v: v - np.cross(r, (0, math.tau / 21549.425, 0))),
    ],
)
def test_sas_follows_a_mark_of_the_navball(start, mode, speed, mark):
    bench = start(orbit={"body": "Kerbin", "altitude": "100km", "inclination": 80})
    center, flown = bench.connect().space_center, bench.world.vessel
    control = center.active_vessel.control
    assert control.speed_mode == center.SpeedMode.orbit
    control.speed_mode, control.sas = center.SpeedMode[speed], True
    control.sas_mode = center.SASMode[mode]
    run(bench.world, 20)
    assert (
        degrees_between(flown.nose, mark(np.array(flown.position), np.array(flown.velocity))) < 0.2
    )
    assert center.active_vessel.auto_pilot.error < 0.2


def test_sas_holds_its_attitude_once_its_mark_has_gone(start):
    bench = start()
    center = bench.connect().space_center
    control = center.active_vessel.control
    control.sas = True
    with pytest.raises(RuntimeError, match="no maneuver node"):
        control.sas_mode = center.SASMode.maneuver
    node = control.add_node(500, 0, 10, 0)
    control.sas_mode = center.SASMode.maneuver
    run(bench.world, 15)
    node.remove()
    run(bench.world, 5)
    assert control.sas_mode == center.SASMode.stability_assist
    assert bench.world.vessel.nose == pytest.approx((0, 1, 0), abs=0.01)
