import numpy as np
import pytest

from autopilot.orbits.encounters import Coast, encounter, time_to_radius
from tests.two_body import integrate

MU, MUN_MU, MUN_SPHERE = 3.5316e12, 6.5e10, 2_429_559
MUN = Coast(
    MU, 0.0, (12e6 * np.cos(2), 12e6 * np.sin(2), 0), (-542.5 * np.sin(2), 542.5 * np.cos(2), 0)
)


def first_time(coast, event):
    start = [*coast.position, *coast.velocity]
    times = integrate(MU, start, (0, 1e5), atol=1e-6, events=event, max_step=500).t_events[0]
    return times[0] if len(times) else np.inf


@pytest.mark.parametrize("speed", [2300, 3000, 3176, 4000])
@pytest.mark.parametrize("radius", [720e3, 5e6])
@pytest.mark.parametrize("rising", [True, False])
def test_the_time_to_a_radius(speed, radius, rising):
    coast = Coast(MU, 0.0, (900e3, 0, 0), (-0.5 * speed, 0.7 * speed, 0.3 * speed))

    def crossing(_, y):
        return np.linalg.norm(y[:3]) - radius

    crossing.direction = 1 if rising else -1
    assert time_to_radius(coast, radius, rising) == pytest.approx(first_time(coast, crossing))


def test_entering_the_muns_sphere():
    vessel = Coast(MU, 0.0, (680e3, 0, 0), (0, 3135, 30))

    def inside(time, y):
        return np.linalg.norm(np.subtract(y[:3], MUN.at(time).position)) - MUN_SPHERE

    state = encounter(vessel, MUN, MUN_MU, MUN_SPHERE, near=26_000)
    assert state.time == pytest.approx(first_time(vessel, inside), abs=0.01)
