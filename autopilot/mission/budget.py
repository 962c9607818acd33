"""A mission flown on paper: what each step will cost, and whether it can be finished."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from autopilot.errors import BadTimingError, MissionError
from autopilot.guidance.burns.apsides import below_floor
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.moves import Forecast
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry
from autopilot.steps.base import Task

if TYPE_CHECKING:
    from autopilot.guidance.transfer.porkchop import Window

# If a step takes the player longer than this, this share of the margin may go to shorten it.
SLOW_STEP, SPENT_ON_TIME = 360.0, 0.6


class Item(NamedTuple):
    """What the budget needs of a step. Unlike a Task, it can go to another process."""

    number: int
    description: str
    estimate: Callable[[Telemetry], Forecast | None] | None
    burns: bool
    comes_down: bool


class Line(NamedTuple):
    start: float
    time: float
    """Of its first ignition, or else of its start."""
    end: float
    delta_v: float
    left: float
    """Negative once it has run dry."""
    real_seconds: float
    doubt: float
    """Of this step and all before it."""
    windows: tuple["Window", ...] = ()
    handed_on: float = math.inf
    """To the next step. It is under `left` if fuel is dropped before the parachutes open."""


class Budget(NamedTuple):
    aboard: float
    lines: list[Line]
    """For as many steps as can be foreseen."""
    refusal: str = ""
    warning: str = ""
    spare: float = 0.0
    """What each plan was let spend to save time. The flight must do the same."""

    @property
    def delta_v(self) -> float:
        return sum(line.delta_v for line in self.lines)

    @property
    def real_seconds(self) -> float:
        return sum(line.real_seconds for line in self.lines)


def items_of(steps: Sequence[Task], first: int = 0) -> list[Item]:
    return [
        Item(number, step.description, step.estimate, step.steers == "thrust", step.comes_down)
        for number, step in enumerate(steps[first:], first + 1)
    ]


def draw_up(now: Telemetry, items: Sequence[Item]) -> Budget:
    """Frugally at first. If that means long waits, some of the margin goes to shorten them."""
    frugal = _chain_forecasts(now._replace(spare=0.0), items)
    waits = [line for line in frugal.lines if line.delta_v and line.real_seconds > SLOW_STEP]
    if frugal.refusal or frugal.warning or not waits or len(frugal.lines) < len(items):
        return frugal
    spare = SPENT_ON_TIME * min(line.left - line.doubt for line in frugal.lines if line.delta_v)
    hurried = _chain_forecasts(now._replace(spare=spare / len(waits)), items)
    is_better = hurried.real_seconds < frugal.real_seconds and len(hurried.lines) == len(items)
    return hurried if is_better and not (hurried.refusal or hurried.warning) else frugal


def _chain_forecasts(now: Telemetry, items: Sequence[Item]) -> Budget:
    """Each step starts where the last one ends, and may spend `now.spare` to save time."""
    aboard = delta_v_left(now)
    # `owed` is the delta-v missing so far, and `thinnest` the least margin less its doubt.
    lines, doubt, owed, thinnest = list[Line](), 0.0, 0.0, math.inf
    refusal = warning = ""
    dry_in: Item | None = None
    for index, item in enumerate(items):
        where = f"step {item.number}, {item.description}, cannot be flown: " if index else ""
        try:
            forecast = item.estimate(now) if item.estimate else None
        except MissionError as error:
            if index and isinstance(error, BadTimingError):  # the flight's timing will differ
                warning = f"{where}{error}".replace("cannot be flown", "may not be possible", 1)
            elif not owed:
                refusal = refusal or f"{where}{error}"
            break
        if forecast is None:
            break
        before = 0.0 if owed else delta_v_left(now)
        if dry_in is None and forecast.delta_v and before - owed + doubt < forecast.least_needed:
            dry_in = item
        owed = max(owed + forecast.delta_v + forecast.discarded - before, 0.0)
        doubt += forecast.doubt
        margin = -owed if owed else before - forecast.delta_v - forecast.discarded
        if forecast.doubt:
            thinnest = min(thinnest, margin - doubt)
        if not owed and (
            objection := forecast.objection or _stranded(forecast, item, items[index + 1 :])
        ):
            refusal = refusal or f"{where}{objection}"
        time = forecast.ignition if forecast.ignition < math.inf else now.time
        start, now = now.time, forecast.after
        left = margin if forecast.delta_v or owed else delta_v_left(now)
        line = Line(start, time, now.time, forecast.delta_v, left, forecast.real_seconds, doubt)
        handed_on = math.inf if item is items[-1] else delta_v_left(now)
        lines.append(line._replace(windows=forecast.windows, handed_on=handed_on))

    budget = Budget(aboard, lines, refusal, warning, now.spare)
    if dry_in is not None and not refusal:
        return budget._replace(refusal=_shortfall(budget, owed, dry_in, len(items) > 1))
    if thinnest < 0 and not warning:
        least = min(line.left for line in lines)
        warning = f"the margin of {least:.0f} m/s is within the estimate's error of {doubt:.0f} m/s"
    return budget._replace(warning=warning)


def _shortfall(budget: Budget, owed: float, dry_in: Item, has_others: bool) -> str:
    # What is shed on the way, such as a fairing or a stage with fuel, changes what it can use.
    usable = budget.delta_v - owed if owed else budget.aboard
    needs = f"it needs about {budget.delta_v:.0f} m/s, and {usable:.0f} m/s is aboard"
    if has_others:
        needs = needs.replace("it", "the mission", 1)
    if not owed:
        where = f" for step {dry_in.number}, {dry_in.description}" * has_others
        return f"{needs}: too little to spare{where}, since running dry would lose the vessel"
    where = f"; it would run dry in step {dry_in.number}, {dry_in.description}" * has_others
    return f"{needs}: {owed:.0f} m/s short{where}"


def _stranded(forecast: Forecast, item: Item, later: Sequence[Item]) -> str:
    """Why a burn may not be left as it ends: on a body with no air, with no landing to follow."""
    after, following = forecast.after, next((other for other in later if other.burns), None)
    if not item.burns or after.body.atmosphere.depth or situation_of(after) != "falling":
        return ""
    if following is not None and following.comes_down:
        return ""
    return f"it would leave the periapsis {below_floor(after.body, after.orbit.periapsis)}"
