"""What the engines can still do: the fuel flow through the stages, and the time a burn takes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from autopilot.craft import STANDARD_GRAVITY, Craft, Engine
from autopilot.guidance.staging import advise
from autopilot.records import Telemetry

# These reach every engine, whatever lies between, and these none but their own part's.
VESSEL_WIDE = ("MonoPropellant", "XenonGas")
UNPIPED = ("SolidFuel",)
# Less than this many kg is an empty tank.
DREGS = 1e-3

Tank = tuple[int, str]


class Phase(NamedTuple):
    """A stretch of burning at full throttle with one set of engines."""

    stage: int
    thrust: float
    """In vacuum."""
    sea_level_thrust: float
    solid_share: float
    """Of the thrust, which the throttle does not reach."""
    exhaust_speed: float
    start_mass: float
    end_mass: float

    @property
    def delta_v(self) -> float:
        return self.exhaust_speed * math.log(self.start_mass / self.end_mass)

    def thrust_at(self, atmospheres: float) -> float:
        return max(self.thrust + (self.sea_level_thrust - self.thrust) * atmospheres, 0.0)


class BurnTime(NamedTuple):
    duration: float
    lead: float
    """From ignition to the middle of the impulse, which comes late as the vessel lightens."""


def phases_left(telemetry: Telemetry) -> list[Phase]:
    """The phases still to come. The vessel's mass says how far into this stage it is."""
    left: list[Phase] = []
    for phase in all_phases(telemetry.craft):
        if phase.stage < telemetry.stage:
            left.append(phase)
        elif phase.stage == telemetry.stage and phase.end_mass < telemetry.mass:
            left.append(phase if left else phase._replace(start_mass=telemetry.mass))
    return left


def delta_v_left(telemetry: Telemetry) -> float:
    return sum(phase.delta_v for phase in phases_left(telemetry))


def burn_time(phases: Sequence[Phase], delta_v: float) -> BurnTime:
    """At full throttle in vacuum. If the fuel falls short, the last phase is taken to go on."""
    duration = moment = 0.0
    left = delta_v
    for phase in phases:
        gain = left if phase is phases[-1] else min(left, phase.delta_v)
        speed = phase.exhaust_speed
        burnout = phase.start_mass * speed / phase.thrust  # if it were all fuel
        seconds = -burnout * math.expm1(-gain / speed)
        moment += (duration + burnout) * gain - speed * seconds
        duration += seconds
        left -= gain
        if left <= 0:
            break
    return BurnTime(duration, moment / delta_v if delta_v > 0 else 0.0)


@lru_cache(maxsize=8)
def all_phases(craft: Craft) -> tuple[Phase, ...]:
    """Burn the craft to its end on paper, staging as it would be staged in flight."""
    fuel = {
        (index, name): mass
        for index, part in enumerate(craft.parts)
        for name, mass in part.resources.items()
    }
    stage = craft.stage
    phases: list[Phase] = []
    while True:
        attached, lit = craft.attached(stage), craft.lit(stage)
        drains = {index: _drains(craft, attached, fuel, index, lit[index]) for index in lit}
        empty = {index for index in lit if not drains[index]}
        empty.update(
            index
            for index in craft.drop_tanks()
            if any(fuel[index, name] <= DREGS for name in craft.parts[index].resources)
        )
        clamped = stage > 0 and any(craft.parts[index].role == "clamp" for index in attached)
        if clamped or advise(craft, stage, frozenset(empty), True, True).fire:
            stage -= 1
            continue
        flows: dict[Tank, float] = defaultdict(float)
        for drain in drains.values():
            for tank, flow in drain.items():
                flows[tank] += flow
        if not flows:
            return tuple(phases)

        engines = [engine for index, engine in lit.items() if drains[index]]
        thrust, flow = sum(engine.thrust for engine in engines), sum(flows.values())
        mass = sum(craft.parts[index].dry_mass for index in attached)
        mass += sum(
            left for (index, _), left in fuel.items() if craft.parts[index].drop_stage < stage
        )
        seconds = min(fuel[tank] / flows[tank] for tank in flows)
        for tank in flows:
            fuel[tank] -= flows[tank] * seconds
        at_sea_level = sum(engine.thrust * engine.sea_level_isp / engine.isp for engine in engines)
        solid = sum(engine.thrust for engine in engines if not engine.throttles) / thrust
        phases.append(
            Phase(stage, thrust, at_sea_level, solid, thrust / flow, mass, mass - flow * seconds)
        )


def _drains(
    craft: Craft, attached: list[int], fuel: dict[Tank, float], index: int, engine: Engine
) -> dict[Tank, float]:
    """What an engine takes from each tank, in kg/s; nothing if it lacks any propellant."""
    if engine.thrust <= 0 or engine.isp <= 0:
        return {}
    piped, drains = list(_piped_to(craft, set(attached), index)), {}
    for name, share in engine.propellants.items():
        reach = attached if name in VESSEL_WIDE else [index] if name in UNPIPED else piped
        tanks = [(part, name) for part in reach if fuel.get((part, name), 0.0) > DREGS]
        if not tanks:
            return {}
        # The game empties the tanks that leave soonest first, and those evenly.
        soonest = max(craft.parts[part].drop_stage for part, _ in tanks)
        tanks = [tank for tank in tanks if craft.parts[tank[0]].drop_stage == soonest]
        flow = share * engine.thrust / (engine.isp * STANDARD_GRAVITY)
        total = sum(fuel[tank] for tank in tanks)
        drains.update({tank: flow * fuel[tank] / total for tank in tanks})
    return drains


def _piped_to(craft: Craft, attached: set[int], start: int) -> Iterator[int]:
    neighbours: dict[int, list[int]] = defaultdict(list)
    for index in attached:
        part = craft.parts[index]
        neighbours[index] += part.fed_by
        if part.parent is not None:
            neighbours[index].append(part.parent)
            neighbours[part.parent].append(index)
    seen, waiting = {start}, [start]
    while waiting:
        yield (index := waiting.pop())
        if craft.parts[index].crossfeed or index == start:
            found = attached.intersection(neighbours[index]) - seen
            seen |= found
            waiting += sorted(found)
