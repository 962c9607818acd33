"""The drag that the client is told, against the drag that the vessel then meets."""

import numpy as np
import pytest

from autopilot import vectors
from autopilot.flight.direct_link import DirectLink
from autopilot.sim.scenario import Scenario
from tests.players_craft import FINS, SHIELDED_POD, start

ROCKET = ["Mk1 pod", {"part": "FL-T800", "count": 2, "id": "core"}, {"part": "Swivel", "stage": 0}]


def climb(vessel):
    return np.dot(vessel.velocity, vessel.position) / np.linalg.norm(vessel.position)


@pytest.mark.parametrize(("speed", "altitude"), [(150, 4000), (330, 9000), (600, 16_000)])
@pytest.mark.parametrize(("pitch", "side"), [(90, 0), (-90, 1)])
def test_the_table_gives_the_drag_in_flight_nose_first_and_tail_first(pitch, side, speed, altitude):
    climbing = {"altitude": altitude, "vertical_speed": speed}
    keys = start([*ROCKET, FINS], flight=climbing, attitude={"pitch": pitch})
    link = DirectLink(Scenario.model_validate(keys), with_craft=True)
    now, vessel = link.read(), link.world.vessel
    link.world.step()
    before = climb(vessel)
    link.world.step()
    gravity = now.body.mu / (now.body.radius + vessel.altitude) ** 2
    gravity -= now.body.spin_rate**2 * (now.body.radius + vessel.altitude)
    drag = vessel.mass * ((before - climb(vessel)) / 0.02 - gravity)
    mach = before / now.body.atmosphere.sound_speed(vessel.altitude)
    area = now.craft.airframe[side].drag_area(mach, vessel.air.density * before)
    assert area * vessel.dynamic_pressure == pytest.approx(drag, rel=0.05)


@pytest.mark.parametrize("parts", [SHIELDED_POD, [*ROCKET, FINS]], ids=["capsule", "rocket"])
def test_it_gives_the_lift_and_the_torque_of_a_fall_at_an_angle(parts):
    falling = {"altitude": 16_000, "vertical_speed": -600}
    keys = start(parts, 0, flight=falling, attitude={"heading": 90, "pitch": 80})
    link = DirectLink(Scenario.model_validate(keys), with_craft=True)
    told, vessel = link.read().craft.airframe[1], link.world.vessel
    if told.toppling is None:
        pytest.skip("mod 0.5.4 tells no torque, and a pod's lift wrongly")
    air, load = vessel.craft.aerodynamics, vessel.dynamic_pressure * np.radians(10)
    # The nose leans east, so the tail leads to the west.
    lift = vectors.rotate(vessel.rotation.attitude, air.lift)
    torque = vectors.rotate(vessel.rotation.attitude, air.torque)
    east, up = (
        vectors.unit(vessel.body.ground_velocity(vessel.position)),
        vectors.unit(vessel.position),
    )
    assert told.lift.at(2.0) * load == pytest.approx(-np.dot(lift, east), rel=0.1)
    assert told.toppling.at(2.0) * load == pytest.approx(
        np.dot(torque, np.cross(up, east)), rel=0.15
    )
