"""Least-squares fits of how one axis answered its recent inputs.

Everything is per tick, and in units of the reported full acceleration: `inputs` are the stick
positions sent, and `seen` the accelerations that followed, the last of each belonging to the
latest tick. The fits are made to the running sum of `seen`, which is the rate, because that is
where the noise is white. A parabola is always fitted along with the rest and thrown away; it
takes up the starting rate and any outside torque that changes slowly.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Complex = NDArray[np.complex128]

MAX_DELAY_TICKS = 7
# The rate at which an actuator closes its gap, 1/s: from instant, through wheels (30) and
# slow gimbals (5 to 10), to worse than any stock part.
RESPONSE_SPEEDS = (50.0, 39.0, 30.0, 23.0, 17.5, 13.5, 10.4, 8.0, 6.3, 5.0, 3.8, 2.8)
WHEEL_LAG = RESPONSE_SPEEDS.index(30.0)
# The slowest actuator has forgotten all but 1% of an input this many ticks old.
LAG_MEMORY = 80
LEAD_IN = LAG_MEMORY + MAX_DELAY_TICKS - 1
"""How many more inputs than accelerations a fit needs."""

BENDING_RANGE_HZ = (0.8, 10.0)
BENDING_DAMPINGS = (0.01, 0.02, 0.04, 0.08, 0.16)


class Fit(NamedTuple):
    """Arrays are indexed [delay, lag]."""

    gains: Array
    """True acceleration over reported."""
    residuals: Array
    """Summed squares left unexplained."""
    excitation: Array
    """Summed squares of the part of the rigid response that nothing else could imitate."""
    total: float
    """Summed squares that there were to explain."""
    couplings: Complex | None = None
    """With a bending mode: what one tick of delivered input adds to its phasor."""


def closing_fraction(lag: int, tick: float) -> float:
    """The share of its gap that an actuator closes in one tick."""
    return min(1.0, RESPONSE_SPEEDS[lag] * tick)


def delivered(inputs: Array, lag: int, delay: int, tick: float) -> Array:
    """What one candidate actuator gave on each tick after the lead-in."""
    lagged = np.convolve(inputs, _lag_kernels(tick)[::-1, lag], mode="valid")
    return lagged[MAX_DELAY_TICKS - delay : len(lagged) - delay]


def fit_rigid(inputs: Array, seen: Array, tick: float) -> Fit:
    """Try every delay and lag on a rigid body."""
    trend = _trend(len(seen))
    rate = _without(np.cumsum(seen), trend)
    response = _without(_candidates(np.cumsum(inputs), tick), trend)
    excitation = np.einsum("dln,dln->dl", response, response) + 1e-12
    match = response @ rate
    total = float(rate @ rate)
    return Fit(match / excitation, total - match * match / excitation, excitation, total)


def fit_flexible(inputs: Array, seen: Array, tick: float, pole: complex) -> Fit:
    """The same with one bending mode, whose phasor is multiplied by exp(`pole`) each tick."""
    free = np.exp(pole * np.arange(len(seen)))
    trend = _trend(len(seen))
    nuisance = np.linalg.qr(np.column_stack([trend, free.real, free.imag]))[0]
    ringing = _ring(inputs, np.array([pole]))[0]
    signals = (np.cumsum(inputs), ringing.real, ringing.imag)
    regressors = np.stack([_without(_candidates(s, tick), nuisance) for s in signals], axis=2)
    rate = np.cumsum(seen)
    weights, residuals, inverse = _solve(regressors, _without(rate, nuisance))
    couplings = weights[..., 1] - 1j * weights[..., 2]
    total = float(np.sum(_without(rate, trend) ** 2))
    return Fit(weights[..., 0], residuals, 1 / inverse[..., 0, 0], total, couplings)


def find_mode(given: Array, seen: Array, tick: float) -> complex:
    """The pole of the bending mode that best explains `seen`, from the inputs `given`."""
    lowest, highest = (2 * np.pi * hz * tick for hz in BENDING_RANGE_HZ)
    # A mode is told from a trend by a whole cycle, and from an alias by 2.5 samples a cycle.
    lowest, highest = max(lowest, 2 * np.pi / len(seen)), min(highest, 0.8 * np.pi)
    spacing = 2.0 / len(seen)  # neighbours drift apart by two radians over the window
    poles = np.arange(lowest, highest, spacing) * (1j - 0.02)
    best = poles[_mode_residuals(given, seen, poles).argmin()]
    for step in (spacing / 4, spacing / 20):
        turns = best.imag + step * np.arange(-3, 4)
        poles = np.outer(turns, 1j - np.array(BENDING_DAMPINGS)).ravel()
        best = poles[_mode_residuals(given, seen, poles).argmin()]
    return complex(best)


def ticks_ringing(inputs: Array, pole: complex) -> float:
    """For how long the inputs have had such a mode swinging near its largest."""
    energy = np.abs(_ring(np.diff(inputs), np.array([pole]))[0, LEAD_IN - 1 :]) ** 2
    return float(energy.sum() / (energy.max() + 1e-30))


def present_state(
    given: Array, seen: Array, gain: float, pole: complex, coupling: complex
) -> tuple[complex, float]:
    """The mode's phasor on the latest tick, and the steady outside acceleration."""
    ticks = np.arange(len(seen))
    forced, free = coupling * _ring(given, np.array([pole]))[0], np.exp(pole * ticks)
    left = np.cumsum(seen - gain * given) - forced.real
    basis = np.column_stack([free.real, -free.imag, ticks, np.ones(len(seen))])
    real, imaginary, outside, _ = np.linalg.lstsq(basis, left, rcond=None)[0]
    return complex(forced[-1] + complex(real, imaginary) * free[-1]), float(outside)


def _mode_residuals(given: Array, seen: Array, poles: Complex) -> Array:
    # The input and its change stand in for whatever is wrong in the assumed delay and lag.
    rigid = [_trend(len(seen)), np.cumsum(given), given, np.gradient(given)]
    nuisance = np.linalg.qr(np.column_stack(rigid))[0]
    forced, free = _ring(given, poles), np.exp(np.outer(poles, np.arange(len(seen))))
    regressors = np.stack([forced.real, forced.imag, free.real, free.imag], axis=1)
    return _solve(_without(regressors, nuisance), _without(np.cumsum(seen), nuisance))[1]


def _ring(inputs: Array, poles: Complex) -> Complex:
    """z[k] = exp(pole)·z[k-1] + inputs[k], for each pole."""
    powers = np.exp(np.outer(poles, np.arange(len(inputs))))
    ringing: Complex = powers * np.cumsum(inputs / powers, axis=1)
    return ringing


def _solve(regressors: Array, target: Array) -> tuple[Array, Array, Array]:
    """Weights, residuals and inverse normal matrices, for regressors shaped [..., count, ticks]."""
    normal = regressors @ regressors.swapaxes(-1, -2)
    ridge = 1e-12 * (1 + normal.max()) * np.eye(normal.shape[-1])  # a flat input is singular
    inverse = np.linalg.inv(normal + ridge)
    match = regressors @ target
    weights = np.einsum("...ij,...j->...i", inverse, match)
    return weights, target @ target - (weights * match).sum(axis=-1), inverse


def _candidates(signal: Array, tick: float) -> Array:
    """`signal` through every delay and lag: [delay, lag, tick after the lead-in]."""
    lagged = _windows(signal, LAG_MEMORY) @ _lag_kernels(tick)
    return _windows(lagged, len(signal) - LEAD_IN)[::-1]


def _windows(rows: Array, length: int) -> Array:
    """As `sliding_window_view` along the first axis, whose checks take longer than the fit."""
    rows = np.ascontiguousarray(rows)
    shape = (len(rows) - length + 1, *rows.shape[1:], length)
    return np.ndarray(shape, rows.dtype, rows, 0, (*rows.strides, rows.strides[0]))


def _without(signals: Array, basis: Array) -> Array:
    """What is left of `signals`, along their last axis, outside the orthonormal `basis`."""
    flat = signals.reshape(-1, len(basis))
    return (flat - (flat @ basis) @ basis.T).reshape(signals.shape)


@lru_cache(maxsize=8)
def _lag_kernels(tick: float) -> Array:
    """Each actuator's weights on past inputs, oldest first: [age, lag]."""
    closing = np.array([closing_fraction(lag, tick) for lag in range(len(RESPONSE_SPEEDS))])
    kernels: Array = (1 - closing) ** np.arange(LAG_MEMORY)[::-1, None]
    kernels /= kernels.sum(axis=0)
    return kernels


@lru_cache(maxsize=64)
def _trend(ticks: int) -> Array:
    basis: Array = np.linalg.qr(np.vander(np.linspace(-1, 1, ticks), 3))[0]
    return basis
