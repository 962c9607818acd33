"""Flies the product's controller on the simulator's physics, directly or through the server."""

import math
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from attitude_suite.cases import NOSE_UP, Craft, Slew, run_length
from attitude_suite.run import TIME_SLACK, Run
from autopilot import vectors
from autopilot.control.attitude import AttitudeController
from autopilot.control.settings import AttitudeSettings
from autopilot.flight.direct_link import DirectLink
from autopilot.flight.loop import Link
from autopilot.ksp.link import open_link
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.sim.celestial.bodies import swap_handedness
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.physics.frames.angles import BELLY, NOSE
from autopilot.sim.rotation import TICK
from autopilot.sim.scenario import Scenario
from autopilot.sim.world import World
from autopilot.state import Aim, Command, Telemetry
from autopilot.vectors import Quaternion, Vector

LEAD_IN = 2.0
"""Game seconds of holding before the target steps. A quirk's `at` counts them; a Run does not."""


def per_axis(triple: Vector) -> dict[str, float]:
    return dict(zip(("pitch", "roll", "yaw"), triple, strict=True))


@dataclass(frozen=True)
class Trial:
    craft: Craft
    slews: tuple[Slew, ...]
    seconds: float
    """For each slew."""
    delay_ticks: int = 1
    quirks: dict[str, Any] = field(default_factory=dict)
    """As in a scenario file."""
    gentle: float = False
    drift_deg_s: float = 0.0
    """The target's steady turn, nose up, from the end of the lead-in."""

    @classmethod
    def of(cls, craft: Craft, slew: Slew, extra_seconds: float = 0.0, **others: Any) -> "Trial":
        """One slew, for the standard length of a run."""
        return cls(craft, (slew,), run_length(craft, slew) + extra_seconds, **others)

    def scenario(self) -> Scenario:
        craft, quirks = self.craft, dict(self.quirks)
        if has_gimbal := any(craft.gimbal_torque):
            torque = per_axis(craft.gimbal_torque)
            quirks["gimbal"] = {"torque": torque, "response_speed": craft.gimbal_speed}
        vessel = {
            "mass": 50_000,
            "thrust": 1,  # a gimbal needs some; this much leaves the orbit alone
            "inertia": per_axis(craft.inertia),
            "wheel_torque": per_axis(craft.wheel_torque),
        }
        keys = {"throttle": float(has_gimbal), "command_delay": self.delay_ticks, "quirks": quirks}
        return Scenario.model_validate({"vessel": vessel, **keys})


class Goal(Protocol):
    def aim(self, telemetry: Telemetry) -> Aim: ...

    def error(self, world: World) -> Vector:
        """From the target to the vessel's true attitude, as a rotation vector."""


class FixedToStars:
    """A full attitude that steps by each of a trial's slews in turn."""

    def __init__(self, trial: Trial, start: Quaternion) -> None:
        self._trial = trial
        self._attitudes = [start]
        for slew in trial.slews:
            self._attitudes.append(_turned(self._attitudes[-1], slew.axis, slew.degrees))

    def aim(self, telemetry: Telemetry) -> Aim:
        target = self._at(telemetry.time + TIME_SLACK)
        return Aim(*(swap_handedness(vectors.rotate(target, axis)) for axis in (NOSE, BELLY)))

    def error(self, world: World) -> Vector:
        # The sample on which a slew's time ends still belongs to that slew.
        target = vectors.conjugate(self._at(world.ut - TIME_SLACK))
        return vectors.rotation_vector_from_quaternion(
            vectors.quaternion_product(target, world.vessel.rotation.attitude)
        )

    def _at(self, ut: float) -> Quaternion:
        trial, elapsed = self._trial, ut - LEAD_IN
        if elapsed < 0:
            return self._attitudes[0]
        target = self._attitudes[min(1 + int(elapsed / trial.seconds), len(trial.slews))]
        return (
            _turned(target, NOSE_UP, trial.drift_deg_s * elapsed) if trial.drift_deg_s else target
        )


def _turned(attitude: Quaternion, axis: Vector, degrees: float) -> Quaternion:
    turn = vectors.quaternion_from_rotation_vector(vectors.scale(axis, math.radians(degrees)))
    return vectors.quaternion_product(attitude, turn)


def fly_direct(trial: Trial) -> Run:
    link = DirectLink(trial.scenario())
    return fly_to(FixedToStars(trial, link.world.vessel.rotation.attitude), trial, link, link.world)


def fly_served(trial: Trial) -> Run:
    """With the product's own link, in lockstep, to a server on free ports."""
    with simulator_thread(trial.scenario()) as server:
        goal = FixedToStars(trial, server.world.vessel.rotation.attitude)
        link = open_link(Endpoint("127.0.0.1", server.rpc_port, server.stream_port), lockstep=True)
        try:
            return fly_to(goal, trial, link, server.world)
        finally:
            link.release_control()


def fly_to(goal: Goal, trial: Trial, link: Link, world: World) -> Run:
    controller = AttitudeController(AttitudeSettings(gentle=trial.gentle))
    end = LEAD_IN + trial.seconds * len(trial.slews) - TIME_SLACK
    vessel = world.vessel
    bending = vessel.sensors and vessel.sensors.bending
    rows: list[tuple[float, ...]] = []
    reports: list[tuple[str, ...]] = [()]
    previous: Telemetry | None = None
    sampled_tick = 0
    while world.ut < end:
        telemetry = link.read()
        if telemetry is None and world.paused:
            telemetry = previous  # as from a loop that keeps polling a frozen game
        if telemetry is not None:
            dt = TICK if previous is None else telemetry.time - previous.time
            steering = controller.update(telemetry, goal.aim(telemetry), dt)
            link.send(Command(*steering.inputs))
            previous = telemetry
            if steering.without_torque != reports[-1]:
                reports.append(steering.without_torque)
        if world.ticks != sampled_tick:
            sampled_tick = world.ticks
            swing = bending.rates[0] if bending else 0.0
            rows.append((world.ut, *goal.error(world), *vessel.controls.applied_axes[:3], swing))
    table = np.array(rows)
    errors_deg, inputs = np.degrees(table[:, 1:4]), table[:, 4:7]
    run = Run(
        table[:, 0], errors_deg, inputs, table[:, 7], controller.estimates, tuple(reports[1:])
    )
    return run.between(LEAD_IN)
