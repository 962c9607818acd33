"""From a path that falls or escapes, to the nearest orbit that lasts."""

from collections.abc import Sequence

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance.ascent.ascent import Ascent
from autopilot.guidance.ascent.limits import AscentOrder, low_orbit
from autopilot.guidance.burns import velocity_to_gain
from autopilot.guidance.burns.apsides import NEARLY_CIRCULAR
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.guidance.moves import Move
from autopilot.prediction import path
from autopilot.prediction.situation import situation_of
from autopilot.state import Body, Telemetry

# The orbit is made to clear the air or the peaks by this share of their height, and this much more.
CLEAR_SHARE, CLEARANCE = 0.1, 1500.0
# Its apoapsis is brought within this share of the sphere of influence.
CEILING_SHARE = 0.8
# An apoapsis that clears the floor by less is no place for the burn.
LEAST_ROOM = 1000.0


def lowest_safe_radius(body: Body) -> float:
    return body.floor + CLEAR_SHARE * (body.floor - body.radius) + CLEARANCE


def to_lasting_orbit(
    now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move] = ()
) -> Move | None:
    situation = situation_of(now)
    if situation == "falling":
        return _lift_periapsis(now, settings)
    return _capture(now, settings) if situation == "escaping" else None


def _lift_periapsis(now: Telemetry, settings: AttitudeSettings) -> Move:
    """At the apoapsis, or at once if that is behind. Too low for either, it is an ascent."""
    body, orbit, wanted = now.body, now.orbit, lowest_safe_radius(now.body)
    climb = Ascent(AscentOrder(low_orbit(body)))
    if now.vertical_speed > 0:
        then = now.coasted(orbit.time_to_apoapsis)
        if orbit.apoapsis < body.floor + LEAST_ROOM or now.altitude < body.atmosphere.depth:
            return climb
    else:
        guess = velocity_to_gain.level_burn_goal(min(wanted, vectors.norm(now.position) / 1.01))
        then = now.coasted(notice_needed(now, vectors.norm(guess(now)), settings))
    radius = vectors.norm(then.position)
    if radius < body.floor + LEAST_ROOM or path.next_event(now, then.time):
        return climb
    goal = velocity_to_gain.level_burn_goal(wanted)
    if radius < (1 + 5 * NEARLY_CIRCULAR) * wanted:
        goal = velocity_to_gain.insertion_goal(radius, min(wanted, radius))
    return Burn(then.time, vectors.norm(goal(then)), goal, goal)


def _capture(now: Telemetry, settings: AttitudeSettings) -> Burn:
    """At the periapsis, or at once if that is behind."""
    sphere, orbit = now.body.sphere_of_influence, now.orbit

    def burn_at(wait: float) -> Burn:
        then = now.coasted(wait)
        ceiling = max(CEILING_SHARE * sphere, (vectors.norm(then.position) + sphere) / 2)
        goal = velocity_to_gain.far_apsis_goal(ceiling)
        return Burn(then.time, vectors.norm(goal(then)), goal, goal)

    wait = orbit.time_to_periapsis if now.vertical_speed < 0 else 0.0
    return burn_at(max(wait, notice_needed(now, burn_at(wait).delta_v, settings)))
