"""The record of one flight, and what is measured on it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from autopilot.control.estimators.vessel import Estimates
from autopilot.vectors import Vector

LAST_SECONDS = 2.0
"""A run that is still outside its tolerance this close to its end has never settled."""
SATURATED = 0.999
TIME_SLACK = 1e-6

Samples = NDArray[np.float64]


@dataclass(frozen=True)
class Run:
    """One sample a tick, of the simulator's true state. Triples are pitch, roll, yaw."""

    times: Samples
    """Game seconds since the target first stepped."""
    errors_deg: Samples
    """The rotation from the target to the vessel, as a vector in the target's axes."""
    inputs: Samples
    bending_rates: Samples
    """Of the pitch mode."""
    estimates: Estimates
    """The controller's, at the end."""
    without_torque: tuple[tuple[str, ...], ...]
    """What the controller reported, each time that it changed."""

    def between(self, start: float, end: float = math.inf) -> "Run":
        """That part of the run, with its times counted from `start`."""
        keep = (self.times > start + TIME_SLACK) & (self.times <= end + TIME_SLACK)
        return replace(
            self,
            times=self.times[keep] - start,
            errors_deg=self.errors_deg[keep],
            inputs=self.inputs[keep],
            bending_rates=self.bending_rates[keep],
        )

    def last(self, seconds: float) -> "Run":
        return self.between(self.times[-1] - seconds)

    @property
    def angles_deg(self) -> Samples:
        return np.linalg.norm(self.errors_deg, axis=1)

    @property
    def summed_inputs(self) -> Samples:
        return np.abs(self.inputs).sum(axis=1)

    @property
    def peak_error_deg(self) -> float:
        return float(self.angles_deg.max())

    @property
    def mean_input(self) -> float:
        return float(self.summed_inputs.mean())

    @property
    def effort(self) -> float:
        return float(self.summed_inputs @ np.diff(self.times, prepend=0.0))

    @property
    def saturated_share(self) -> float:
        return float((np.abs(self.inputs).max(axis=1) >= SATURATED).mean())

    def settle_time(self, tolerance_deg: float) -> float:
        """The last sample outside the tolerance; infinite for never."""
        outside = self.times[~(self.angles_deg <= tolerance_deg)]  # a NaN is outside
        last = float(outside[-1]) if outside.size else 0.0
        return math.inf if last > self.times[-1] - LAST_SECONDS else last

    def overshoot_deg(self, axis: Vector) -> float:
        return float(np.maximum(self.errors_deg @ np.array(axis), 0.0).max())

    def bending_damping(self, hertz: float) -> float:
        """The damping ratio that the swing shows once the turn is within half a degree.

        It is taken from the time that the mode's rate needs to fall for good to a tenth of its
        peak, and is 0 if it never does.
        """
        arrived = np.flatnonzero(self.angles_deg < 0.5)
        if not arrived.size:
            return 0.0
        times, swing = self.times[arrived[0] :], np.abs(self.bending_rates[arrived[0] :])
        peak = int(swing.argmax())
        last = int(np.flatnonzero(swing >= swing[peak] / 10)[-1])
        if times[last] > times[-1] - LAST_SECONDS:
            return 0.0
        return math.log(10) / (math.tau * hertz * float(times[last + 1] - times[peak]))
