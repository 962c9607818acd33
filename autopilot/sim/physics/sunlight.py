"""Solar panels: their unfolding, the way they face, and the shadow of the bodies near by."""

import math

from autopilot import vectors
from autopilot.sim.celestial.bodies import Body
from autopilot.sim.celestial.system import BODIES, SUN
from autopilot.sim.craft.parts import Part
from autopilot.sim.physics.vessel import Vessel
from autopilot.vectors import Vector, clamp

# Both are estimates.
UNFOLDING_TIME = 3.0
_BREAKING_PRESSURE = 2500.0
_RATED_DISTANCE = vectors.norm(BODIES["Kerbin"].state_from(SUN, 0.0)[0])


def solar_charge_rate(vessel: Vessel, ut: float, dt: float) -> float:
    """Moves the panels on by a tick. As in the game, a long tick is lit as its one instant is."""
    to_sun = vectors.subtract(SUN.state_from(vessel.body, ut)[0], vessel.position)
    strength = (_RATED_DISTANCE / vectors.norm(to_sun)) ** 2
    way = vectors.unit(to_sun)
    is_lit = not _is_shaded(vessel, way, ut)
    way = vectors.rotate(vectors.conjugate(vessel.rotation.attitude), way)
    for part, panel in vessel.craft.panels:
        if part.keys.unfolds and not panel.is_broken:
            change = dt / UNFOLDING_TIME * (1 if panel.is_wanted_out else -1)
            panel.extension = clamp(panel.extension + change, 0.0, 1.0)
            if panel.extension and vessel.dynamic_pressure > _BREAKING_PRESSURE:
                panel.is_broken = True
                vessel.events.append((ut, f"solar panel torn off: {part.keys.title}"))
        works = is_lit and panel.extension == 1 and not panel.is_broken
        panel.exposure = _exposure(part, way) if works else 0.0
        panel.flow = part.keys.solar_charge * strength * panel.exposure
    return sum(panel.flow for _, panel in vessel.craft.panels)


def _exposure(part: Part, to_sun: Vector) -> float:
    """A fixed panel faces away from its host. One that unfolds turns about that line."""
    along = vectors.dot(vectors.rotate(part.turn, (-1.0, 0.0, 0.0)), to_sun)
    return math.sqrt(max(0.0, 1 - along * along)) if part.keys.unfolds else max(0.0, along)


def _is_shaded(vessel: Vessel, way: Vector, ut: float) -> bool:
    body: Body = vessel.body
    while body.orbit is not None:
        centre = vectors.subtract(body.state_from(vessel.body, ut)[0], vessel.position)
        passing = vectors.norm(vectors.reject(centre, way))
        if vectors.dot(centre, way) > 0 and passing < body.radius:
            return True
        body = body.orbit.parent
    return False
