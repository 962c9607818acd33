import math
import random

import numpy as np
import pytest

from autopilot.orbits import arrays
from autopilot.orbits.encounters import Coast
from tests.two_body import integrate, state_after


@pytest.mark.parametrize("speed", [0.5, 1.0, 1.39, 1.6])
def test_states_are_those_of_an_integrated_orbit(speed):
    coast, times = Coast(1.0, 0.0, (1.0, 0.0, 0.1), (0.1, speed, 0.05)), np.linspace(0, 30, 9)
    true = integrate(1.0, [*coast.position, *coast.velocity], (0, 30), atol=1e-12, t_eval=times).y
    assert np.concatenate(arrays.states(coast, times)) == pytest.approx(true, abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_an_escape_has_the_velocity_asked_for_at_the_edge(seed):
    """The slowest are ellipses that only reach past it."""
    dice, sphere = random.Random(seed), 12.0
    angle, speed = dice.uniform(1.5, 3.0), dice.uniform(0.3, 1.2)
    leaving = speed * np.array([math.cos(angle), math.sin(angle), dice.uniform(-0.2, 0.2)])
    place = np.array([1.0, 0.0, 0.0])
    needed = arrays.escape_velocity(1.0, sphere, place, leaving, np.array([0.0, 0.0, 1.0]))

    def at_the_edge(_, y):
        return np.linalg.norm(y[:3]) - sphere

    at_the_edge.terminal = True
    _, end = state_after(1.0, place, needed, 200, atol=1e-12, events=at_the_edge)
    assert end == pytest.approx(leaving, abs=1e-3)
