"""What will come down through the air: its mass, its drag, what the heat reaches, its parachutes.

The game gives the drag only of the vessel as it is now. That of what will be left of it is worked
out from its width, as for a blunt base.
"""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.prediction.heat import Exposed
from autopilot.prediction.parachutes import LEAST_HEAD_START, USUAL_OPEN_HEIGHT
from autopilot.state import Telemetry
from autopilot.state.airframe import Airframe, ByMach
from autopilot.state.body import ONE_ATMOSPHERE
from autopilot.state.craft import Canopy, Part, Shape
from autopilot.state.plumbing import Plumbing
from autopilot.state.tables import interpolate

# The drag coefficient of a flat base, by the game's curves. An engine bell has this share of it.
BLUNT_BASE = ByMach(
    (0.3, 0.87, 0.95, 1.1, 1.4, 1.7, 2.0, 3.0, 5.0, 6.5, 8.0),
    (0.46, 0.53, 1.06, 2.67, 2.52, 2.0, 1.68, 1.66, 1.68, 1.81, 2.09),
)
BELL_SHARE = 0.5
# For each radian, as shares of the drag: a heat shield's lift, and that of a stack engine first.
SHIELD_LIFT, STACK_LIFT = -0.17, 0.5
# Where the game does not tell the air's torque, it is taken to hold a vessel straight with so many
# times its drag and its radius of gyration.
USUAL_STIFFNESS = 1.5
# By Mach number. Where the controller is not told the air's torque, it flies straight while that
# changes fastest.
TRANSONIC = ((0.7, 0.85, 1.3, 1.8), (1.0, 0.0, 0.0, 1.0))
# It steers with these shares of its torque, if it is stable and if it is not, up to this angle.
STABLE_SHARE, UNSTABLE_SHARE, STEEPEST_ANGLE = 0.85, 0.25, math.radians(15)
# In kg/m². An old mod's boxes can be far too large, so no capsule is taken to be lighter for its
# width than the first. The second is for one that could not be measured.
LEAST_LOADING, USUAL_LOADING = 150.0, 1000.0
# In m² for each kg, of a parachute whose make we do not know: as the stock main that has least.
CANOPY_PER_KG, DROGUE_AREA = 2.9, 16.0
# Parts that end within this many metres of the lowest touch the ground with it.
SAME_LEVEL = 0.1
# A heat shield shades what stands out from it by less than this. A capsule swings, so any other
# part's shadow narrows by this much for each metre behind it.
SHADOW_SLACK, SHADOW_TAPER = 0.05, 0.1
# A stack that falls engine first is unstable. Its drag at this Mach number acts at about this share
# of the way from its centre of mass to its tail.
TOPPLING_MACH, LEVER_SHARE = 3.0, 0.5
# It can be held against up to this many rad/s² for each radian, with torque for this angle.
STIFFEST_TOPPLING, LEAST_HELD_ANGLE = 100.0, math.radians(2)


class Parachute(NamedTuple):
    stage: int
    area: float
    open_height: float
    head_start: float
    is_drogue: bool


class Capsule(NamedTuple):
    mass: float
    airframe: Airframe
    exposed: tuple[Exposed, ...] = ()
    parachutes: tuple[Parachute, ...] = ()
    landing_mass: float = 0.0
    crash_speed: float = math.inf
    thrust: float = 0.0
    """At the ground, of the engines that stay aboard and have a throttle."""
    delta_v: float = 0.0
    is_known: bool = True
    """False if it has a parachute whose area is only a guess."""
    flip_pressure: float = math.inf
    """The dynamic pressure at which it would turn nose first, and fall too fast."""
    exhaust_speed: float = math.inf
    efficiency: float = 1.0
    """Both at the ground, like `delta_v`. The second is the share of the thrust in vacuum."""
    torque: float = 0.0
    opens_late: bool = False
    """Whether the parachutes are kept in for as long as may be, so that it can steer."""
    knows_torque: bool = True
    """Whether the attitude controller is told the air's torque."""
    entry_burn: float = 0.0
    """The delta-v that it may spend in the air, to keep cool."""

    def held_angle(self, mach: float, pressure: float) -> float:
        """The angle of attack that it can steer with."""
        moment = pressure * self.airframe.toppling.at(mach) if self.airframe.toppling else 0.0
        share = UNSTABLE_SHARE if moment > 0 else STABLE_SHARE
        angle = min(share * self.torque / max(abs(moment), 1e-9), STEEPEST_ANGLE)
        return angle if self.knows_torque else angle * interpolate(*TRANSONIC, mach)

    def after_burning(self, delta_v: float) -> "Capsule":
        """That much of its entry burn."""
        burnt = -self.mass * math.expm1(-delta_v / self.exhaust_speed)
        return self._replace(
            mass=self.mass - burnt,
            landing_mass=self.landing_mass - burnt,
            delta_v=self.delta_v - delta_v,
            entry_burn=self.entry_burn - delta_v,
        )

    def draggier(self, factor: float) -> "Capsule":
        return self._replace(airframe=self.airframe.draggier(factor))


class _Extent(NamedTuple):
    part: Part
    shape: Shape
    tail: float
    """Along the thrust."""
    middle: float
    width: float
    reach: float
    """From the vessel's axis to its far side."""


def capsule_of(
    now: Telemetry,
    stage: int,
    mass: float,
    landing_mass: float,
    ground: float = 0.0,
    lifts: bool = False,
) -> Capsule:
    """Of the parts that are aboard once `stage` has fired, flying against their thrust. If it
    `lifts`, it flies at an angle, and no part can count on the shadow of another."""
    craft = now.craft
    parts = [craft.parts[index] for index in craft.attached(stage)]
    extents = sorted(
        (_extent(part, part.shape, craft.axis) for part in parts if part.shape),
        key=lambda extent: extent.tail,
    )
    is_whole = len(parts) == len(craft.parts)
    airframe = craft.airframe[1] if craft.airframe and is_whole else _guessed(extents, mass)
    flip_pressure = _flip_pressure(now, extents, airframe)
    if airframe.toppling is None:
        gyration = math.sqrt(now.inertia[0] / now.mass) * (mass / now.mass) ** (2 / 3)
        airframe = airframe._replace(toppling=airframe.drag.scaled(-USUAL_STIFFNESS * gyration))
    chutes = [p for p in parts if p.role == "parachute" and p.drop_stage < 0 <= p.stage]
    thrust, exhaust_speed, efficiency, delta_v = _engine(now, landing_mass, ground)
    return Capsule(
        mass,
        airframe,
        _exposed(extents, lifts),
        tuple(map(_parachute, chutes)),
        landing_mass,
        _crash_speed([extent for extent in extents if extent.part.drop_stage < 0]),
        thrust,
        delta_v,
        all(part.shape and part.shape.canopy and part.shape.canopy.area for part in chutes),
        flip_pressure,
        exhaust_speed,
        efficiency,
        steady_torque(now),
        knows_torque=bool(craft.airframe and craft.airframe[1].toppling) and craft.axis[2] > 0.9,
    )


def steady_torque(now: Telemetry) -> float:
    """What it has with no thrust and no air."""
    if now.thrust:
        return min(*now.wheel_torque[:2], *now.torque[:2])
    return max(min(vectors.subtract(now.torque, now.surface_torque)[:2]), 0.0)


def _guessed(extents: list[_Extent], mass: float) -> Airframe:
    stack = [extent for extent in extents if not extent.shape.is_radial]
    width = max((extent.width for extent in stack), default=0.0)
    area = min(math.pi / 4 * width**2, mass / LEAST_LOADING) or mass / USUAL_LOADING
    if not stack or stack[0].part.engine:
        drag = BLUNT_BASE.scaled(area * (BELL_SHARE if stack else 1.0))
        return Airframe(drag, lift=drag.scaled(STACK_LIFT))
    drag = BLUNT_BASE.scaled(area)
    return Airframe(drag, lift=drag.scaled(SHIELD_LIFT * (stack[0].part.role == "shield")))


def _flip_pressure(now: Telemetry, extents: list[_Extent], airframe: Airframe) -> float:
    area, both_ways = airframe.drag.at(TOPPLING_MACH), now.craft.airframe
    is_blunt = both_ways is not None and both_ways[0].drag.at(TOPPLING_MACH) > area
    if not (extents and extents[0].part.engine) or is_blunt:
        return math.inf
    mass = sum(extent.part.mass for extent in extents)
    centre = sum(extent.part.mass * extent.middle for extent in extents) / mass
    inertia = sum(
        each.part.mass * ((each.middle - centre) ** 2 + each.width**2 / 16)
        + each.part.mass * (each.middle - each.tail) ** 2 / 3
        for each in extents
    )
    held = min(STIFFEST_TOPPLING * inertia, min(now.torque[:2]) / LEAST_HELD_ANGLE)
    moment = LEVER_SHARE * area * (centre - extents[0].tail)
    if now.craft.is_lander:  # a lander's weight is low down, so the guess would be far out
        moment = airframe.toppling.at(TOPPLING_MACH) if airframe.toppling else 0.0
    return held / moment if moment > 0 else math.inf


def _extent(part: Part, shape: Shape, axis: vectors.Vector) -> _Extent:
    if shape.box is None:
        return _Extent(part, shape, 0.0, 0.0, 0.0, 0.0)
    along = max(range(3), key=lambda index: abs(axis[index]))
    low, high = shape.box
    others = [index for index in range(3) if index != along]
    width = min(high[index] - low[index] for index in others)
    aside = math.hypot(*((high[index] + low[index]) / 2 for index in others))
    tail, nose = (low[along], high[along]) if axis[along] > 0 else (-high[along], -low[along])
    return _Extent(part, shape, tail, (tail + nose) / 2, width, aside + width / 2)


def _exposed(extents: list[_Extent], lifts: bool) -> tuple[Exposed, ...]:
    """The part that leads, and what stands out of its shadow. A part on the side may be spared."""
    found: list[Exposed] = []
    ahead: list[_Extent] = []
    for extent in extents:
        part, shape, tail, _, width, reach = extent
        shadows = (
            other.reach + SHADOW_SLACK
            if other.part.role == "shield"
            else other.reach - SHADOW_TAPER * (tail - other.tail)
            for other in ahead
        )
        is_vital = not shape.is_radial or part.role == "parachute"
        if is_vital and (lifts or reach >= max(shadows, default=0.0)):
            area = math.pi / 4 * width**2
            found.append(Exposed(shape, not ahead, part.engine is not None, area, part.mass))
        ahead += [extent] * (not shape.is_radial)
    by_kind = {(each.shape.title, each.leads): each for each in found}
    return tuple(by_kind.values())


def _parachute(part: Part) -> Parachute:
    unknown = Canopy(None, USUAL_OPEN_HEIGHT, LEAST_HEAD_START)
    area, height, head_start = (part.shape and part.shape.canopy) or unknown
    guess = DROGUE_AREA if part.is_drogue else CANOPY_PER_KG * part.dry_mass
    return Parachute(part.stage, area or guess, height, head_start, part.is_drogue)


def _crash_speed(extents: list[_Extent]) -> float:
    """Of the lowest parts. A heat shield may break, and spare the capsule. Legs stand more than
    the stack on them, but a hard landing on a slope throws it over."""
    others = [extent for extent in extents if extent.part.role != "shield"]
    struck = [extent for extent in others if extent.tail < others[0].tail + SAME_LEVEL]
    if any(extent.part.role == "leg" for extent in others):
        struck = [each for each in others if each.part.role == "leg" or not each.shape.is_radial]
    return min((extent.shape.crash_speed for extent in struck), default=math.inf)


def _engine(now: Telemetry, mass: float, ground: float) -> tuple[float, float, float, float]:
    """The thrust, exhaust speed, efficiency and delta-v that there will be near the ground."""
    craft = now.craft
    lit = craft.lit(craft.landing_stage)
    engines = [engine for i, engine in lit.items() if engine.throttles and i not in craft.empty]
    atmospheres = now.body.atmosphere.pressure(ground) / ONE_ATMOSPHERE
    thrust = sum(engine.thrust_at(atmospheres) for engine in engines)
    if not thrust:
        return 0.0, math.inf, 1.0, 0.0
    parts = [craft.parts[index] for index in craft.attached(craft.landing_stage)]
    plumbing = Plumbing(craft.parts, craft.landing_stage)
    tanks = {
        (tank, name)
        for index, engine in lit.items()
        for name in engine.propellants
        for tank in plumbing.sources(index, name)
        if engine.throttles and name in craft.parts[tank].resources
    }
    dry = sum(part.mass for part in parts) - sum(craft.parts[i].resources[n] for i, n in tanks)
    speed = thrust / sum(engine.flow for engine in engines)
    efficiency = thrust / sum(engine.thrust for engine in engines)
    return thrust, speed, efficiency, speed * math.log(max(mass / dry, 1.0))
