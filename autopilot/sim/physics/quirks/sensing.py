"""How the part that the game reads differs from the rigid vessel: it bends, and it shakes."""

import math
import random
from functools import lru_cache

from autopilot import vectors
from autopilot.vectors import ZERO, Quaternion, Vector


class Bending:
    """One mode on pitch and one on yaw: η'' + 2ζωη' + ω²η = coupling · acceleration."""

    def __init__(self, frequency: float, damping: float, coupling: float, attitude_share: float):
        self._omega, self._damping = math.tau * frequency, damping
        self._compliance, self.attitude_share = coupling / self._omega**2, attitude_share
        self.angles: Vector = ZERO
        """η about the vessel's axes."""
        self.rates: Vector = ZERO

    def step(self, acceleration: Vector, dt: float) -> None:
        """Exact for an acceleration that is steady over the tick, at any frequency."""
        a, b, c, d = _transition_matrix(self._omega, self._damping, dt)
        rest_x, rest_z = self._compliance * acceleration[0], self._compliance * acceleration[2]
        x, z = self.angles[0] - rest_x, self.angles[2] - rest_z
        rate_x, _, rate_z = self.rates
        self.angles = (rest_x + a * x + b * rate_x, 0.0, rest_z + a * z + b * rate_z)
        self.rates = (c * x + d * rate_x, 0.0, c * z + d * rate_z)


@lru_cache(maxsize=8)
def _transition_matrix(
    omega: float, damping: float, dt: float
) -> tuple[float, float, float, float]:
    """The matrix that moves (η, η') on by `dt`, row by row."""
    decay, ringing = damping * omega, omega * math.sqrt(1 - damping**2)
    fade = math.exp(-decay * dt)
    cosine, sine = fade * math.cos(ringing * dt), fade * math.sin(ringing * dt) / ringing
    return (cosine + decay * sine, sine, -(omega**2) * sine, cosine - decay * sine)


class Sensors:
    """Noise is drawn once a tick, so every reader of a tick gets the same values."""

    def __init__(self, bending: Bending | None, noise: float, dice: random.Random) -> None:
        self.bending, self._noise, self._gauss = bending, noise, dice.gauss
        self.rate_error: Vector = ZERO
        """In vessel axes."""

    def step(self, control_acceleration: Vector, dt: float) -> None:
        error = ZERO
        if self.bending is not None:
            self.bending.step(control_acceleration, dt)
            error = self.bending.rates
        if sigma := self._noise:
            gauss = self._gauss
            error = vectors.add(error, (gauss(0.0, sigma), gauss(0.0, sigma), gauss(0.0, sigma)))
        self.rate_error = error

    def attitude(self, rigid: Quaternion) -> Quaternion:
        if self.bending is None:
            return rigid
        bend = vectors.scale(self.bending.angles, self.bending.attitude_share)
        return vectors.quaternion_product(rigid, vectors.quaternion_from_rotation_vector(bend))
