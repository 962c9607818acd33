"""From beside another vessel to docked with it."""

import math
from collections.abc import Generator

from autopilot import vectors
from autopilot.control.translation import toward_velocity
from autopilot.errors import MissionError
from autopilot.guidance import slew
from autopilot.guidance.docking import approach_law
from autopilot.guidance.docking.approach_law import Geometry, Pace
from autopilot.guidance.docking.finding import other_of, separation
from autopilot.guidance.docking.thrusters import Rcs
from autopilot.state import Aim, Run, Setpoint, Telemetry
from autopilot.state.setpoint import Sighting
from autopilot.state.vessels import PortPair
from autopilot.vectors import Matrix, Vector

# Between the furthest parts of the two, while it goes round: so many metres, and this share more.
ROOM, ROOM_SHARE = 2.0, 0.1
# It plans on this share of its weakest push, and on no more than this many m/s².
BRAKING_SHARE, HARDEST_BRAKING = 0.4, 0.1
# It cruises so as to take about this long, between these speeds. Short of propellant, more slowly.
CRUISE_TIME, CRUISES, SLOWEST = 100.0, (0.4, 1.2), 0.2
# The propellant must give this many times the way's own delta-v, and this many m/s more.
FUEL_FACTOR, FUEL_MARGIN = 1.3, 0.3
# It takes this many times as much if the thrusters do the turning too.
TURNING_FACTOR = 1.6
# A target that turns faster than this is tumbling. One that holds prograde turns at a fifth of it.
TUMBLING = math.radians(1)
# The magnets are given this long, and it has this many tries. A try may take this many times as
# long as planned, and this much more.
MAGNET_TIME, MOST_TRIES, OVERRUN_FACTOR, OVERRUN_TIME = 30.0, 3, 3.0, 300.0
# Ports that come this close with no pull do not match after all.
NO_PULL = 0.3
# A velocity is good enough within this share of itself. The vessel is at rest within this speed.
SLACK_SHARE, AT_REST, STOPPING_TIME = 0.02, 0.01, 300.0


class Approach:
    """The two ports are being followed. `roll` is between their bellies; None turns the least."""

    def __init__(self, now: Telemetry, rcs: Rcs, radii: float, roll: float | None) -> None:
        own, theirs, _ = _ports(now)
        self._rcs, self._radius = rcs, (1 + ROOM_SHARE) * radii + ROOM
        self._in_port_axes = [vectors.apply(own.axes, now.stick_axes[axis]) for axis in (2, 1)]
        self._roll = _least_roll(own.axes, theirs.axes) if roll is None else roll
        self._held = Aim(now.nose, now.stick_axes[1])

    def fly(self, telemetry: Telemetry) -> Run:
        """If it fails, it first comes to rest outside the other's reach, as far as it can."""
        for _ in range(MOST_TRIES):
            telemetry, cause = yield from self._to_the_magnets(telemetry)
            if not cause:
                telemetry = yield from self._let_go(telemetry)
                if _ports(telemetry).own.state == "docked":
                    return telemetry
                telemetry = yield Setpoint(note="the ports did not latch; backing off")
            telemetry = yield from self._back_off(telemetry)
            if _ports(telemetry).own.state == "docked":
                return telemetry
            if cause:
                raise MissionError(cause)
        raise MissionError(f"the ports did not latch in {MOST_TRIES} tries")

    def _to_the_magnets(
        self, telemetry: Telemetry
    ) -> Generator[Setpoint, Telemetry, tuple[Telemetry, str]]:
        """Also gives the cause, if it gives up."""
        if _ports(telemetry).own.state != "docking" and not self._rcs.is_measured:
            if cause := self._tumbling(telemetry) or self._shortfall(telemetry):
                return telemetry, cause
            telemetry = yield from self._back_off(telemetry)
            telemetry = yield from self._rcs.measure(telemetry)
        if cause := self._shortfall(telemetry):
            return telemetry, cause
        pace, seconds, _ = self._plan(telemetry)
        deadline = telemetry.time + OVERRUN_FACTOR * seconds + OVERRUN_TIME
        note = f"going to the port at up to {pace.cruise:.1f} m/s"
        while (ports := _ports(telemetry)).own.state not in ("docking", "docked"):
            geometry = self._geometry(telemetry)
            is_ready = ports.own.state == ports.theirs.state == "ready"
            if cause := self._tumbling(telemetry):
                return telemetry, cause
            stop = separation(telemetry)[1] + FUEL_MARGIN / 2
            if self._rcs.delta_v(telemetry) < stop and not geometry.is_in_corridor:
                return telemetry, f"its {self._rcs.propellant} is running out"
            if is_ready and vectors.norm(geometry.gap) < NO_PULL:
                return telemetry, "the ports do not draw each other, so they do not match"
            if telemetry.time > deadline:
                return (
                    telemetry,
                    f"still not docked after {OVERRUN_FACTOR * seconds + OVERRUN_TIME:.0f} s",
                )
            wanted = approach_law.velocity(geometry, pace, is_ready)
            telemetry = yield self._flying(telemetry, geometry, wanted)._replace(note=note)
            note = ""
        return telemetry, ""

    def _let_go(self, telemetry: Telemetry) -> Run:
        """Holding the attitude would keep the magnets from lining it up."""
        deadline, note = telemetry.time + MAGNET_TIME, "letting go for the magnets"
        while _ports(telemetry).own.state == "docking" and telemetry.time < deadline:
            telemetry = yield Setpoint(
                slew.unsteered,
                note=note,
                waiting_for="the ports to latch",
                hands_off=True,
                is_delicate=True,
                port=telemetry.other and _sighting(telemetry),
            )
            note = ""
        self._held = Aim(telemetry.nose, telemetry.stick_axes[1])
        return telemetry

    def _back_off(self, telemetry: Telemetry) -> Run:
        """To rest, outside the sphere."""
        deadline = telemetry.time + STOPPING_TIME
        while telemetry.time < deadline and self._rcs.delta_v(telemetry) > AT_REST:
            if _ports(telemetry).own.state == "docked":
                break
            geometry, wanted = self._geometry(telemetry), vectors.ZERO
            if vectors.norm(geometry.place) < geometry.radius:
                away = geometry.axis if geometry.is_in_corridor else vectors.unit(geometry.place)
                wanted = vectors.scale(away, approach_law.BACKING_SPEED)
            drift = vectors.subtract(telemetry.velocity, other_of(telemetry).velocity)
            if wanted is vectors.ZERO and vectors.norm(drift) < 5 * AT_REST:
                break
            setpoint = self._rcs.pushing(
                telemetry, toward_velocity(vectors.subtract(wanted, drift))
            )
            telemetry = yield setpoint._replace(
                target=lambda _: self._held, waiting_for="a safe place", port=_sighting(telemetry)
            )
        return telemetry

    def _flying(self, now: Telemetry, geometry: Geometry, wanted: Vector) -> Setpoint:
        """`wanted` is in axes that turn with the other vessel."""
        other, ports = other_of(now), _ports(now)
        # From afar, only the place that it is making for is followed round.
        reach = min(1.0, 2 * geometry.radius / vectors.norm(geometry.place))
        carried = vectors.add_scaled(
            other.velocity, vectors.cross(ports.spin, geometry.place), reach
        )
        error = vectors.subtract(vectors.add(carried, wanted), now.velocity)
        push = toward_velocity(error, SLACK_SHARE * vectors.norm(wanted))
        tide = vectors.subtract(
            _gravity(other.mu, other.position), _gravity(other.mu, now.position)
        )
        if geometry.may_turn:
            docked = self._docked_axes(ports)
            self._held = Aim(*(vectors.apply_transposed(docked, v) for v in self._in_port_axes))
        sighting = _sighting(now)
        return self._rcs.pushing(now, vectors.add(push, tide))._replace(
            target=lambda _: self._held,
            waiting_for=f"the port, {sighting.range:.1f} m off at {sighting.closing:.2f} m/s",
            port=sighting,
        )

    def _plan(self, now: Telemetry) -> tuple[Pace, float, float]:
        """The quickest that the propellant allows, its time and its delta-v."""
        geometry = self._geometry(now)
        weakest = min(self._rcs.accelerations(now)) or math.inf  # the trial will tell of that
        braking = min(BRAKING_SHARE * weakest, HARDEST_BRAKING)
        length, bend = geometry.length()
        tide = now.body.mu / vectors.norm(now.position) ** 3 * vectors.norm(geometry.place) / 2
        _, drift = separation(now)
        factor = FUEL_FACTOR * (1 if self._rcs.use(now) == "to push" else TURNING_FACTOR)
        cruise = min(max(length / CRUISE_TIME, CRUISES[0]), CRUISES[1])
        while True:
            seconds = length / cruise + 2 * cruise / braking + 1 / approach_law.FINAL_SPEED
            needed = factor * (cruise * (2 + bend) + tide * seconds + drift) + FUEL_MARGIN
            if needed <= self._rcs.delta_v(now) or cruise <= SLOWEST:
                return Pace(braking, cruise), seconds, needed
            cruise *= 0.8

    def _shortfall(self, now: Telemetry) -> str:
        needed, aboard = self._plan(now)[2], self._rcs.delta_v(now)
        cause = f"docking needs about {needed:.1f} m/s of it, and {aboard:.1f} m/s is aboard"
        return f"too little {self._rcs.propellant}: {cause}" * (needed > aboard)

    def _tumbling(self, now: Telemetry) -> str:
        spin = vectors.norm(_ports(now).spin)
        can_follow = 3 * spin**2 * self._radius < BRAKING_SHARE * min(self._rcs.accelerations(now))
        if spin < TUMBLING and (can_follow or not self._rcs.is_measured):
            return ""
        return f"the target is tumbling, at {math.degrees(spin):.1f}°/s; stop it with SAS or a warp"

    def _docked_axes(self, ports: PortPair) -> Matrix:
        """Of our port."""
        right, belly, outward = ports.theirs.axes
        turned = vectors.add_scaled(
            vectors.scale(belly, math.cos(self._roll)), right, math.sin(self._roll)
        )
        inward = vectors.scale(outward, -1.0)
        return vectors.cross(turned, inward), turned, inward

    def _geometry(self, now: Telemetry) -> Geometry:
        ports, centre = _ports(now), other_of(now).position
        own, theirs, docked = ports.own, ports.theirs, self._docked_axes(ports)
        arm = vectors.apply(own.axes, vectors.subtract(own.position, now.position))
        there = vectors.subtract(theirs.position, vectors.apply_transposed(docked, arm))
        return Geometry(
            vectors.subtract(now.position, centre),
            vectors.subtract(there, centre),
            theirs.axes[2],
            vectors.subtract(own.position, theirs.position),
            max(vectors.angle_between(own.axes[axis], docked[axis]) for axis in (1, 2)),
            self._radius,
        )


def _ports(now: Telemetry) -> PortPair:
    if now.ports is None:
        raise MissionError("a docking port is gone")
    return now.ports


def _gravity(mu: float, position: Vector) -> Vector:
    return vectors.scale(position, -mu / vectors.norm(position) ** 3)


def _least_roll(own: Matrix, theirs: Matrix) -> float:
    """That of the docked attitude which is the shortest turn from the present one."""
    (a, b, _), (c, d, _) = (vectors.apply(theirs, axis) for axis in own[:2])
    return math.atan2(b + c, d - a)


def _sighting(now: Telemetry) -> Sighting:
    import numpy as np

    from autopilot.frames import roll_axis_polar

    own, theirs, _ = _ports(now)
    way = vectors.subtract(theirs.position, own.position)
    closing = vectors.dot(vectors.subtract(now.velocity, other_of(now).velocity), vectors.unit(way))
    right, belly, outward = own.axes
    axes = np.array((belly, vectors.scale(right, -1.0), outward))
    return Sighting(*roll_axis_polar(axes, vectors.unit(way, outward)), vectors.norm(way), closing)
