"""The controller's picture of the vessel: learnt from each tick, and run ahead over the delay."""

from collections import deque
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.observer import RateObserver
from autopilot.control.profile import gyroscopic_acceleration
from autopilot.control.response import MAX_DELAY_TICKS, ResponseEstimator
from autopilot.records import Telemetry
from autopilot.vectors import ZERO, Vector

GAME_TICK = 0.02
# Physics warp lengthens the tick; a dropped tick only looks longer now and then.
TICK_WINDOW = 12
# After a longer gap (time warp, a stalled link) nothing is known of what happened in it.
LONGEST_GAP = 0.5
# An axis weaker than this needs hours to turn round: it has no torque.
LEAST_ACCELERATION = 1e-7
# A change of the reported acceleration by this factor in one tick is a different craft.
SUDDEN_CHANGE = 1.5

# The loop's bandwidth is 1 / (QUICKEST_RESPONSE + UNCERTAIN_SHARE·(delay + lag)): the forecast
# removes the delay and lag, but not the error in knowing them.
QUICKEST_RESPONSE = 0.08
UNCERTAIN_SHARE = 0.3
# Input noise grows as noise·bandwidth^1.5 / acceleration; this holds it near 2% of full input.
NOISE_ALLOWANCE = 0.04
LEAST_BANDWIDTH = 0.05


class Forecast(NamedTuple):
    """The vessel when the next input takes hold, about the stick axes."""

    horizon: float
    turn: Vector
    rates: Vector


class VesselModel:
    def __init__(self) -> None:
        self.response = ResponseEstimator()
        self.observers = (RateObserver(), RateObserver(), RateObserver())
        self.reported = [0.0, 0.0, 0.0]
        """Acceleration at full input by the game's figures; zero on an axis with no torque."""
        self.bandwidths = [1 / QUICKEST_RESPONSE] * 3
        self.tick = GAME_TICK
        self._intervals: deque[float] = deque(maxlen=TICK_WINDOW)
        self._sent = deque([ZERO] * (MAX_DELAY_TICKS + 1), maxlen=MAX_DELAY_TICKS + 1)
        self._rates: Vector | None = None
        self._inertia = (1.0, 1.0, 1.0)
        self._trim = [0.0, 0.0, 0.0]

    def record(self, inputs: Vector) -> None:
        """Note the inputs just sent."""
        self._sent.append(inputs)

    def observe(self, telemetry: Telemetry, dt: float) -> None:
        """Learn from what the last `dt` seconds did to the vessel."""
        previous, self._rates = self._rates, telemetry.rates
        if previous is None or dt > LONGEST_GAP:
            self._restart(telemetry)
        else:
            self._intervals.append(dt)
            self.tick = max(round(min(self._intervals), 3), 0.001)
            self._follow(telemetry, previous, dt)
        self._take_figures(telemetry)
        self.bandwidths = [self._bandwidth(axis) for axis in range(3)]

    def forecast(self) -> Forecast:
        """Run the inputs still on their way, and the actuators' run-out, through the model.

        Adding the run-out turns a lagging actuator into a prompt one whose motion is merely
        seen late, so the braking curve needs to know nothing of lag.
        """
        response, tick, observers = self.response, self.tick, self.observers
        now = (observers[0].rate, observers[1].rate, observers[2].rate)
        coupling = gyroscopic_acceleration(now, self._inertia)
        pending = list(self._sent)[len(self._sent) - response.delay_ticks :]
        turn, rates = [], []
        for axis in range(3):
            authority = response.gains[axis] * self.reported[axis]
            outside = observers[axis].disturbance * self.reported[axis] + coupling[axis]
            closing, delivered = response.closing_fraction(axis), response.delivered(axis)
            rate, angle = now[axis], 0.0
            for inputs in pending:
                delivered += (inputs[axis] - delivered) * closing
                rate += (authority * delivered + outside) * tick
                angle += rate * tick
            lag = self.lag_time(axis)
            turn.append(angle + rate * lag)
            rates.append(rate + (authority * delivered + outside) * lag)
        return Forecast(
            len(pending) * tick, (turn[0], turn[1], turn[2]), (rates[0], rates[1], rates[2])
        )

    def lag_time(self, axis: int) -> float:
        return self.tick * (1 / self.response.closing_fraction(axis) - 1)

    def _restart(self, telemetry: Telemetry) -> None:
        for observer, rate in zip(self.observers, telemetry.rates, strict=True):
            observer.restart(rate)

    def _follow(self, telemetry: Telemetry, previous: Vector, dt: float) -> None:
        response, observers = self.response, self.observers
        ticks = max(1, round(dt / self.tick))
        middle = vectors.scale(vectors.add(previous, telemetry.rates), 0.5)
        coupling = gyroscopic_acceleration(middle, self._inertia)
        # The ground holds a landed vessel still, which says nothing of its torque.
        free = [bool(reported) and not telemetry.grounded for reported in self.reported]
        seen, noises = [0.0] * 3, [0.0] * 3
        for axis in range(3):
            if free[axis]:
                change = (telemetry.rates[axis] - previous[axis]) / dt - coupling[axis]
                seen[axis] = change / self.reported[axis]
                noises[axis] = observers[axis].noise / self.reported[axis]

        old_gains, delivered = list(response.gains), [0.0] * 3
        inputs = self._sent[-1]
        for index in range(ticks):
            if index:  # the game kept the last inputs through a tick that we missed
                self._sent.append(inputs)
            response.advance(inputs, self.tick)
            response.learn(seen, self.bandwidths, noises)
            for axis in range(3):
                delivered[axis] += response.delivered(axis) / ticks

        for axis, observer in enumerate(observers):
            if not free[axis]:
                observer.restart(telemetry.rates[axis])
                continue
            gain, bandwidth = response.gains[axis], self.bandwidths[axis]
            # The disturbance had been covering for the wrong gain.
            observer.disturbance -= (gain - old_gains[axis]) * self._trim[axis]
            self._trim[axis] += (delivered[axis] - self._trim[axis]) * min(1.0, bandwidth * dt / 2)
            expected = (gain * self.reported[axis] * delivered[axis] + coupling[axis]) * dt
            observer.update(telemetry.rates[axis], expected, self.reported[axis], bandwidth, dt)

    def _take_figures(self, telemetry: Telemetry) -> None:
        self._inertia = telemetry.inertia
        for axis, old in enumerate(self.reported):
            new = telemetry.torque[axis] / telemetry.inertia[axis]
            self.reported[axis] = new = new if new >= LEAST_ACCELERATION else 0.0
            if old and not old / SUDDEN_CHANGE < new < old * SUDDEN_CHANGE:
                # Whether the disturbance left with the engine or stayed is not known yet, so
                # let neither the trim input nor the trim acceleration grow.
                self.observers[axis].disturbance *= old / max(old, new)
                response = self.response
                response.assume(axis, 1.0, response.lags[axis], response.delay_ticks)

    def _bandwidth(self, axis: int) -> float:
        late = self.response.delay_ticks * self.tick + self.lag_time(axis)
        bandwidth = 1 / (QUICKEST_RESPONSE * self.tick / GAME_TICK + UNCERTAIN_SHARE * late)
        noise = self.observers[axis].noise
        if noise:
            authority = self.reported[axis] * self.response.gains[axis]
            bandwidth = min(bandwidth, (NOISE_ALLOWANCE * authority / noise) ** (2 / 3))
        return max(bandwidth, LEAST_BANDWIDTH)
