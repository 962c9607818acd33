"""The vessel as it will be once it has burnt some fuel, or staged."""

import math
from dataclasses import replace

from autopilot import vectors
from autopilot.guidance.delta_v import phases_left
from autopilot.state import Telemetry

# A vessel that has run dry keeps this many m/s, so that the rest of a mission can be costed.
LAST_DROPS = 0.01


def spent(now: Telemetry, delta_v: float) -> Telemetry:
    """Lighter by that much delta-v, and with the stages fired that it takes."""
    phases = phases_left(now)
    for phase in phases if delta_v > 0 else ():
        if delta_v < phase.delta_v or phase is phases[-1]:
            gain = min(delta_v, max(phase.delta_v - LAST_DROPS * (phase is phases[-1]), 0.0))
            return _at(now, phase.stage, phase.start_mass * math.exp(-gain / phase.exhaust_speed))
        delta_v -= phase.delta_v
    return now


def staged(now: Telemetry, stage: int) -> Telemetry:
    """With every stage down to that one fired."""
    craft = now.craft
    before, after = set(craft.attached(now.stage)), set(craft.attached(stage))
    burnt = sum(craft.parts[index].mass for index in before) - now.mass
    # The tanks that leave first are the first to be emptied.
    leaving = (craft.parts[index] for index in before - after)
    burnt -= sum(part.resources.get(name, 0.0) for part in leaving for name in craft.fuels)
    parts = [craft.parts[index] for index in after]
    mass = sum(part.mass - part.shell_mass * (part.stage >= stage) for part in parts)
    return _at(now, stage, mass - max(burnt, 0.0))


def adrift(now: Telemetry) -> Telemetry:
    """Off the ground and off rails, with its engines shut and its rotation stopped."""
    return now._replace(
        grounded=False,
        thrust=0.0,
        throttle=0.0,
        dynamic_pressure=0.0,
        rates=vectors.ZERO,
        warp_rate=1.0,
    )


def landed(now: Telemetry) -> Telemetry:
    """At rest where it is, and upright."""
    north, west, up = now.navball_axes
    ground = vectors.subtract(now.velocity, now.surface_velocity)
    return now._replace(grounded=True, velocity=ground, stick_axes=(north, west, up))


def _at(now: Telemetry, stage: int, mass: float) -> Telemetry:
    craft = now.craft
    if stage < craft.stage:
        lit, parts = craft.lit(stage), list(craft.parts)
        for index, part in enumerate(parts):
            if part.engine and index in lit:
                parts[index] = part._replace(engine=part.engine._replace(lit=True))
            elif part.shell_mass and part.stage >= stage:
                parts[index] = part._replace(
                    dry_mass=part.dry_mass - part.shell_mass, shell_mass=0.0
                )
        is_whole = len(craft.attached(stage)) == len(craft.attached(craft.stage))
        craft = replace(
            craft, parts=tuple(parts), stage=stage, airframe=craft.airframe if is_whole else None
        )
    # A staging leaves a smaller body of about the same density; a burn, a lighter one as large.
    shrinking = (mass / now.mass) ** (5 / 3 if craft is not now.craft else 1)
    inertia = vectors.scale(now.inertia, shrinking)
    return now._replace(craft=craft, stage=craft.stage, mass=mass, inertia=inertia)
