"""The acts that a step is made of. Each can be flown, or foreseen on paper."""

import math
from collections.abc import Callable, Generator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Protocol

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.planning import await_plan
from autopilot.guidance.time_warp import ENGINE_DELAY, wait_until
from autopilot.prediction.situation import is_low_and_slow
from autopilot.state import Run, Setpoint, Telemetry

if TYPE_CHECKING:
    from autopilot.guidance.transfer.porkchop import Window

# A step that is not at its goal after this many moves is getting no nearer.
MOST_MOVES = 12


class MissedMoveError(MissionError):
    """The vessel is no longer where the move was planned for, so it is planned again."""


class Forecast(NamedTuple):
    after: Telemetry
    delta_v: float = 0.0
    real_seconds: float = 0.0
    """Of the player's time."""
    ignition: float = math.inf
    """The game time of the first."""
    doubt: float = 0.0
    """How far out the delta-v may be."""
    is_vital: bool = False
    """Whether the vessel would be lost if it ran dry."""
    discarded: float = 0.0
    """The delta-v that is dropped unused before the last burn."""
    objection: str = ""
    windows: tuple["Window", ...] = ()
    """The transfers that were chosen from a porkchop plot."""

    def then(self, later: "Forecast") -> "Forecast":
        return Forecast(
            later.after,
            self.delta_v + later.delta_v,
            self.real_seconds + later.real_seconds,
            min(self.ignition, later.ignition),
            self.doubt + later.doubt,
            self.is_vital or later.is_vital,
            self.discarded + later.discarded,
            self.objection or later.objection,
            self.windows + later.windows,
        )

    @property
    def least_needed(self) -> float:
        """With less aboard it is refused. Only a move that can safely fall short has the benefit
        of the doubt."""
        return self.delta_v + self.discarded + (0.5 if self.is_vital else -1.0) * self.doubt


class Move(Protocol):
    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run: ...

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast: ...


Chooser = Callable[[Telemetry, AttitudeSettings, Sequence[Move]], Move | None]
"""Gives what is to be done next, from where the vessel is and the moves that have been flown."""


def fly_moves(
    telemetry: Telemetry,
    choose: Chooser,
    settings: AttitudeSettings,
    searches: bool = False,
    most: int = MOST_MOVES,
) -> Run:
    """A chooser that `searches` runs beside the tick."""
    flown: list[Move] = []
    for _ in range(most):
        if not (flown or telemetry.grounded or is_low_and_slow(telemetry)):
            telemetry = yield from stop_engines(telemetry)
        chooser = partial(choose, telemetry, settings, tuple(flown))
        if searches:
            telemetry, move = yield from await_plan(telemetry, chooser, "the next move")
        else:
            move = chooser()
        if move is None:
            break
        try:
            telemetry = yield from move.fly(telemetry, settings)
            flown.append(move)
        except MissedMoveError as missed:
            telemetry = yield Setpoint(throttle=0.0, note=f"{missed}; planning again")
    return telemetry


def foresee_moves(
    now: Telemetry, choose: Chooser, settings: AttitudeSettings, most: int = MOST_MOVES
) -> Forecast:
    whole, moves = Forecast(now), list[Move]()
    while len(moves) < most and (move := choose(whole.after, settings, moves)):
        whole = whole.then(move.foresee(whole.after, settings))
        moves.append(move)
    return whole


def commit(
    telemetry: Telemetry, forecast: Forecast, what: str
) -> Generator[Setpoint, Telemetry, Telemetry]:
    """Before an act that cannot be undone: puts any objection to it to the pilot."""
    aboard, objection = delta_v_left(telemetry) - forecast.discarded, forecast.objection
    if aboard + forecast.discarded < forecast.least_needed:
        needed = max(forecast.delta_v, forecast.least_needed - forecast.discarded)
        objection = f"{what} needs about {needed:.0f} m/s, and {aboard:.0f} m/s is aboard"
    return (yield Setpoint(objection=objection)) if objection else telemetry


def stop_engines(telemetry: Telemetry) -> Run:
    """A plan needs an orbit that stays put, and an earlier step may have left the throttle open."""
    telemetry = yield Setpoint(throttle=0.0)
    return (yield from wait_until(telemetry, telemetry.time + ENGINE_DELAY))
