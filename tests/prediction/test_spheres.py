import math
import random

import pytest

from autopilot.orbits.encounters import Coast
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Body
from autopilot.state.body import Moon

MU, SPHERE, DISTANCE = 3.5316e12, 2_429_559.0, 12e6
MUN = Moon(
    Body("Mun", 6.5138e10, 200e3, 0.0, sphere_of_influence=SPHERE),
    Coast(MU, 0.0, (DISTANCE, 0, 0), (0, math.sqrt(MU / DISTANCE), 0)),
)


def test_a_meeting_is_found_where_a_look_at_every_minute_finds_one():
    dice, met = random.Random(1), 0
    for _ in range(25):
        angle, speed = dice.uniform(3, 5.5), dice.uniform(3080, 3200)
        x, y = math.cos(angle), math.sin(angle)
        vessel = Coast(MU, 0.0, (680e3 * x, 680e3 * y, 0), (-speed * y, speed * x, 50))
        gaps = {
            t: math.dist(vessel.at(t).position, MUN.orbit.at(t).position)
            for t in range(0, 60_000, 60)
        }
        inside = [time for time, gap in gaps.items() if gap < SPHERE]
        found = first_meeting(vessel, [MUN], 60_000)
        assert (found and found.time) == (pytest.approx(inside[0], abs=90) if inside else None)
        met += bool(inside)
    assert 3 < met < 22
