"""How fast the aim itself is turning, so that a moving target is followed without lag."""

from autopilot import vectors
from autopilot.state import Aim
from autopilot.vectors import ZERO, Vector

# Guidance aims carry the noise of the telemetry they come from; differencing amplifies it.
SMOOTHING_TIME = 0.1


class AimRate:
    """Differences the aim from tick to tick, and tells a jump from a motion."""

    def __init__(self) -> None:
        self._aim: Aim | None = None
        self._earlier: tuple[Vector, Vector] = (ZERO, ZERO)
        self._rate = ZERO

    def update(self, aim: Aim | None, dt: float) -> Vector:
        """The aim's angular velocity in the inertial frame."""
        previous, self._aim = self._aim, aim
        if aim is None or previous is None:
            self._earlier, self._rate = (ZERO, ZERO), ZERO
            return ZERO
        turn = vectors.cross(previous.nose, aim.nose)
        if aim.belly is not None and previous.belly is not None:
            roll = vectors.dot(vectors.cross(previous.belly, aim.belly), aim.nose)
            turn = vectors.add_scaled(turn, aim.nose, roll)
        sample = vectors.scale(turn, 1 / dt)
        # A new target shows in one sample only, so the middle one of three never holds it.
        middle = sorted((*self._earlier, sample), key=vectors.norm)[1]
        self._earlier = (self._earlier[1], sample)
        change = vectors.subtract(middle, self._rate)
        self._rate = vectors.add_scaled(self._rate, change, dt / (dt + SMOOTHING_TIME))
        return self._rate
