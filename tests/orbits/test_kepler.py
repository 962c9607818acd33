import math

import numpy as np
import pytest

from autopilot.orbits.elements import conic
from autopilot.orbits.kepler import (
    Elements,
    advanced,
    elements_from_state,
    state_from_elements,
    true_anomaly,
)
from tests.two_body import state_after

KERBIN_MU = 3.5316e12
EARTH_MU = 398_600e9
# Curtis, Orbital Mechanics for Engineering Students, example 4.3.
TEXTBOOK_STATE = (-6045e3, -3490e3, 2500e3), (-3457.0, 6618.0, 2533.0)
START = (700e3, 50e3, -120e3)
ESCAPE = math.sqrt(2 * KERBIN_MU / math.hypot(*START))


def launched(speed):
    direction = np.array([0.3, 0.8, 0.5]) / math.hypot(0.3, 0.8, 0.5)
    return START, tuple(float(part) for part in speed * direction)


def test_elements_of_a_textbook_state():
    elements = elements_from_state(EARTH_MU, *TEXTBOOK_STATE)
    assert elements[:2] == pytest.approx((8788e3, 0.1712), rel=2e-4)
    angles = np.degrees([*elements[2:5], true_anomaly(elements)])
    assert angles == pytest.approx([153.2, 255.3, 20.07, 28.45], abs=0.06)


def test_conic_of_a_textbook_state():
    shape = conic(EARTH_MU, *TEXTBOOK_STATE)
    assert (shape.periapsis, shape.apoapsis) == pytest.approx((7284e3, 10_290e3), rel=5e-4)
    assert (shape.eccentricity, shape.period) == pytest.approx((0.1712, 2.278 * 3600), rel=5e-4)
    assert math.degrees(shape.inclination) == pytest.approx(153.2, abs=0.06)


@pytest.mark.parametrize("duration", [-700, 5000])
@pytest.mark.parametrize("share_of_escape", [0.4, 0.71, 0.95, 0.9999, 1.0001, 1.2, 5])
def test_propagation_agrees_with_scipy(share_of_escape, duration):
    state = launched(share_of_escape * ESCAPE)
    later = advanced(KERBIN_MU, elements_from_state(KERBIN_MU, *state), duration)
    position, velocity = state_from_elements(KERBIN_MU, later)
    expected_position, expected_velocity = state_after(KERBIN_MU, *state, duration)
    assert position == pytest.approx(expected_position, abs=0.05)
    assert velocity == pytest.approx(expected_velocity, abs=1e-3)


@pytest.mark.parametrize("inclination", [0, 1, math.pi])
def test_a_circle_has_no_periapsis_but_keeps_its_place(inclination):
    position, velocity = state_from_elements(KERBIN_MU, Elements(700e3, 0, inclination, 0, 0, 2))
    assert position[:2] == pytest.approx(
        (700e3 * math.cos(2), 700e3 * math.sin(2) * math.cos(inclination))
    )
    again = state_from_elements(KERBIN_MU, elements_from_state(KERBIN_MU, position, velocity))
    assert np.allclose(again, (position, velocity), atol=1e-6)


@pytest.mark.parametrize("share_of_escape", [0.6, 0.9, 1, 1.3])
def test_conic_times_lead_to_the_apsides(share_of_escape):
    state = launched(share_of_escape * ESCAPE)
    shape = conic(KERBIN_MU, *state)
    apsides = [(shape.time_to_periapsis, shape.periapsis)]
    if share_of_escape < 1:
        apsides.append((shape.time_to_apoapsis, shape.apoapsis))
        assert state_after(KERBIN_MU, *state, shape.period)[0] == pytest.approx(START, abs=0.1)
    else:
        assert shape.time_to_periapsis < 0
        assert shape.apoapsis == shape.period == math.inf
    for time, radius in apsides:
        position, velocity = state_after(KERBIN_MU, *state, time)
        assert np.linalg.norm(position) == pytest.approx(radius)
        assert position @ velocity / radius == pytest.approx(0, abs=1e-3)


def test_conic_of_a_straight_climb():
    shape = conic(KERBIN_MU, (600e3, 0, 0), (1000, 0, 0))
    top = 1 / (1 / 600e3 - 1000**2 / 2 / KERBIN_MU)
    assert (shape.periapsis, shape.apoapsis, shape.eccentricity) == pytest.approx((0, top, 1))
