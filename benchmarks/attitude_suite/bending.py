"""Craft that flex: one that a slow gimbal steers, and one that wheels do."""

from itertools import product

from attitude_suite.bench import Bench
from attitude_suite.cases import LONG_ROCKET, NOSE_UP, UPPER_STAGE, Slew
from attitude_suite.trial import Trial

NATURAL_DAMPING = 0.02
NUDGE = Slew("pitch 5", NOSE_UP, 5)


def swing_decay(bench: Bench) -> None:
    """A 5° step with a bending mode: how fast the swing dies, against its natural 2%"""
    frequencies = (1.5, 5) if bench.quick else (1, 1.5, 2, 3, 5, 8)
    modes = list(product((LONG_ROCKET, UPPER_STAGE), frequencies, (1, 0.3, -0.3)))
    runs = bench.fly(
        Trial.of(craft, NUDGE, quirks={"bending": {"frequency": hertz, "coupling": coupling}})
        for craft, hertz, coupling in modes
    )
    for (craft, hertz, coupling), run in zip(modes, runs, strict=True):
        found = run.estimates.bending_hz[0]
        note = (
            f"saturated {run.saturated_share:.1%}, to 0.1° in {run.settle_time(0.1):.1f} s, "
            f"found {'nothing' if found is None else f'{found:.2f} Hz'}"
        )
        what = f"bending, {craft.name}, {hertz:g} Hz, {coupling:+g}: damping, %"
        bench.judge(what, 100 * run.bending_damping(hertz), ">=", 100 * NATURAL_DAMPING, note)
    cases = [(craft, NUDGE._replace(name=f"{hertz:g} Hz {c:+g}")) for craft, hertz, c in modes]
    bench.judge_settled("bending", cases, runs)
    saturated = (100 * run.saturated_share for run in runs)
    bench.judge_worst("bending: time saturated, %", cases, saturated, 10)
