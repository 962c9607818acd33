"""What the engines can still do: the fuel flow through the stages, and the time a burn takes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance.staging import advise
from autopilot.state import Craft, Telemetry
from autopilot.state.body import ONE_ATMOSPHERE
from autopilot.state.craft import NOSE, Engine
from autopilot.state.plumbing import Plumbing
from autopilot.vectors import Vector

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
    direction: Vector = NOSE
    """Of the thrust, in the stick axes of the control point."""

    @property
    def delta_v(self) -> float:
        return self.exhaust_speed * math.log(self.start_mass / self.end_mass)

    @property
    def is_solid(self) -> bool:
        return self.solid_share == 1.0

    def starting_at(self, mass: float) -> "Phase":
        """What is left of it. A tick cannot afford `_replace`."""
        stage, thrust, sea_level_thrust, solid_share, speed, _, end_mass, direction = self
        return Phase(stage, thrust, sea_level_thrust, solid_share, speed, mass, end_mass, direction)

    def thrust_at(self, atmospheres: float) -> float:
        thrust = self.thrust + (self.sea_level_thrust - self.thrust) * atmospheres
        return 0.0 if thrust < 0 else thrust


class BurnTime(NamedTuple):
    duration: float
    lead: float
    """From ignition to the middle of the impulse, which comes late as the vessel lightens."""


def phases_left(telemetry: Telemetry) -> list[Phase]:
    """The phases still to come. The mass says how far it has burnt since the tanks were read."""
    craft = telemetry.craft
    stage = craft.stage - (telemetry.stage < craft.stage)  # the game may have renumbered them
    first = lift_off_stage(telemetry) if telemetry.grounded else craft.stage
    left: list[Phase] = []
    for phase in all_phases(craft, first):
        if phase.stage < stage:
            left.append(phase)
        elif phase.stage == stage and phase.end_mass < telemetry.mass:
            left.append(phase if left else phase.starting_at(telemetry.mass))
    return left


def phases_here(telemetry: Telemetry) -> list[Phase]:
    """The same, with the thrust and the exhaust speed that the air here leaves them."""
    atmospheres = telemetry.body.atmosphere.pressure(telemetry.altitude) / ONE_ATMOSPHERE
    shares = [(p, p.thrust_at(atmospheres) / p.thrust) for p in phases_left(telemetry)]
    return [
        phase._replace(thrust=share * phase.thrust, exhaust_speed=share * phase.exhaust_speed)
        for phase, share in shares
        if share > 0
    ]


def efficiency(telemetry: Telemetry) -> float:
    """The share of its thrust in vacuum that the next engine has here."""
    pairs = zip(phases_here(telemetry), phases_left(telemetry), strict=False)
    return next((here.thrust / vacuum.thrust for here, vacuum in pairs), 1.0)


def lift_off_stage(telemetry: Telemetry) -> int:
    """The last stage to fire on the ground: the clamps are off, and enough engines are lit."""
    body = telemetry.body
    atmospheres = body.atmosphere.pressure(telemetry.altitude) / ONE_ATMOSPHERE
    gravity = body.mu / vectors.dot(telemetry.position, telemetry.position)
    return _lift_off_stage(telemetry.craft, round(atmospheres, 3), round(gravity, 3))


@lru_cache(maxsize=8)
def _lift_off_stage(craft: Craft, atmospheres: float, gravity: float) -> int:
    for stage in range(craft.stage, 0, -1):
        engines = [e for index, e in craft.lit(stage).items() if index not in craft.empty]
        if craft.has("clamp", stage) or not engines:
            if (
                not craft.has("clamp", stage)
                and advise(craft, stage, craft.empty, False, True).exhausted
            ):
                return stage
            continue
        coming = [part for part in craft.parts if stage - 1 in (part.stage, part.drop_stage)]
        only_lights = bool(coming) and all(
            part.engine and part.drop_stage < stage - 1 for part in coming
        )
        weight = gravity * sum(craft.parts[index].mass for index in craft.attached(stage))
        if not only_lights or sum(engine.thrust_at(atmospheres) for engine in engines) > weight:
            return stage
    return 0


def delta_v_left(telemetry: Telemetry) -> float:
    return sum(phase.delta_v for phase in phases_left(telemetry))


def solid_surplus(phases: Sequence[Phase], delta_v: float) -> float:
    """What a stage of solid motors that is alight at the end of a burn would still add."""
    for phase in phases:
        if delta_v < (own := phase.delta_v):
            return own - delta_v if phase.is_solid else 0.0
        delta_v -= own
    return 0.0


def burn_time(phases: Sequence[Phase], delta_v: float) -> BurnTime:
    """At full throttle in vacuum. If the fuel falls short, the last phase is taken to go on."""
    if not delta_v > 0.0:
        return BurnTime(0.0, 0.0)
    duration = moment = 0.0
    left = delta_v
    for phase in phases:
        gain = own = phase.delta_v
        if left < own and phase.is_solid:  # it burns to its end
            delta_v += own - left
        elif left < own or phase is phases[-1]:
            gain = left
        speed = phase.exhaust_speed
        burnout = phase.start_mass * speed / phase.thrust  # if it were all fuel
        seconds = -burnout * math.expm1(-gain / speed)
        moment += (duration + burnout) * gain - speed * seconds
        duration += seconds
        left -= gain
        if left <= 0.0:
            break
    return BurnTime(duration, moment / delta_v)


@lru_cache(maxsize=8)
def all_phases(craft: Craft, stage: int) -> tuple[Phase, ...]:
    """Burn the craft to its end on paper, from when `stage` has fired, staging as in flight."""
    fuel = {
        (index, name): mass
        for index, part in enumerate(craft.parts)
        for name, mass in part.resources.items()
    }
    phases: list[Phase] = []
    while True:
        lit, plumbing = craft.lit(stage), Plumbing(craft.parts, stage)
        drains = {
            index: _drains(craft, plumbing, fuel, index, engine)
            for index, engine in lit.items()
            if index not in craft.empty
        }
        empty = {index for index in lit if not drains.get(index)}
        empty.update(
            index
            for index in craft.drop_tanks
            for name in craft.fuels & craft.parts[index].resources.keys()
            if fuel[index, name] <= DREGS
        )
        if advise(craft, stage, frozenset(empty), True, True).fire:
            stage -= 1
            continue
        flows: dict[Tank, float] = defaultdict(float)
        for drain in drains.values():
            for tank, flow in drain.items():
                flows[tank] += flow
        if not flows:
            return tuple(phases)

        mass = sum(craft.parts[index].dry_mass for index in craft.attached(stage))
        mass += sum(
            left for (index, _), left in fuel.items() if craft.parts[index].drop_stage < stage
        )
        if phases:  # by the end of the first, the air is thin enough for a fairing to have gone
            aboard = (craft.parts[index] for index in craft.attached(stage))
            mass -= sum(part.shell_mass for part in aboard if part.stage >= stage)
        seconds = min(fuel[tank] / flows[tank] for tank in flows)
        for tank in flows:
            fuel[tank] -= flows[tank] * seconds
        engines = [lit[index] for index, drain in drains.items() if drain]
        phases.append(_phase(stage, engines, mass, seconds))


def _phase(stage: int, engines: Sequence[Engine], mass: float, seconds: float) -> Phase:
    push = vectors.ZERO
    for engine in engines:
        push = vectors.add_scaled(push, engine.direction, engine.thrust)
    flow, total = sum(engine.flow for engine in engines), sum(engine.thrust for engine in engines)
    thrust = max(vectors.norm(push), 1e-6 * total)  # engines may push against each other
    return Phase(
        stage,
        thrust,
        sum(engine.thrust_at(1.0) for engine in engines) * thrust / total,
        sum(engine.thrust for engine in engines if not engine.throttles) / total,
        thrust / flow,
        mass,
        mass - flow * seconds,
        vectors.unit(push, NOSE),
    )


def _drains(
    craft: Craft, plumbing: Plumbing, fuel: dict[Tank, float], index: int, engine: Engine
) -> dict[Tank, float]:
    """What an engine takes from each tank, in kg/s; nothing if it lacks any propellant."""
    if engine.flow <= 0:
        return {}
    drains = {}
    for name, share in engine.propellants.items():
        reach = plumbing.sources(index, name)
        tanks = [(part, name) for part in reach if fuel.get((part, name), 0.0) > DREGS]
        if not tanks:
            return {}
        # The game empties the tanks that leave soonest first, and those evenly.
        soonest = max(craft.parts[part].drop_stage for part, _ in tanks)
        tanks = [tank for tank in tanks if craft.parts[tank[0]].drop_stage == soonest]
        per_kg = share * engine.flow / sum(fuel[tank] for tank in tanks)
        drains.update({tank: per_kg * fuel[tank] for tank in tanks})
    return drains
