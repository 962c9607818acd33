"""Decides what to believe of one axis: its true torque, its lag, the delay, and any bending."""

import math
from collections import deque
from itertools import islice
from typing import NamedTuple

import numpy as np

from autopilot.control.estimators import fitting
from autopilot.control.estimators.fitting import LEAD_IN, Array, Fit

ASSUMED_DELAY_TICKS = 2
GAIN_RANGE = (0.05, 10.0)
# Ticks of history in a fit. Noise needs the long one; a short one sees less of changing air.
SHORTEST_WINDOW, LONGEST_WINDOW = 25, 400
LEAST_HISTORY = 15  # with fewer, one of the many candidates fits by chance
BENDING_WINDOW = 125
LEAST_BENDING_WINDOW = 40

# A fit counts only if the input moved, the fit leaves little unexplained, and the candidates
# that fit about as well agree on the gain. A gust fails the second test, so it is not learnt as
# weak torque; a steady wobble, which any gain explains with the right delay, fails the third.
LEAST_INPUT_MOVE = 0.01
MOST_UNEXPLAINED = 0.03
MOST_GAIN_DOUBT = 0.2
NOISE_LEEWAY = 1.3  # the measure of the noise is itself uncertain
# A bending mode must explain this many times more than a rigid body can.
BENDING_ADVANTAGE = 10.0
NEGLIGIBLE = 1e-5
# A late input or a gust looks like the start of a swing; a mode goes on for a cycle and more.
LEAST_CYCLES, LEAST_RINGING_TICKS = 0.8, 15
# A mode that the inputs drive more weakly than this cannot upset the loop.
LEAST_COUPLING = 0.02
# Bending is driven in step with the torque. In a slow mode, timing errors cannot hide that.
MOST_COUPLING_SKEW, SLOW_MODE_HZ = 0.4, 2.5
# Evidence fades only as new evidence arrives, so a long quiet hold forgets nothing.
EVIDENCE_KEPT = 0.7
# Strong and slow looks much like weak and quick; the game's own figure breaks the tie.
TRUST_IN_REPORT = 4.0


class Mode(NamedTuple):
    """A bending mode, per tick: phasor ← exp(pole)·phasor + coupling·delivered input."""

    pole: complex
    coupling: complex


class Identifier:
    def __init__(self) -> None:
        self.inputs = deque([0.0] * (LONGEST_WINDOW + LEAD_IN), maxlen=LONGEST_WINDOW + LEAD_IN)
        self.seen: deque[float] = deque(maxlen=LONGEST_WINDOW)
        """In units of the reported full acceleration; the latest followed `inputs[-1]`."""
        self._pole: complex | None = None
        self._couplings = np.zeros((0, 0), dtype=np.complex128)
        self.assume(1.0, fitting.WHEEL_LAG, ASSUMED_DELAY_TICKS)

    def assume(self, gain: float, lag: int, delay: int) -> None:
        """Drop the evidence, and believe this until there is more."""
        delays, lags = np.indices((fitting.MAX_DELAY_TICKS + 1, len(fitting.RESPONSE_SPEEDS)))
        self._misfit: Array = 0.02 * (abs(lags - lag) + 2 * abs(delays - delay))
        self.scores = self._misfit
        """Indexed [delay, lag]; the lowest is the most likely."""
        self._weights = np.full(delays.shape, 1e-6)
        self._gains = np.full(delays.shape, gain)

    def forget_bending(self) -> None:
        self._pole = None

    def borrow_bending(self, other: "Identifier") -> None:
        """Believe what `other` has found until this axis shows otherwise, if it has no mode yet."""
        if (
            self._pole is None
            and other._pole is not None
            and len(self.seen) >= LEAST_BENDING_WINDOW
        ):
            delay = int(other.scores.min(axis=1).argmin())
            self.assume(*other.best(delay)[:2], delay)
            self._pole, self._couplings = other._pole, other._couplings

    def best(self, delay: int) -> tuple[float, int, Mode | None]:
        """The gain, the lag and the bending mode, given the delay."""
        lag = int(self.scores[delay].argmin())
        mode = None if self._pole is None else Mode(self._pole, self._couplings.item(delay, lag))
        return self._gains.item(delay, lag), lag, mode

    def present_state(self, delay: int, tick: float) -> tuple[complex, float]:
        """The phasor and the disturbance that go with the best model, which has a mode."""
        gain, lag, mode = self.best(delay)
        assert mode is not None
        inputs, seen = self._recent(BENDING_WINDOW // 2)
        return fitting.present_state(fitting.delivered(inputs, lag, delay, tick), seen, gain, *mode)

    def _recent(self, ticks: int) -> tuple[Array, Array]:
        """The inputs, with their lead-in, and the accelerations of up to `ticks` ticks."""
        seen = np.fromiter(islice(reversed(self.seen), ticks), float)[::-1]
        return np.fromiter(islice(reversed(self.inputs), len(seen) + LEAD_IN), float)[::-1], seen

    def _has_moved(self, ticks: int) -> bool:
        acting = list(islice(reversed(self.inputs), ticks + fitting.MAX_DELAY_TICKS))
        return max(acting) - min(acting) > LEAST_INPUT_MOVE

    def study_rigid(self, ticks: int, tick: float, noise: float) -> bool:
        """Returns whether anything was learnt. `noise` is the rate's, in the fits' units."""
        ticks = min(max(ticks, SHORTEST_WINDOW), LONGEST_WINDOW, len(self.seen))
        if self._pole is not None or ticks < LEAST_HISTORY or not self._has_moved(ticks):
            return False
        inputs, seen = self._recent(ticks)
        fit = fitting.fit_rigid(inputs, seen, tick)
        return _convincing(fit, len(seen), noise**2) and self._weigh(fit)

    def study_bending(self, lag: int, delay: int, tick: float, noise: float) -> bool:
        """Look for a bending mode, or refresh or drop the known one."""
        ticks = min(BENDING_WINDOW, len(self.seen))
        if ticks < LEAST_BENDING_WINDOW or not self._has_moved(ticks):
            return False
        inputs, seen = self._recent(ticks)
        pole = fitting.find_mode(fitting.delivered(inputs, lag, delay, tick), seen, tick)
        ringing = fitting.ticks_ringing(inputs, pole)
        if ringing < max(LEAST_RINGING_TICKS, LEAST_CYCLES * math.tau / pole.imag):
            return False
        fit = fitting.fit_flexible(inputs, seen, tick, pole)
        rigid = fitting.fit_rigid(inputs, seen, tick)
        assert fit.couplings is not None
        best = int(fit.residuals.argmin())
        # The noise meter hears a fast swing as noise, but no fit can explain real noise away.
        from_noise = min(ticks * noise**2, fit.residuals.item(best))
        left = max(fit.residuals.item(best) - from_noise, from_noise / 10, NEGLIGIBLE * fit.total)
        advantage = (rigid.residuals.min() - from_noise) / left
        if advantage > BENDING_ADVANTAGE and _convincing(fit, ticks, noise**2):
            if not _is_structural(pole / tick, fit.couplings.item(best) / fit.gains.item(best)):
                return False
            if self._pole is None:  # what was learnt so far took the bending for torque and lag
                self.assume(1.0, lag, delay)
            self._pole, self._couplings = pole, fit.couplings
            return self._weigh(fit)
        if self._pole is not None and advantage < 2 and _convincing(rigid, ticks, noise**2):
            self._pole = None
            return self._weigh(rigid)
        return False

    def _weigh(self, fit: Fit) -> bool:
        # The floor keeps one lucky fit from outweighing all the rest.
        self._misfit = EVIDENCE_KEPT * self._misfit + np.log(fit.residuals / fit.total + 1e-5)
        self._weights = EVIDENCE_KEPT * self._weights + fit.excitation
        self._gains += (fit.gains.clip(*GAIN_RANGE) - self._gains) * fit.excitation / self._weights
        self.scores = self._misfit + TRUST_IN_REPORT * np.log(self._gains) ** 2
        return True


def _is_structural(pole: complex, coupling: complex) -> bool:
    """Weathercocking and a slow control surface also fit as a mode, but not as one like this."""
    lowest, _ = fitting.BENDING_RANGE_HZ
    in_phase = abs(coupling.imag) < MOST_COUPLING_SKEW * abs(coupling.real)
    fast = pole.imag > math.tau * SLOW_MODE_HZ
    return pole.imag > math.tau * lowest and abs(coupling) > LEAST_COUPLING and (in_phase or fast)


def _convincing(fit: Fit, ticks: int, variance: float) -> bool:
    """`variance` is that of the rate's noise."""
    best = int(fit.residuals.argmin())
    residual, gain = max(fit.residuals.item(best), 0.0), fit.gains.item(best)
    variance = min(variance, residual / ticks)
    unexplained = max(residual - NOISE_LEEWAY * ticks * variance, 0.0)
    # What a model leaves out is smooth, so it counts as a few samples, not as all of them.
    doubt = unexplained / 4 + 4 * variance
    if (
        not GAIN_RANGE[0] < gain < GAIN_RANGE[1]
        or unexplained > MOST_UNEXPLAINED * fit.total
        or doubt > (MOST_GAIN_DOUBT * gain) ** 2 * fit.excitation.item(best)
    ):
        return False
    rivals = fit.gains[fit.residuals <= residual + 2 * doubt + 1e-6 * fit.total]
    return float(np.ptp(rivals)) < 2 * MOST_GAIN_DOUBT * gain
