"""What one pulse of the stick did, and how that compares with what the controller assumes."""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.profile import gyroscopic_acceleration
from autopilot.control.settings import AXIS_NAMES
from autopilot.doctor.findings import Finding
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# As shares of the reported torque. The controller learns a wrong one, but starts out clumsy.
AS_REPORTED, NO_RESPONSE = (0.7, 1.4), 0.02
# A change smaller than so many standard deviations of the readings may be chance.
SIGNIFICANT = 5.0
_BUG = (
    "Stop other autopilots and scripts, and let go of the controls. If it stays, do not fly: "
    "report it with these lines"
)


class Response(NamedTuple):
    axis: int
    expected: float
    """The acceleration at full input, from the game's figures."""
    measured: Vector
    """The same about every axis, as it happened."""
    doubt: float
    """How much of that could be noise."""
    delay_ticks: int | None

    @property
    def moved(self) -> int | None:
        """The axis that answered most."""
        most = max(range(3), key=lambda axis: abs(self.measured[axis]))
        floor = max(self.doubt, NO_RESPONSE * self.expected)
        # A light roll axis may pick up more than the pulsed one, from thrusters set off centre.
        if abs(self.measured[self.axis]) > max(floor, abs(self.measured[most]) / 5):
            return self.axis
        return most if abs(self.measured[most]) > floor else None

    @property
    def sign(self) -> float:
        """What to multiply the controller's input by; zero where it cannot be trusted."""
        return math.copysign(1.0, self.measured[self.axis]) if self.moved == self.axis else 0.0


def measure(
    axis: int,
    level: float,
    ticks: Sequence[Telemetry],
    start: int,
    end: int,
    tick: float,
) -> Response:
    """`level` was sent in answer to `ticks[start:end]`, and nothing before or after.

    The whole change of rate over the whole impulse is the same whatever the delay and the lag.
    """
    times = [now.time - ticks[start].time for now in ticks]
    tracks = list(zip(*_without_coupling(ticks), strict=True))
    tail = (len(ticks) - end) // 3
    changes, noises = [], []
    for track in tracks:
        slope, offset = statistics.linear_regression(times[: start + 1], track[: start + 1])
        rest = [rate - offset - slope * time for time, rate in zip(times, track, strict=True)]
        noise = statistics.pstdev(rest[: start + 1])
        # A slope that is only noise would grow into a large error by the end.
        if abs(slope * times[0]) < SIGNIFICANT * noise:
            mean = statistics.fmean(track[: start + 1])
            rest = [rate - mean for rate in track]
        changes.append(rest)
        noises.append(noise)
    impulse = level * times[end]
    pitch, yaw, roll = (statistics.fmean(change[-tail:]) / impulse for change in changes)
    measured = (pitch, yaw, roll)

    # On its first tick a reaction wheel gives 60% of its torque.
    step = abs(measured[axis]) * level * tick
    delay = None
    if SIGNIFICANT * noises[axis] < step / 4:
        later = zip(times[start:], changes[axis][start:], strict=True)
        onset = next((time for time, change in later if abs(change) > step / 4), None)
        delay = None if onset is None else round(onset / tick) - 1
    expected = ticks[start].torque[axis] / ticks[start].inertia[axis]
    doubt = SIGNIFICANT * max(noises) / math.sqrt(tail) / impulse
    return Response(axis, expected, measured, doubt, delay)


def _without_coupling(ticks: Sequence[Telemetry]) -> list[Vector]:
    """The rates, less what a turning body's axes pass to one another."""
    rates, passed = [ticks[0].rates], vectors.ZERO
    for before, now in pairwise(ticks):
        coupling = gyroscopic_acceleration(before.rates, before.inertia)
        passed = vectors.add_scaled(passed, coupling, now.time - before.time)
        rates.append(vectors.subtract(now.rates, passed))
    return rates


def judge(response: Response) -> Finding:
    name, own = AXIS_NAMES[response.axis], response.measured[response.axis]
    check, ratio = f"{name} response", own / response.expected
    value = {"acceleration": math.degrees(own), "ratio": ratio}
    size = f"{math.degrees(abs(own)):.3g} deg/s2, {abs(ratio):.0%} of what the game reports"
    if response.moved is None:
        remedy = "Check the charge and monopropellant, and that wheels are not set to 'SAS Only'"
        return Finding(check, "problem", "none that can be measured", remedy, value)
    if response.moved != response.axis:
        text = f"WRONG AXIS: the vessel turned in {AXIS_NAMES[response.moved]}"
        return Finding(check, "problem", text, _BUG, value)
    if ratio < 0:
        text = f"WRONG WAY, {size}"
        return Finding(check, "problem", text, _BUG, value)
    if AS_REPORTED[0] <= ratio <= AS_REPORTED[1]:
        return Finding(check, "ok", f"right way, {size}", value=value)
    remedy = "The autopilot learns the true torque in flight; its first turn may be less neat"
    return Finding(check, "warning", f"right way, {size}", remedy, value)
