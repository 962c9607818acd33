import math

import numpy as np
import pytest

from autopilot.orbits.elements import time_to_direction
from autopilot.orbits.propagation import propagate
from tests.two_body import state_after

MU = 3.5316e12


@pytest.mark.parametrize(
    "over_escape", [0.5, 0.7071, 0.95, 1 - 1e-6, 1 - 1e-12, 1, 1 + 1e-9, 1.01, 3]
)
@pytest.mark.parametrize("duration", [0.02, -300, 5000, 40_000])
def test_agrees_with_scipys_integrator(over_escape, duration):
    random = np.random.default_rng(9)
    position, heading = np.array([500e3, -400e3, 300e3]), np.array([0.6, 0.7, 0.1])
    heading += random.normal(0, 0.1, 3)
    speed = over_escape * math.sqrt(2 * MU / np.linalg.norm(position))
    velocity = heading * speed / np.linalg.norm(heading)
    found = propagate(MU, tuple(position), tuple(velocity), duration)
    for ours, theirs in zip(found, state_after(MU, position, velocity, duration), strict=True):
        assert np.linalg.norm(ours - theirs) < 1e-7 * np.linalg.norm(theirs)


def test_a_straight_fall():
    position, _ = propagate(MU, (700e3, 0, 0), (100, 0, 0), 60)
    assert position == pytest.approx(state_after(MU, (700e3, 0, 0), (100, 0, 0), 60)[0])


@pytest.mark.parametrize("duration", [10, 900, 2500])
def test_the_time_to_a_direction(duration):
    position, velocity = (700e3, 0, 0), (300, 2400, 700)
    there, _ = state_after(MU, position, velocity, duration)
    assert time_to_direction(MU, position, velocity, tuple(there)) == pytest.approx(duration)
