import math
import random

import numpy as np
import pytest

from autopilot.orbits import arrays
from autopilot.orbits.lambert import lambert
from tests.two_body import state_after


def test_the_textbooks_example():
    """Curtis, Orbital Mechanics for Engineering Students, example 5.2."""
    ((first, last),) = lambert(
        398_600, (5000, 10_000, 2100), (-14_600, 2500, 7000), 3600, (0, 0, 1)
    )
    assert first == pytest.approx((-5.9925, 1.9254, 3.2456), abs=1e-4)
    assert last == pytest.approx((-3.3125, -4.1966, -0.38529), abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_an_integrated_orbit_is_found_again(seed):
    dice = random.Random(seed)
    start, velocity = (
        (1.0, 0.0, 0.0),
        (dice.uniform(-0.3, 0.3), dice.uniform(0.8, 1.2), dice.uniform(-0.3, 0.3)),
    )
    period, laps = math.tau * (2 - np.dot(velocity, velocity)) ** -1.5, seed % 4
    duration = period * (laps + dice.uniform(0.02, 0.98))
    end, arrival = state_after(1.0, start, velocity, duration, atol=1e-12)
    found = lambert(1.0, start, tuple(end), duration, (0, 0, 1), laps)
    assert min(math.dist((*a, *b), (*velocity, *arrival)) for a, b in found) < 1e-6


def test_there_is_none_with_too_many_laps_or_between_opposite_places():
    assert lambert(1.0, (1, 0, 0), (0, 1, 0), 3.0, (0, 0, 1), 2) == []
    assert lambert(1.0, (1, 0, 0), (-1, 0, 0), 3.0, (0, 0, 1)) == []


def random_problems(count):
    dice = np.random.default_rng(1)
    start, end = (dice.normal(size=(3, count)) * [[1], [1], [0.2]] for _ in range(2))
    return start, end, dice.uniform(0.7, 12, count)


def test_a_whole_grid_is_solved_as_each_problem_is_alone():
    start, end, duration = random_problems(200)
    first, last = arrays.lambert(1.0, start, end, duration, np.array([[0], [0], [1.0]]))
    assert np.isfinite(first).mean() > 0.98
    for n in np.nonzero(np.isfinite(first[0]))[0]:
        ((a, b),) = lambert(1.0, tuple(start[:, n]), tuple(end[:, n]), duration[n], (0, 0, 1))
        assert (*first[:, n], *last[:, n]) == pytest.approx((*a, *b), abs=1e-6)


@pytest.mark.long
def test_it_agrees_with_izzos_method_in_lamberthub(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # compiling takes longer than the test
    izzo = pytest.importorskip("lamberthub", reason="it is in the dev extra").izzo2015
    start, end, duration = random_problems(100)
    first, last = arrays.lambert(1.0, start, end, duration, np.array([[0], [0], [1.0]]))
    assert np.isfinite(first).mean() > 0.98
    for n in np.nonzero(np.isfinite(first[0]))[0]:
        a, b = izzo(1.0, start[:, n], end[:, n], duration[n], atol=1e-11, rtol=1e-11)
        assert (*first[:, n], *last[:, n]) == pytest.approx((*a, *b), abs=1e-6)
