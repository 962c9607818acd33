"""The drag that the client is told, against the drag that the vessel then meets."""

import numpy as np
import pytest

from autopilot.sim.scenario import Scenario
from direct_link import DirectLink
from tests.players_craft import FINS, start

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
