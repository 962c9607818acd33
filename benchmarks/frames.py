"""T and (θ, φ) for a million attitudes, by the library and through SciPy, in one run."""

import sys
import timeit

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from autopilot.frames import navball_direction, navball_matrix, roll_axis_polar

Array = NDArray[np.float64]
COUNT = 1_000_000


def ours(angles: Array, directions: Array) -> tuple[Array, Array, Array]:
    transform = navball_matrix(*angles.T)
    return transform, *roll_axis_polar(transform, directions)


def through_scipy(angles: Array, directions: Array) -> tuple[Array, Array, Array]:
    # The three frame rotations as one Euler sequence, which is SciPy's quickest way.
    turns = angles * (1, 1, -1) - (0, np.pi / 2, 0)
    transform = Rotation.from_euler("zyz", turns).as_matrix()
    x, y, z = np.einsum("nij,nj->in", transform, directions)
    return transform, np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))


def main() -> int:
    random = np.random.default_rng(0)
    low, high = (0, -np.pi / 2, -np.pi), (2 * np.pi, np.pi / 2, np.pi)
    angles, targets = random.uniform(low, high, (2, COUNT, 3))
    directions = navball_direction(targets[:, 0], targets[:, 1])

    for a, b in zip(ours(angles, directions), through_scipy(angles, directions), strict=True):
        np.testing.assert_allclose(a, b, rtol=0, atol=1e-10)
    our_time, their_time = (
        min(timeit.repeat(lambda way=way: way(angles, directions), number=1, repeat=3))
        for way in (ours, through_scipy)
    )
    print(f"autopilot.frames, with its input checks: {our_time:.3f} s")
    print(
        f"SciPy {scipy.__version__}: {their_time:.3f} s ({their_time / our_time:.1f} times as long)"
    )
    return 0 if our_time <= their_time else 1


if __name__ == "__main__":
    sys.exit(main())
