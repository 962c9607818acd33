"""How fast the aim itself is turning, so that a moving target is followed without lag."""

import math

from autopilot import vectors
from autopilot.state import Aim
from autopilot.vectors import ZERO, Vector

# Guidance aims carry the noise of the telemetry they come from; differencing amplifies it.
SMOOTHING_TIME = 0.1
# A sample is the size of a rate, by which it is sorted, and then its three components.
_STILL = (0.0, 0.0, 0.0, 0.0)


class AimRate:
    """Differences the aim from tick to tick, and tells a jump from a motion."""

    def __init__(self) -> None:
        self._aim: Aim | None = None
        self._earlier = (_STILL, _STILL)
        self._rate = ZERO

    def update(self, aim: Aim | None, dt: float) -> Vector:
        """The aim's angular velocity in the inertial frame."""
        previous, self._aim = self._aim, aim
        if aim is None or previous is None:
            self._earlier, self._rate = (_STILL, _STILL), ZERO
            return ZERO
        nose, belly = aim.nose, aim.belly
        turn = vectors.cross(previous.nose, nose)
        if belly is not None and previous.belly is not None:
            roll = vectors.dot(vectors.cross(previous.belly, belly), nose)
            turn = vectors.add_scaled(turn, nose, roll)
        x, y, z = turn
        sample = (math.hypot(x, y, z) / dt, x / dt, y / dt, z / dt)
        # A new target shows in one sample only, so the middle one of three never holds it.
        oldest, older = self._earlier
        _, x, y, z = sorted((oldest, older, sample))[1]
        (p, q, r), share = self._rate, dt / (dt + SMOOTHING_TIME)
        self._earlier = (older, sample)
        self._rate = (p + (x - p) * share, q + (y - q) * share, r + (z - r) * share)
        return self._rate
