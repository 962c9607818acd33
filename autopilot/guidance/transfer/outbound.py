"""Setting out for another body, as a move: from an orbit, a flyby, or a burn left half done."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import BadTimingError
from autopilot.files.calendar import date
from autopilot.guidance.burns import velocity_to_gain
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.delta_v import burn_time, phases_left
from autopilot.guidance.moves import Forecast
from autopilot.guidance.transfer import cruise, departure, intercept
from autopilot.guidance.transfer.kicks import Kicks, kicks_before
from autopilot.guidance.transfer.porkchop import Porkchop, Window
from autopilot.guidance.transfer.route import Route, Wish, route_to
from autopilot.prediction import path
from autopilot.prediction.clock import RATES, price_of_waiting, real_seconds
from autopilot.prediction.situation import situation_of
from autopilot.state import Run, Setpoint, Telemetry

# A window that saves this share is told of, when the vessel does not wait for it.
WORTH_TELLING = 0.03
# A burn of more than this share of a circle's period is tried sooner and later, by these shares of
# its own length, and with these shares of the velocity's turn.
LONG_BURN, SHIFTS, TURNINGS = 1 / 40, (0.0, -0.04, 0.04, 0.08), (0.5, 0.75, 1.0)
# A vessel that is leaving already burns before it has left, if that saves this many m/s.
WORTH_A_BURN = 10.0


class Departure(NamedTuple):
    burn: Burn
    arrival: float
    """At the edge of the next sphere that it is to enter."""
    kicks: Kicks | None = None
    """If this burn is only one of those."""
    window: Window | None = None
    note: str = ""
    objection: str = ""

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry = yield Setpoint(objection=self.objection)
        telemetry = yield Setpoint(note=self.note)
        return (yield from self.burn.fly(telemetry, settings))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        forecast = self.burn.foresee(now, settings)
        windows = (self.window,) if self.window and not self.kicks else ()
        return forecast._replace(objection=self.objection or forecast.objection, windows=windows)

    def next_kick(self, now: Telemetry) -> "Departure | None":
        if self.kicks is None or not (rest := self.kicks.rest(now)).left:
            return None
        return Departure(rest.burn(now), self.arrival, rest)


_Plan = tuple[cruise.Leg, Departure]


def set_out(
    now: Telemetry,
    settings: AttitudeSettings,
    route: Route,
    wish: Wish,
    after: float,
    may_split: bool,
    is_committed: bool = False,
) -> Departure:
    """From an orbit that lasts. Once it `is_committed` by its kicks, it keeps to this window."""
    plan: Callable[[float], _Plan] = partial(_from_afar, now, settings, route, wish, is_committed)
    if not (route.leaves or route.is_round_the_star):
        plan = partial(_to_a_moon, now, route, wish)
    escape = (2**0.5 - 1) * vectors.norm(now.velocity)  # about as much as any first burn takes
    soonest = max(cruise.soonest_burn(now, escape, settings), after)
    leg, whole = plan(soonest)
    kicks = kicks_before(now, leg.time, leg.impulse) if may_split else None
    if kicks is None and leg.time < (
        ready := cruise.soonest_burn(now, whole.burn.delta_v, settings)
    ):
        leg, whole = plan(ready)
    if kicks is not None and kicks.first < soonest:
        leg, whole = plan(soonest + leg.time - kicks.first + now.orbit.period)
        kicks = kicks_before(now, leg.time, leg.impulse)
    if kicks is not None and kicks.first >= soonest:
        note = f"the burn is too long for one pass, so it is made in {kicks.left + 1}"
        whole = whole._replace(burn=kicks.burn(now), kicks=kicks, note=note)
    if whole.window is None and after <= now.time:
        return whole
    return whole._replace(objection=_too_long_a_wait(now, route, whole.burn.time))


def in_passing(
    now: Telemetry, settings: AttitudeSettings, route: Route, wish: Wish
) -> Departure | None:
    """For a vessel that is leaving a body. None if it does as well to burn once it has left."""
    soonest = cruise.soonest_burn(now, vectors.norm(now.velocity) / 3, settings)
    shot = departure.shot_in_passing(Porkchop(route, wish, now.coast), soonest)
    if shot is None or vectors.norm(shot.impulse) < WORTH_A_BURN:
        return None
    beyond = now
    while situation_of(beyond) == "escaping" and beyond.as_satellite:
        event = path.next_event(beyond, math.inf)
        if event is None or event.kind != "escape" or not (across := path.across(beyond, event)):
            return _departure(now, settings, shot)
        beyond = across
    later = Porkchop(route_to(beyond, route.destination.name), wish, beyond.coast)
    try:
        best = departure.best_windows(later, beyond.time, beyond.time, 1 / RATES[-1])[1].delta_v
    except BadTimingError:
        best = math.inf
    return _departure(now, settings, shot) if shot.window.delta_v + WORTH_A_BURN < best else None


def _to_a_moon(now: Telemetry, route: Route, wish: Wish, soonest: float) -> _Plan:
    price = partial(price_of_waiting, now)
    leg = intercept.plan_departure(now.coast, route, wish.periapsis, soonest, price)
    return leg, Departure(leg.burn(now), leg.arrival)


def _from_afar(
    now: Telemetry,
    settings: AttitudeSettings,
    route: Route,
    wish: Wish,
    is_committed: bool,
    soonest: float,
) -> _Plan:
    porkchop = Porkchop(route, wish, now.coast)
    span = porkchop.synodic_period
    pace = real_seconds(now, span) / span
    windows = (
        porkchop.windows(soonest, soonest + 2 * now.orbit.period, pace) if is_committed else []
    )
    best = windows[0] if windows else None
    if best is None:
        windows, best = departure.best_windows(porkchop, now.time, soonest, pace)
    shot = departure.plan_shot(windows, soonest, pace)
    whole = _departure(now, settings, shot)
    if windows[0].delta_v > (1 + WORTH_TELLING) * best.delta_v:
        saved = windows[0].delta_v - best.delta_v
        whole = whole._replace(
            note=f"{whole.note}; leaving on {date(best.leave)} would save {saved:.0f} m/s"
        )
    return cruise.Leg(shot.window.leave, shot.impulse, shot.arrival), whole


def _departure(now: Telemetry, settings: AttitudeSettings, shot: departure.Shot) -> Departure:
    window, phases = shot.window, phases_left(now)
    burn = cruise.Leg(window.leave, shot.impulse, shot.arrival).burn(now)
    if shot.leaving is not None and not any(phase.is_solid for phase in phases):
        then = now.coast.at(window.leave)
        goal = partial(velocity_to_gain.escape_goal, shot.leaving, then.pushed(shot.impulse).normal)
        seconds = burn_time(phases, burn.delta_v).duration
        circle = math.tau * math.sqrt(vectors.norm(then.position) ** 3 / then.mu)
        ways = list(product(SHIFTS, TURNINGS))[: None if seconds > LONG_BURN * circle else 1]
        burns = (
            Burn(window.leave + shift * seconds, burn.delta_v, goal(turn)) for shift, turn in ways
        )
        forecasts = ((each, each.foresee(now, settings)) for each in burns)
        burn, _ = min(forecasts, key=lambda each: (bool(each[1].objection), each[1].delta_v))
    name = window.porkchop.route.destination.name
    note = f"leaving for {name} on {date(window.leave)}, to arrive on {date(window.arrive)}"
    return Departure(burn, shot.arrival, None, window, note)


def _too_long_a_wait(now: Telemetry, route: Route, time: float) -> str:
    if (seconds := real_seconds(now, time - now.time)) < 1.05 * departure.LONGEST_WAIT:
        return ""
    name = route.destination.name
    return (
        f"the window for {name} is on {date(time)}, which is {seconds / 3600:.1f} real hours away "
        f"at the warp that this orbit allows; warp there in the tracking station, wait in a higher "
        f"orbit, or wait on the ground with 'launch: {{for: {name}}}'"
    )
