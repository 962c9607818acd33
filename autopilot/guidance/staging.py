"""When to fire the next stage. docs/launch.md gives the rules."""

import math
from collections.abc import Set
from functools import lru_cache
from typing import NamedTuple

from autopilot.errors import MissionError, OutOfFuelError
from autopilot.guidance.cycle import CYCLE
from autopilot.guidance.queries import await_control, await_craft
from autopilot.state import Craft, Run, Setpoint, Telemetry

# The game refuses to stage again for 0.5625 s.
COOLDOWN = 0.6
# Staging shows within a few ticks; a loaded game can be slower.
STAGE_TIMEOUT = 5.0
# A fairing stays on below this share of the air's depth (50 km at Kerbin), or above this pressure.
FAIRING_HEIGHT_SHARE = 5 / 7
FAIRING_PRESSURE = 5000.0


class Advice(NamedTuple):
    fire: bool
    reason: str = ""
    exhausted: bool = False
    """Nothing burns, and no staging would change that."""


@lru_cache(maxsize=256)
def advise(craft: Craft, stage: int, empty: Set[int], thin_air: bool, burning: bool) -> Advice:
    """`empty` are the dry engines and tanks, and `burning` says that thrust is wanted."""
    lit = craft.lit(stage)
    working = {index for index in lit if index not in empty}
    fired = [part for part in craft.parts if part.stage == stage - 1 and part.drop_stage < stage]
    dropped = {index for index, part in enumerate(craft.parts) if part.drop_stage == stage - 1}
    staying = [part for part in fired if part.drop_stage < stage - 1]
    roles = {part.role for part in staying}
    if not working and not _engine_within_reach(craft, stage):
        return Advice(False, exhausted=True)
    if stage <= 0 or "parachute" in roles:
        return Advice(False)
    if not burning and any(part.engine and not part.engine.throttles for part in staying):
        return Advice(False)  # a solid would burn from this moment
    if not working:
        early = ", and the fairing has to go early" if "fairing" in roles and not thin_air else ""
        return Advice(True, f"no engine is burning{early}")

    tanks = dropped.intersection(craft.drop_tanks)
    if dropped & working or not tanks <= empty or ("fairing" in roles and not thin_air):
        return Advice(False)
    if dropped & lit.keys() or tanks:
        return Advice(True, "dropping what is spent")
    if dropped:  # a payload, not ours to release
        return Advice(False)
    if "fairing" in roles:
        return Advice(True, "the air is thin enough to drop the fairing")
    if len(working) < len(lit) and any(
        craft.parts[i].drop_stage >= 0 for i in lit.keys() - working
    ):
        return Advice(True, "clearing the way to drop what is spent")
    return Advice(False)


def _engine_within_reach(craft: Craft, stage: int) -> bool:
    """Whether a later stage lights an engine, without a parachute that stays aboard before it."""
    for later in range(stage - 1, -1, -1):
        staying = [part for part in craft.parts if part.stage == later > part.drop_stage]
        if any(part.role == "parachute" for part in staying):
            return False
        if any(part.engine for part in staying):
            return True
    return False


def fire_stage(telemetry: Telemetry, holding: Setpoint | None = None) -> Run:
    """Fire the next stage once the game is ready to, and see what that has made of the craft."""
    waiting = (holding or Setpoint())._replace(waiting_for="the next stage")
    if telemetry.stage <= 0:
        raise MissionError("there is no stage left to fire")
    telemetry = yield from await_control(telemetry, waiting)
    while telemetry.time < telemetry.staged_at + COOLDOWN or telemetry.on_rails:
        telemetry = yield waiting
    stage, asked_at = telemetry.stage, telemetry.time
    telemetry = yield waiting._replace(stage=True, note=f"firing stage {stage - 1}")
    while telemetry.stage == stage:
        _check_answered(telemetry, asked_at)
        telemetry = yield waiting
    return (yield from await_craft(telemetry, waiting))


def with_staging(run: Run, telemetry: Telemetry) -> Run:
    """Fly `run`, firing stages as they are needed. It goes on steering meanwhile."""
    asked: tuple[int, float] | None = None
    advised, craft, advise_at = None, None, -math.inf
    try:
        setpoint = next(run)
        while True:
            if asked is not None and telemetry.stage == asked[0]:
                _check_answered(telemetry, asked[1])
            elif (
                setpoint is not advised
                or telemetry.craft is not craft
                or telemetry.time >= advise_at
            ) and _may_stage(telemetry):
                asked, advised, craft = None, setpoint, telemetry.craft
                advise_at = telemetry.time + CYCLE
                advice = _advice_now(telemetry, setpoint)
                if advice.fire:
                    asked = (telemetry.stage, telemetry.time)
                    note = f"firing stage {telemetry.stage - 1}: {advice.reason}"
                    note = "; ".join(filter(None, (setpoint.note, note)))
                    setpoint = setpoint._replace(stage=True, note=note)
            telemetry = yield setpoint
            setpoint = run.send(telemetry)
    except StopIteration:
        return telemetry


def _may_stage(telemetry: Telemetry) -> bool:
    is_ready = telemetry.time >= telemetry.staged_at + COOLDOWN and telemetry.craft_is_current
    return is_ready and telemetry.in_control and not telemetry.on_rails


def _advice_now(telemetry: Telemetry, setpoint: Setpoint) -> Advice:
    depth, craft = telemetry.body.atmosphere.depth, telemetry.craft
    thin_air = telemetry.dynamic_pressure < FAIRING_PRESSURE and (
        not depth or telemetry.altitude > FAIRING_HEIGHT_SHARE * depth
    )
    burning = bool(setpoint.throttle)
    advice = advise(craft, craft.stage, craft.empty, thin_air, burning)
    if advice.exhausted and burning:
        raise OutOfFuelError(f"out of fuel, while waiting for {setpoint.waiting_for}")
    return advice


def _check_answered(telemetry: Telemetry, asked_at: float) -> None:
    if telemetry.time > asked_at + STAGE_TIMEOUT:
        raise MissionError(f"stage {telemetry.stage - 1} did not fire within {STAGE_TIMEOUT:g} s")
