"""Wrong figures, moving targets, pushes, noise, staging and dead axes."""

import math

from attitude_suite.bench import Bench
from attitude_suite.cases import (
    CRAFT,
    HOLD,
    NOSE_RIGHT,
    NOSE_UP,
    OBLIQUE_45,
    ROLL_RIGHT,
    SHORTEST_RUN,
    UPPER_STAGE,
    Craft,
    Slew,
    floor_time,
    run_length,
)
from attitude_suite.peers import OTHER_RUNS
from attitude_suite.trial import LEAD_IN, Trial, per_axis
from autopilot.flight.direct_link import DirectLink
from autopilot.state import Command
from autopilot.vectors import angle_between, norm, scale
from verdicts import largest


def false_torque(bench: Bench) -> None:
    """A true torque that is not the reported one: a first slew, and then the way back"""
    for factor in (0.25, 0.5, 2.0):
        trials = [
            Trial(
                craft,
                (slew, slew.back()),
                math.ceil(run_length(_rescaled(craft, torque=factor), slew)),
                quirks={"torque_factor": factor},
            )
            for craft, slew in bench.cases
        ]
        runs = bench.fly(trials)
        for leg, (name, limit) in enumerate((("first", 10), ("next", 2))):
            what = f"torque {factor:g}×, {name} slew"
            legs = [
                run.between(leg * trial.seconds, (leg + 1) * trial.seconds)
                for trial, run in zip(trials, runs, strict=True)
            ]
            bench.judge_settled(what, bench.cases, legs)
            overshoots = (
                run.overshoot_deg(trial.slews[leg].axis)
                for trial, run in zip(trials, legs, strict=True)
            )
            note = OTHER_RUNS["half torque"] if (factor, leg) == (0.5, 0) else ""
            bench.judge_worst(f"{what}: overshoot, °", bench.cases, overshoots, limit, note)
        errors = []
        for (craft, slew), run in zip(bench.cases, runs, strict=True):
            pitch, yaw, roll = run.estimates.accelerations
            axes = zip((pitch, roll, yaw), craft.accelerations, slew.axis, strict=True)
            errors.append(
                largest(abs(seen / (factor * told) - 1) for seen, told, used in axes if used)
            )
        what = f"torque {factor:g}×: relative error of the learnt acceleration"
        bench.judge_worst(what, bench.cases, errors, 0.1)


def _rescaled(craft: Craft, torque: float, inertia: float = 1.0) -> Craft:
    return craft._replace(
        inertia=scale(craft.inertia, inertia),
        wheel_torque=scale(craft.wheel_torque, torque),
        gimbal_torque=scale(craft.gimbal_torque, torque),
    )


def tracking(bench: Bench) -> None:
    """A target that turns at 1°/s: the largest error in the last 20 s of 60"""
    runs = bench.fly(Trial(craft, (HOLD,), SHORTEST_RUN, drift_deg_s=1.0) for craft in CRAFT)
    for craft, run in zip(CRAFT, runs, strict=True):
        bench.judge(
            f"tracking, {craft.name}: steady error, °", run.last(20).peak_error_deg, "<", 0.02
        )
    print(f"  {OTHER_RUNS['tracking']}")


def torque_step(bench: Bench) -> None:
    """A sudden outside torque of 30% of the craft's own, in pitch"""
    trials = [
        Trial(
            craft,
            (HOLD,),
            SHORTEST_RUN,
            quirks={"outside_torque": {"at": LEAD_IN, "pitch": 0.3 * craft.torque[0]}},
        )
        for craft in CRAFT
    ]
    for trial, run in zip(trials, bench.fly(trials), strict=True):
        least = least_peak_deg(trial)
        note = f"no controller can do better than {least:.3f}°"
        limit = max(0.2, 2 * least)  # a craft as quick as the probe cannot be held to 0.2°
        bench.judge(
            f"torque step, {trial.craft.name}: peak, °", run.peak_error_deg, "<", limit, note
        )
    print(f"  {OTHER_RUNS['torque step']}")


def least_peak_deg(trial: Trial) -> float:
    """The peak if the first tick to show a nose-up push is answered with full input."""
    link = DirectLink(trial.scenario())
    vessel = link.world.vessel
    start, peak = vessel.nose, 0.0
    while (angle := angle_between(start, vessel.nose)) >= peak and link.world.ut < trial.seconds:
        peak = angle
        if (telemetry := link.read()) is not None and norm(telemetry.rates):
            link.send(Command(pitch=-1.0))
        if link.world.ut < LEAD_IN:
            peak = 0.0  # rounding is not a swing
    return math.degrees(peak)


def noise(bench: Bench) -> None:
    """Holding for 60 s with 0.001 rad/s of rate noise"""
    quirks = {"rate_noise": "0.001 rad/s"}
    runs = bench.fly(Trial(craft, (HOLD,), SHORTEST_RUN, quirks=quirks) for craft in CRAFT)
    for craft, run in zip(CRAFT, runs, strict=True):
        bench.judge(f"noise, {craft.name}: error, °", run.peak_error_deg, "<", 0.1)
        bench.judge(f"noise, {craft.name}: mean summed input", run.mean_input, "<", 0.1)


def sudden_change(bench: Bench) -> None:
    """Torque and inertia that change at once: while tracking 1°/s, and halfway through a turn"""
    cases = [(craft, OBLIQUE_45) for craft in CRAFT]
    held = [(craft, HOLD) for craft in CRAFT]
    for name, torque, inertia in (("staging", 0.5, 0.125), ("cut-off", 0.1, 1.0)):
        following, turning = [], []
        for craft in CRAFT:
            after = _rescaled(craft, torque, inertia)
            following.append(Trial(craft, (HOLD,), 60, quirks=_becomes(after, 30), drift_deg_s=1.0))
            halfway = _becomes(after, floor_time(craft, OBLIQUE_45, 1) / 2)
            turning.append(
                Trial(craft, (OBLIQUE_45,), run_length(after, OBLIQUE_45), quirks=halfway)
            )
        what = f"{name} (torque {torque:g}×, inertia {inertia:g}×)"
        runs = [run.between(30) for run in bench.fly(following)]
        bench.judge_worst(f"{what}: error, °", held, (run.peak_error_deg for run in runs), 0.02)
        bench.judge_worst(f"{what}: kick", held, (run.summed_inputs.max() for run in runs), 0.1)
        runs = bench.fly(turning)
        bench.judge_settled(f"{name} in a turn", cases, runs)
        if torque > inertia:  # a craft that loses its brakes at full speed has to overshoot
            overshoots = (run.overshoot_deg(OBLIQUE_45.axis) for run in runs)
            bench.judge_worst(f"{name} in a turn: overshoot, °", cases, overshoots, 1)


def _becomes(craft: Craft, seconds_into_slew: float) -> dict[str, object]:
    change = {
        "at": LEAD_IN + seconds_into_slew,
        "inertia": per_axis(craft.inertia),
        "wheel_torque": per_axis(craft.wheel_torque),
        "gimbal_torque": per_axis(craft.gimbal_torque) if any(craft.gimbal_torque) else None,
    }
    return {"changes": [change]}


def dead_axis(bench: Bench) -> None:
    """A 10° turn about an axis that has no torque for its first 30 s"""
    for name, axis in (("pitch", NOSE_UP), ("yaw", NOSE_RIGHT), ("roll", ROLL_RIGHT)):
        pitch, roll, yaw = (
            0.0 if used else t for used, t in zip(axis, UPPER_STAGE.torque, strict=True)
        )
        craft, slew = UPPER_STAGE._replace(wheel_torque=(pitch, roll, yaw)), Slew(name, axis, 10)
        (run,) = bench.fly([Trial(craft, (slew,), 60, quirks=_becomes(UPPER_STAGE, 30))])
        what = f"dead {name}"
        reported = run.without_torque == ((name,), ())
        bench.judge(f"{what}: reported, and then its return", reported, ">=", 1)
        bench.judge_settled(what, [(craft, slew)], [run])
        bench.judge(f"{what}: overshoot once it is back, °", run.overshoot_deg(axis), "<", 1)
