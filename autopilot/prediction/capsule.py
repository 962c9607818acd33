"""What will come down through the air: its mass, its drag, what the heat reaches, its parachutes.

The game gives the drag only of the vessel as it is now. That of what will be left of it is worked
out from its width, as for a blunt base.
"""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.prediction.heat import Exposed
from autopilot.prediction.parachutes import USUAL_OPEN_HEIGHT
from autopilot.state import Telemetry
from autopilot.state.airframe import Airframe, ByMach
from autopilot.state.body import ONE_ATMOSPHERE
from autopilot.state.craft import Craft, Part, Shape

# The drag coefficient of a flat base, by the game's curves. An engine bell has this share of it.
BLUNT_BASE = ByMach((0.85, 1.1, 1.4, 2.0, 5.0, 10.0), (0.46, 2.5, 2.2, 1.62, 1.63, 2.3))
BELL_SHARE = 0.5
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


class _Extent(NamedTuple):
    part: Part
    shape: Shape
    tail: float
    """Along the thrust."""
    middle: float
    width: float
    reach: float
    """From the vessel's axis to its far side."""


def capsule_of(now: Telemetry, stage: int, mass: float, landing_mass: float) -> Capsule:
    """Of the parts that are aboard once `stage` has fired, flying against their thrust."""
    craft = now.craft
    parts = [craft.parts[index] for index in craft.attached(stage)]
    extents = sorted(
        (_extent(part, part.shape, craft.axis) for part in parts if part.shape),
        key=lambda extent: extent.tail,
    )
    stack = [extent for extent in extents if not extent.shape.is_radial]
    width = max((extent.width for extent in stack), default=0.0)
    area = min(math.pi / 4 * width**2, mass / LEAST_LOADING) or mass / USUAL_LOADING
    drag = BLUNT_BASE.scaled(area * (BELL_SHARE if stack and stack[0].part.engine else 1.0))
    airframe = Airframe(drag)
    if craft.airframe is not None and len(parts) == len(craft.parts):
        airframe = craft.airframe[1]
    chutes = [p for p in parts if p.role == "parachute" and p.drop_stage < 0]
    return Capsule(
        mass,
        airframe,
        _exposed(extents),
        tuple(map(_parachute, chutes)),
        landing_mass,
        _crash_speed([extent for extent in extents if extent.part.drop_stage < 0]),
        *_engine(now, craft, landing_mass),
        is_known=all(
            part.shape and part.shape.canopy and part.shape.canopy.area for part in chutes
        ),
        flip_pressure=_flip_pressure(now, extents, airframe.drag),
    )


def _flip_pressure(now: Telemetry, extents: list[_Extent], drag: ByMach) -> float:
    area, both_ways = drag.at(TOPPLING_MACH), now.craft.airframe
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


def _exposed(extents: list[_Extent]) -> tuple[Exposed, ...]:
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
        if is_vital and reach >= max(shadows, default=0.0):
            area = math.pi / 4 * width**2
            found.append(Exposed(shape, not ahead, part.engine is not None, area, part.mass))
        ahead += [extent] * (not shape.is_radial)
    by_kind = {(each.shape.title, each.leads): each for each in found}
    return tuple(by_kind.values())


def _parachute(part: Part) -> Parachute:
    area, height = (part.shape and part.shape.canopy) or (None, USUAL_OPEN_HEIGHT)
    guess = DROGUE_AREA if part.is_drogue else CANOPY_PER_KG * part.dry_mass
    return Parachute(part.stage, area or guess, height, part.is_drogue)


def _crash_speed(extents: list[_Extent]) -> float:
    """Of the lowest parts. A heat shield may break, and spare the capsule. Legs stand more than
    the stack on them, but a hard landing on a slope throws it over."""
    others = [extent for extent in extents if extent.part.role != "shield"]
    struck = [extent for extent in others if extent.tail < others[0].tail + SAME_LEVEL]
    if any(extent.part.role == "leg" for extent in others):
        struck = [each for each in others if each.part.role == "leg" or not each.shape.is_radial]
    return min((extent.shape.crash_speed for extent in struck), default=math.inf)


def _engine(now: Telemetry, craft: Craft, mass: float) -> tuple[float, float]:
    """The thrust and the delta-v that will be there under the parachutes."""
    stage = min(craft.parachute_stages, default=craft.stage)
    engines = [e for i, e in craft.lit(stage).items() if e.throttles and i not in craft.empty]
    atmospheres = now.body.atmosphere.pressure(0.0) / ONE_ATMOSPHERE
    thrust = sum(engine.thrust_at(atmospheres) for engine in engines)
    if not thrust:
        return 0.0, 0.0
    parts = [craft.parts[index] for index in craft.attached(stage)]
    burnt = {name for engine in engines for name in engine.propellants}
    dry = sum(p.mass - sum(p.resources.get(name, 0.0) for name in burnt) for p in parts)
    return thrust, thrust / sum(engine.flow for engine in engines) * math.log(max(mass / dry, 1.0))
