"""Late commands, lost ticks, physics warp and pauses. The controller is told of none of them."""

from dataclasses import replace

import numpy as np

from attitude_suite.bench import QUIET_INPUT, Bench, case_name, mean_ratio_1deg
from attitude_suite.cases import CRAFT, OBLIQUE_45, Case, floor_time
from attitude_suite.peers import OTHER_RUNS
from attitude_suite.run import Run
from attitude_suite.trial import LEAD_IN, Trial

HOLD_SECONDS = 120.0
RATIO_LIMITS = {3: 1.35, 5: 1.5}
PAUSE_SECONDS = 10.0
KICK = 0.02
"""The most that an input may differ from that of the same flight with no pause."""


def delays(bench: Bench) -> None:
    """Command delays of 1 to 5 ticks, each slew followed by 120 s of holding"""
    _judge_estimate(bench, 1, bench.standard_runs())
    for delay in (3, 5) if bench.quick else (2, 3, 4, 5):
        what = f"delay {delay}"
        runs = bench.fly(Trial.of(*case, HOLD_SECONDS, delay_ticks=delay) for case in bench.cases)
        _judge_hold(bench, what, runs)
        ratio = mean_ratio_1deg(bench.cases, runs)
        if delay in RATIO_LIMITS:
            note = OTHER_RUNS.get(what, "")
            bench.judge(f"{what}: to 1°, over the floor", ratio, "<=", RATIO_LIMITS[delay], note)
        else:
            print(f"  {what + ': to 1°, over the floor':<56}{ratio:10.4g}")
        _judge_estimate(bench, delay, runs)


def jitter(bench: Bench) -> None:
    """A delay that wanders from 2 to 5 ticks, with a tenth of the ticks lost"""
    quirks = {"command_jitter": 3, "dropped_ticks": 0.1}
    runs = bench.fly(
        Trial.of(*case, HOLD_SECONDS, delay_ticks=2, quirks=quirks | {"seed": seed})
        for seed, case in enumerate(bench.cases)
    )
    _judge_hold(bench, "jitter", runs)
    bench.judge("jitter: to 1°, over the floor", mean_ratio_1deg(bench.cases, runs), "<=", 1.5)


def _judge_hold(bench: Bench, what: str, runs: list[Run]) -> None:
    slews = [run.between(0, run.times[-1] - HOLD_SECONDS) for run in runs]
    holds = [run.last(HOLD_SECONDS) for run in runs]
    bench.judge_settled(what, bench.cases, slews)
    errors, inputs = (hold.peak_error_deg for hold in holds), (hold.mean_input for hold in holds)
    bench.judge_worst(f"{what}: error in the hold, °", bench.cases, errors, 0.1)
    bench.judge_worst(f"{what}: mean summed input in the hold", bench.cases, inputs, QUIET_INPUT)


def _judge_estimate(bench: Bench, delay: int, runs: list[Run]) -> None:
    wrong = [
        f"{case_name(case)}: {run.estimates.delay_ticks}"
        for case, run in zip(bench.cases, runs, strict=True)
        if run.estimates.delay_ticks != delay
    ]
    right = len(runs) - len(wrong)
    bench.judge(f"delay {delay}: estimated rightly", right, ">=", len(runs), ", ".join(wrong[:4]))


def warp(bench: Bench) -> None:
    """4× physics warp, where a tick is 0.08 s"""
    for craft in CRAFT:
        cases = [case for case in bench.cases if case[0] is craft]
        runs = bench.fly(Trial.of(*case, 20, quirks={"physics_warp": 4}) for case in cases)
        what = f"4× warp, {craft.name}"
        bench.judge_settled(what, cases, runs)
        inputs = (run.last(20).mean_input for run in runs)
        note = f"to 1°, {mean_ratio_1deg(cases, runs):.2f} of the floor"
        bench.judge_worst(f"{what}: mean summed input, last 20 s", cases, inputs, QUIET_INPUT, note)


def pause(bench: Bench) -> None:
    """A 10 s pause, through which the controller is still called: in a turn, and in a hold"""
    for craft in CRAFT:
        case: Case = (craft, OBLIQUE_45)
        # The outside torque keeps the inputs, and whatever has been learnt of it, away from zero.
        plain = Trial.of(*case, quirks={"outside_torque": {"pitch": 0.05 * craft.torque[0]}})
        in_turn, in_hold = floor_time(*case, 1) / 2, plain.seconds - 10
        unpaused, turning, holding = bench.fly(
            [plain, paused(plain, in_turn), paused(plain, in_hold)]
        )
        what = f"pause, {craft.name}"
        extra = turning.overshoot_deg(OBLIQUE_45.axis) - unpaused.overshoot_deg(OBLIQUE_45.axis)
        bench.judge_settled(what, [case, case], [turning, holding])
        bench.judge(f"{what}: overshoot added in a turn, °", extra, "<", 0.5)
        bench.judge(f"{what}: kick in a hold", kick(holding, unpaused), "<", KICK)


def paused(trial: Trial, seconds_into_slew: float) -> Trial:
    keys = {"at": LEAD_IN + seconds_into_slew, "duration": PAUSE_SECONDS}
    return replace(trial, quirks=trial.quirks | {"pause": keys})


def kick(run: Run, unpaused: Run) -> float:
    return float(np.abs(run.inputs - unpaused.inputs).max())
