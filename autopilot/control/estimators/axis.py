"""The controller's picture of one axis: learnt from each tick, and run ahead over the delay."""

from autopilot.control.estimators import fitting
from autopilot.control.estimators.bending import Bending
from autopilot.control.estimators.identification import ASSUMED_DELAY_TICKS, Identifier, Mode
from autopilot.control.estimators.innovation import InnovationMonitor
from autopilot.control.estimators.noise import NoiseMeter
from autopilot.control.estimators.observer import RateObserver
from autopilot.control.settings import LEAST_ACCELERATION

GAME_TICK = 0.02
# A change of the reported acceleration by this factor in one tick is a different craft.
SUDDEN_CHANGE = 1.5

# The loop's bandwidth is 1 / (QUICKEST_TICKS·tick + UNCERTAIN_SHARE·(delay + lag)): the forecast
# removes the delay and the lag, but not the error in knowing them.
QUICKEST_TICKS = 4
UNCERTAIN_SHARE = 0.3
# Input noise grows as noise·bandwidth^1.5 / acceleration; this holds it near 2% of full input.
NOISE_ALLOWANCE = 0.04
# The rigid-body loop stays this far below a bending mode, so the two hardly meet.
BELOW_BENDING = 0.3
# A mode that leaves the axis swinging until confidence has fallen this far was something else.
DISPROVED = 0.6
# The game overstates control surfaces, typically threefold. They also take over a second from
# stop to stop, so a loop that asks for more than they can follow drives itself into a swing.
SURFACE_CREDIT = 1 / 3
SURFACE_TIME = 0.35
LEAST_BANDWIDTH = 0.05
# A move of the input can arrive early or late, so for some ticks a surprise is not noise.
RESTLESSNESS_KEPT = 0.85
# After so many quiet ticks, a surprise of this share of full input, and this far above the noise,
# is a jolt. It is believed in full for two ticks, the second of which tells a blow from a steady
# push, and is then answered keenly for a few more.
QUIET_TICKS, LEAST_JOLT, JOLT_DEVIATIONS = 40, 0.05, 8.0
JOLT_TICKS, JOLTED_TICKS = 2, 6

# A rigid fit looks back this many of the loop's time constants.
WINDOW_TIME_CONSTANTS = 5
# Fits that find nothing, or confirm the gain within this share, come at most this many ticks
# further apart: half the shortest window.
SAME_GAIN, LONGEST_RIGID_REST = 0.05, 12
# The search for bending costs as much as ten ticks' work, so it waits for the model to be wrong
# on this many ticks, and twice as many after each search that finds nothing.
BENDING_PATIENCE = (12, 200)


class AxisModel:
    def __init__(self) -> None:
        self.reported = 0.0
        """Acceleration at full input by the game's figures; zero with no torque."""
        self.surface_share = 0.0
        self.gain = 1.0
        """True acceleration over reported."""
        self.bandwidth = 1 / (QUICKEST_TICKS * GAME_TICK)
        self.unexplained = 0.0
        """The acceleration of the last tick that neither the inputs nor the coupling gave."""
        self.jolted_ticks = 0
        """For how many more a jolt is to be answered keenly."""
        self.bending: Bending | None = None
        self.observer, self.identifier = RateObserver(), Identifier()
        self._innovation, self._noise = InnovationMonitor(), NoiseMeter()
        self._mode: Mode | None = None
        self._lag, self._delay, self._tick = fitting.WHEEL_LAG, ASSUMED_DELAY_TICKS, GAME_TICK
        self._delivered = self._measured = self._rigid_rate = self._restlessness = 0.0
        self._wrong_ticks = self._rigid_rest = self._rigid_misses = self._confirmations = 0
        self._quiet_ticks = 0
        self._patience = BENDING_PATIENCE[0]
        self._derive()

    @property
    def is_trusted(self) -> bool:
        """Rigid, and with nothing that has called for less than the full bandwidth."""
        return self.bending is None and self.bandwidth > 0.99 * self._full_bandwidth

    def restart(self, rate: float) -> None:
        """Nothing is known of what led to this rate."""
        self._measured = self._rigid_rate = rate
        self._delivered = self.identifier.inputs[-1]
        self.observer.restart(rate)
        self._quiet_ticks = 0
        self.identifier.seen.clear()

    def follow(self, rate: float, coupling: float, dt: float, ticks: int, is_swung: bool) -> bool:
        """Take in the rate after `ticks` ticks. Returns whether there is new evidence to adopt.

        While it `is_swung` by the air, that would pass for bending, so none is looked for.
        """
        reported, bending, identifier = self.reported, self.bending, self.identifier
        inputs, seen = identifier.inputs, ((rate - self._measured) / dt - coupling) / reported
        self._measured = rate
        delivered = self._deliver(seen)
        if ticks > 1:
            for _ in range(ticks - 1):  # the game kept the last input through a tick that we missed
                inputs.append(inputs[-1])
                delivered += self._deliver(seen)
            delivered /= ticks

        observer, authority, bandwidth = self.observer, self.gain * reported, self.bandwidth
        given = authority * delivered
        expected, self.unexplained = (given + coupling) * dt, seen * reported - given
        rigid_rate = rate if bending is None else rate - bending.phasor.real
        moved, kept = abs(inputs[-1] - inputs[-2]), RESTLESSNESS_KEPT * self._restlessness
        restlessness = self._restlessness = kept if kept > moved else moved
        full_change = authority * dt
        noise = self._noise.update(
            rigid_rate - self._rigid_rate - expected, restlessness * full_change
        )
        self._rigid_rate = rigid_rate
        before = observer.disturbance
        innovation = observer.update(rigid_rate, expected, reported, bandwidth, dt)
        if bending is not None:
            bending.correct(innovation, bandwidth)
        share = 1.0 - 1.0 / (1.0 + 4.0 * bandwidth * dt)
        wrong = self._innovation.update(innovation, authority * self._tick, noise, share, dt)

        surprise = abs(innovation)
        is_plain = surprise > LEAST_JOLT * full_change and surprise > JOLT_DEVIATIONS * noise
        if is_plain and self._quiet_ticks > QUIET_TICKS and self.is_trusted:
            self.jolted_ticks = JOLTED_TICKS
        elif self.jolted_ticks:
            self.jolted_ticks -= 1
        if self.jolted_ticks > JOLTED_TICKS - JOLT_TICKS:
            observer.jump_to(rigid_rate, before + innovation / (reported * dt))
        is_quiet = not wrong and restlessness < LEAST_JOLT / 2.0
        self._quiet_ticks = self._quiet_ticks + 1 if is_quiet else 0

        if bending and self._innovation.confidence < DISPROVED:
            self.forget_bending()
        slowed = 1.0 / self._full_bandwidth + SURFACE_TIME * self.surface_share
        bandwidth = self._innovation.confidence / slowed
        if noise:
            weaker = reported if reported < authority else authority
            bearable = (NOISE_ALLOWANCE * weaker / noise) ** (2 / 3)
            bandwidth = bearable if bearable < bandwidth else bandwidth
        self.bandwidth = LEAST_BANDWIDTH if bandwidth < LEAST_BANDWIDTH else bandwidth
        self._rigid_rest -= 1
        if is_swung:
            self._wrong_ticks = 0
        return wrong and self._study()

    def forecast(self, coupling: float, stiffness: float = 0.0) -> tuple[float, float]:
        """The turn from now, and the rate, when the next input takes hold.

        The inputs still on their way are run through the model, and then the actuator's
        run-out. That makes a lagging actuator a prompt one whose motion is merely seen late,
        so the braking curve needs to know nothing of lag.
        """
        inputs, tick, closing = self.identifier.inputs, self._tick, self._closing
        observer, reported = self.observer, self.reported
        authority, outside = self.gain * reported, observer.disturbance * reported + coupling
        rate, delivered = observer.rate, self._delivered
        turn = 0.0 if self.bending is None else -self.bending.angle
        for age in self._under_way:
            delivered += (inputs[age] - delivered) * closing
            rate += (authority * delivered + outside + stiffness * turn) * tick
            turn += rate * tick
        lag_time = self.lag_time
        turn += rate * lag_time
        return turn, rate + (authority * delivered + outside + stiffness * turn) * lag_time

    def damping_input(self, bending: Bending) -> float:
        return bending.damping_input(
            self.reported, self._closing, self._delay, self._noise.deviation
        )

    def take_figures(self, torque: float, from_surfaces: float, inertia: float) -> None:
        self.surface_share = 0.0
        if from_surfaces:
            counted = SURFACE_CREDIT * from_surfaces
            torque = (torque - from_surfaces if torque > from_surfaces else 0.0) + counted
            self.surface_share = counted / torque
        old, new = self.reported, torque / inertia
        self.reported = new = new if new >= LEAST_ACCELERATION else 0.0
        if old and not old / SUDDEN_CHANGE < new < old * SUDDEN_CHANGE:
            # Whether the disturbance left with the engine or stayed is not known yet, so let
            # neither the trim input nor the trim acceleration grow.
            self.observer.disturbance *= old / max(old, new)
            self.gain = 1.0
            self.identifier.assume(self.gain, self._lag, self._delay)
            self.identifier.seen.clear()

    def forget_bending(self) -> None:
        self.identifier.forget_bending()
        self._mode = self.bending = None
        self._derive()

    def set_tick(self, tick: float) -> None:
        """Histories and modes are counted in ticks, so a new tick length starts them afresh."""
        self._tick = tick
        self.identifier.seen.clear()
        self.forget_bending()

    def adopt(self, delay: int) -> None:
        """Take the best model that the evidence gives for this delay."""
        gain, lag, mode = self.identifier.best(delay)
        if (gain, lag, mode, delay) == (self.gain, self._lag, self._mode, self._delay):
            return
        old = self.gain * self._recently_delivered()
        self.gain, self._lag, self._delay = gain, lag, delay
        if mode != self._mode:
            self._mode, self.bending = mode, None
            self._innovation.explained()
        self._derive()
        # The disturbance had been covering for the old model's error.
        self.observer.disturbance += old - gain * self._recently_delivered()
        if mode and not self.bending:
            phasor, self.observer.disturbance = self.identifier.present_state(delay, self._tick)
            self.bending = Bending(
                mode,
                self._tick,
                phasor * self.reported * self._tick,
                self._delivered * self.reported,
            )
            self.observer.rate = self._rigid_rate = self._measured - self.bending.phasor.real

    def _deliver(self, seen: float) -> float:
        """Moves the actuator on by a tick, in which that acceleration was `seen`."""
        identifier, delivered = self.identifier, self._delivered
        identifier.seen.append(seen)
        delivered += (identifier.inputs[-1 - self._delay] - delivered) * self._closing
        if self.bending is not None:
            self.bending.advance(delivered * self.reported)
        self._delivered = delivered
        return delivered

    def _recently_delivered(self) -> float:
        """The delivered input as the disturbance estimate has seen it: through both its poles."""
        inputs = self.identifier.inputs
        slow, fast = (1 - 1 / (1 + n * self.bandwidth * self._tick) for n in (1, 2))
        span = min(round(5 / min(slow, self._closing)), len(inputs) - self._delay)
        delivered = once = twice = inputs[-span - self._delay]
        for age in range(-span - self._delay, -self._delay):
            delivered += (inputs[age] - delivered) * self._closing
            once += (delivered - once) * fast
            twice += (once - twice) * slow
        self._delivered = delivered
        return twice

    def _derive(self) -> None:
        self._closing = fitting.closing_fraction(self._lag, self._tick)
        self.lag_time = self._tick * (1 / self._closing - 1)
        self._under_way = tuple(range(-self._delay, 0))
        late = self._delay * self._tick + self.lag_time
        self._full_bandwidth = 1 / (QUICKEST_TICKS * self._tick + UNCERTAIN_SHARE * late)
        if self._mode:
            frequency = self._mode.pole.imag / self._tick
            self._full_bandwidth = min(self._full_bandwidth, BELOW_BENDING * frequency)
        self.bandwidth = min(self.bandwidth, self._full_bandwidth)

    def _study(self) -> bool:
        noise = self._noise.deviation / (self.reported * self._tick)
        self._wrong_ticks += 1
        if self._wrong_ticks >= self._patience:
            self._wrong_ticks = 0
            found = self.identifier.study_bending(self._lag, self._delay, self._tick, noise)
            least, most = BENDING_PATIENCE
            self._patience = least if found else min(most, 2 * self._patience)
            if self._innovation.swings > 2:
                self._patience = min(self._patience, 2 * least)
            if found:
                return True
        if self._rigid_rest > 0:
            return False
        window = round(WINDOW_TIME_CONSTANTS / (self.bandwidth * self._tick))
        learnt = self.identifier.study_rigid(window, self._tick, noise)
        # Air that the model lacks keeps it wrong for minutes, and fitting that is wasted work.
        self._rigid_misses = 0 if learnt else self._rigid_misses + 1
        gain, lag, _ = self.identifier.best(self._delay)
        confirms = learnt and lag == self._lag and abs(gain - self.gain) < SAME_GAIN * gain
        self._confirmations = self._confirmations + 1 if confirms else 0
        idle = self._rigid_misses // 8 + self._confirmations // 4
        self._rigid_rest = window // 25 + min(idle, LONGEST_RIGID_REST)
        return learnt
