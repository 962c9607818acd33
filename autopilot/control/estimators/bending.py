"""Follows one known bending mode, so that it can be taken out of the readings and damped.

The mode is a phasor: its real part is the rate that bending adds to the measured one, and its
imaginary part, over the frequency, the angle.
"""

import cmath
import math

from autopilot.control.estimators.identification import Mode

# The damping ratio that the inputs add to the structure's own.
ADDED_DAMPING = 0.15
# The phasor follows the measurements at this share of the mode's frequency.
TRACKING_SHARE = 0.15
# A lagging actuator hardly answers at a fast mode's frequency; pushing harder only saturates it.
MOST_LAG_BOOST = 3.0
# The damping input's share of the noise budget, as a standard deviation.
NOISE_INPUT = 0.02


class Bending:
    def __init__(self, mode: Mode, tick: float, phasor: complex, acceleration: float) -> None:
        self.frequency = mode.pole.imag / tick
        """In rad/s."""
        self.phasor = phasor
        self._mode, self._tick = mode, tick
        self._step = cmath.exp(mode.pole)
        self._sag = mode.coupling * acceleration * tick / (1 - self._step)

    @property
    def angle(self) -> float:
        return self.phasor.imag / self.frequency

    def advance(self, acceleration: float) -> None:
        """One tick under the delivered input times the reported acceleration."""
        self.phasor = self._step * self.phasor + self._mode.coupling * acceleration * self._tick
        # A steady input holds the structure bent, and that needs no damping.
        self._sag += (self.phasor - self._sag) * self._mode.pole.imag / 5

    def correct(self, innovation: float, bandwidth: float) -> None:
        """`innovation` is the rate observer's, whose own corrections have shifted its phase."""
        s = 1j * self.frequency
        unshifted = (s + bandwidth) * (s + 2 * bandwidth) / (s * s)
        self.phasor += 2 * TRACKING_SHARE * math.sin(self._mode.pole.imag) * innovation * unshifted

    def damping_input(self, reported: float, closing: float, delay: int, noise: float) -> float:
        """The input that will oppose the swing once it has passed the delay and the lag."""
        turn = self._mode.pole.imag
        lag_boost = (1 - (1 - closing) / self._step) / closing
        gain = 2 * ADDED_DAMPING * turn * lag_boost / (self._mode.coupling * reported * self._tick)
        gain *= min(1.0, MOST_LAG_BOOST / abs(lag_boost))
        gain /= max(1.0, abs(gain) * noise * math.sqrt(TRACKING_SHARE * turn) / NOISE_INPUT)
        return -(gain * (self.phasor - self._sag) * self._step ** (delay + 1)).real
