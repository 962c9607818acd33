import numpy as np
import pytest
from scipy.integrate import solve_ivp

from autopilot.orbits.encounters import Coast, encounter, time_to_radius

MU = 3.5316e12
MUN = Coast(
    MU, 0.0, (12e6 * np.cos(2), 12e6 * np.sin(2), 0), (-542.5 * np.sin(2), 542.5 * np.cos(2), 0)
)


def first_time(coast, event):
    def slope(_, y):
        return [*y[3:], *(-MU * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    start = [*coast.position, *coast.velocity]
    times = solve_ivp(
        slope, (0, 1e5), start, "DOP853", events=event, rtol=1e-12, atol=1e-6, max_step=500
    ).t_events[0]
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
        return np.linalg.norm(np.subtract(y[:3], MUN.at(time).position)) - 2429559

    state = encounter(vessel, MUN, 6.5e10, 2429559, near=26_000)
    assert state.time == pytest.approx(first_time(vessel, inside), abs=0.01)
