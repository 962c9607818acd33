"""Flying on the RCS: switching it on, measuring what it does, and pushing with it."""

import math
from collections.abc import Generator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.control.translation import Effect, Thrusters, TranslationController, toward_velocity
from autopilot.errors import OUT_OF_CONTROL, MissionError
from autopilot.guidance import slew, time_warp
from autopilot.guidance.burns.ignition import WARP_MARGIN, coast_facing
from autopilot.guidance.burns.velocity_to_gain import VelocityToGain
from autopilot.guidance.queries import ask, await_control
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.craft import STANDARD_GRAVITY
from autopilot.state.requests import ReadThrusters
from autopilot.state.setpoint import RcsUse
from autopilot.state.vessels import ThrusterReport
from autopilot.vectors import Vector

NO_RCS = "the vessel has no RCS thrusters"
# A switch or an input has taken hold after this long. The rates are then averaged for as long.
SETTLING_TIME = 0.3
# A trial pulse is meant to give this many m/s, and lasts between these times.
PULSE_SPEED, PULSE_TIMES, LEAST_INPUT = 0.04, (0.1, 1.5), 0.1
# Before the trial, the rotation is brought under this rate, or for this long.
STILL, STILLING_TIME = math.radians(0.3), 120.0
# A trial that a loss of control spoils is begun again, up to so many times in all.
MOST_TRIALS = 3
# With less than this many m/s² in some direction, a tide would carry it off.
WEAKEST = 1e-3
# The wheels do the turning if they give this many rad/s², and leave the pushes this many m/s², or
# this share of their full strength.
WHEEL_ACCELERATION, ENOUGH_PUSH, ENOUGH_SHARE = 1.5e-3, 0.02, 0.5
# Nozzles push askew, so about this share of their delta-v is of use.
EFFICIENCY = 0.7
# A push is done with this many m/s left, and given this many times its length, and seconds more.
LAST_TRIM, OVERRUN_FACTOR, OVERRUN_TIME = 0.005, 3.0, 20.0
_WAYS = ("to the right", "to the left", "toward its belly", "toward its roof", "forward", "back")


class _SpoiltTrialError(Exception):
    """The thrusters were not ours to fire, and would have been taken for missing."""


class Rcs:
    """Until `measure` has run, it goes by the game's report."""

    def __init__(self, now: Telemetry, report: ThrusterReport) -> None:
        forces = (f for pair in zip(report.along, report.against, strict=True) for f in pair)
        self._report, self.is_measured = report, False
        self._controller = TranslationController(
            Thrusters(tuple(Effect(f / now.mass) for f in forces))
        )

    def delta_v(self, now: Telemetry) -> float:
        parts = now.craft.parts
        kg = sum(p.resources.get(name, 0.0) for p in parts for name in self._report.propellants)
        return EFFICIENCY * self._report.isp * STANDARD_GRAVITY * kg / now.mass

    @property
    def propellant(self) -> str:
        names = self._report.propellants
        return "monopropellant" if "MonoPropellant" in names else "propellant for its RCS"

    def accelerations(self, now: Telemetry) -> list[float]:
        return self._controller.thrusters.accelerations(_turning(now, now.torque))

    def forward(self, now: Telemetry) -> float:
        return self.accelerations(now)[_WAYS.index("forward")]

    def use(self, now: Telemetry) -> RcsUse:
        thrusters, by_wheels = self._controller.thrusters, _turning(now, now.wheel_torque)
        weakest = min(effect.acceleration for effect in thrusters.effects)
        is_enough = min(thrusters.accelerations(by_wheels)) >= min(
            ENOUGH_PUSH, ENOUGH_SHARE * weakest
        )
        return (
            "to push" if min(by_wheels) > WHEEL_ACCELERATION and is_enough else "to push and turn"
        )

    def pushing(self, now: Telemetry, acceleration: Vector) -> Setpoint:
        """`acceleration` is in inertial axes."""
        wanted = vectors.apply(now.stick_axes, acceleration)
        push, trim = self._controller.update(wanted, _turning(now, now.torque))
        return Setpoint(rcs_use=self.use(now), push=push, trim=trim, is_delicate=True)

    def measure(self, telemetry: Telemetry, all_round: bool = True) -> Run:
        """A pulse each way along each axis, with the stick let go. It is left as it was moving."""
        for _ in range(MOST_TRIALS):
            try:
                return (yield from self._trial(telemetry, all_round))
            except _SpoiltTrialError:
                holding = Setpoint(slew.unsteered)
                telemetry = yield from await_control((yield holding), holding)
        raise MissionError(OUT_OF_CONTROL)

    def _trial(self, telemetry: Telemetry, all_round: bool) -> Run:
        deadline = telemetry.time + STILLING_TIME
        while vectors.norm(telemetry.rates) > STILL and telemetry.time < deadline:
            telemetry = yield Setpoint(
                slew.unsteered, rcs_use=self.use(telemetry), waiting_for="the turning to stop"
            )
        telemetry, rates = yield from _hold(telemetry, vectors.ZERO, 2 * SETTLING_TIME)
        effects = []
        for index, (reported, _) in enumerate(self._controller.thrusters.effects):
            axis, sense, start = index // 2, 1 - 2 * (index % 2), telemetry
            shortest, longest = PULSE_TIMES
            level = min(max(PULSE_SPEED / SETTLING_TIME / max(reported, 1e-9), LEAST_INPUT), 1.0)
            seconds = min(max(PULSE_SPEED / max(level * reported, 1e-9), shortest), longest)
            x, y, z = (sense * level * (axis == each) for each in range(3))
            telemetry, _ = yield from _hold(telemetry, (x, y, z), seconds)
            given, before = level * (telemetry.time - start.time), rates
            telemetry, rates = yield from _hold(telemetry, vectors.ZERO, 2 * SETTLING_TIME)
            gained = vectors.subtract(telemetry.velocity, start.coast.at(telemetry.time).velocity)
            along = max(sense * vectors.dot(gained, start.stick_axes[axis]) / given, 0.0)
            effects.append(Effect(along, vectors.scale(vectors.subtract(rates, before), 1 / given)))
        self._controller, self.is_measured = TranslationController(Thrusters(tuple(effects))), True
        for way, effect in zip(_WAYS, effects, strict=True):
            if effect.acceleration < WEAKEST and (all_round or way == "forward"):
                raise MissionError(f"its RCS cannot push it {way}; it needs thrusters all round")
        return (yield Setpoint(slew.unsteered, rcs_use=self.use(telemetry)))

    def burn(
        self, telemetry: Telemetry, time: float, goal: VelocityToGain, settings: AttitudeSettings
    ) -> Run:
        """As a Burn, nose first."""
        impulse = goal(telemetry.coasted(time - telemetry.time))
        duration = vectors.norm(impulse) / self.forward(telemetry)
        note, start = f"push of {vectors.norm(impulse):.1f} m/s on the RCS", time - duration / 2
        telemetry = yield Setpoint(
            slew.fixed(vectors.unit(impulse)), 0.0, note=note, rcs_use=self.use(telemetry)
        )
        telemetry = yield from coast_facing(
            telemetry, vectors.unit(impulse), start - WARP_MARGIN, settings
        )
        telemetry = yield from time_warp.wait_until(telemetry, start, "the push")
        deadline = telemetry.time + OVERRUN_FACTOR * duration + OVERRUN_TIME
        while (left := vectors.norm(error := goal(telemetry))) > LAST_TRIM:
            if telemetry.time > deadline:
                raise MissionError(f"the push on the RCS is overrunning, with {left:.2f} m/s left")
            setpoint = self.pushing(telemetry, toward_velocity(error))
            telemetry = yield setpoint._replace(waiting_for=f"{left:.2f} m/s more")
        return (yield from time_warp.wait_until(telemetry, telemetry.time + SETTLING_TIME))


def switch_on(telemetry: Telemetry) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Rcs]]:
    """A step gives it back with `rcs_use="as found"`."""
    if not telemetry.craft.has("thruster", telemetry.stage):
        raise MissionError(NO_RCS)
    telemetry = yield from await_control(telemetry, Setpoint())
    telemetry = yield Setpoint(slew.unsteered, rcs_use="to push")
    telemetry = yield from time_warp.wait_until(telemetry, telemetry.time + SETTLING_TIME)
    telemetry, report = yield from ask(telemetry, ReadThrusters())
    assert isinstance(report, ThrusterReport)
    return telemetry, Rcs(telemetry, report)


def _turning(now: Telemetry, torque: Vector) -> Vector:
    pitch, yaw, roll = (each / inertia for each, inertia in zip(torque, now.inertia, strict=True))
    return (pitch, yaw, roll)


def _hold(
    telemetry: Telemetry, push: Vector, seconds: float
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Vector]]:
    """Also gives the mean of the rates over the second half."""
    end, total, count = telemetry.time + seconds, vectors.ZERO, 0
    while telemetry.time < end - time_warp.TIME_SLACK:
        telemetry = yield Setpoint(
            push=push, hands_off=True, is_delicate=True, waiting_for="a trial of the thrusters"
        )
        if not telemetry.in_control:
            raise _SpoiltTrialError
        if telemetry.time > end - seconds / 2:
            total, count = vectors.add(total, telemetry.rates), count + 1
    return telemetry, vectors.scale(total, 1 / max(count, 1))
