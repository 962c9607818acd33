"""A flight's outcome as plain data, in SI units and degrees."""

import math
from typing import Any

from autopilot.errors import DESTROYED, LinkError, VesselGoneError
from autopilot.flight.loop import Outcome
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry
from autopilot.state.conditions import QUANTITIES


def summarize(outcome: Outcome) -> dict[str, Any]:
    return {
        "status": outcome.status,
        "reason": outcome.reason,
        "steps": [
            {
                "step": progress.step.kind,
                "description": progress.step.description,
                "status": progress.status,
                "game_seconds": round(progress.game_seconds, 3),
            }
            for progress in outcome.steps
        ],
        "final": None if outcome.final is None else _final(outcome.final),
        "situation": _situation(outcome),
        "hottest_part": None if outcome.final is None else _hottest(outcome.final),
        "game_seconds": round(outcome.game_seconds, 3),
        "wall_seconds": round(outcome.wall_seconds, 3),
        "krpc_mod": outcome.mod_version or None,
    }


def _situation(outcome: Outcome) -> str:
    is_stale = isinstance(outcome.error, LinkError | VesselGoneError)
    if is_stale and str(outcome.error).startswith(DESTROYED):  # the cause may follow
        return "destroyed"
    return "unknown" if outcome.final is None or is_stale else situation_of(outcome.final)


def _hottest(telemetry: Telemetry) -> dict[str, Any] | None:
    if (part := telemetry.craft.hottest) is None:
        return None
    temperature, limit = round(part.temperature), round(part.limit)
    margin = limit - temperature
    return {"name": part.title, "temperature": temperature, "limit": limit, "margin": margin}


def _final(telemetry: Telemetry) -> dict[str, Any]:
    final: dict[str, Any] = {"ut": telemetry.time, "body": telemetry.body.name}
    for name, quantity in QUANTITIES.items():
        value = quantity.read(telemetry)
        final[name] = value if math.isfinite(value) else None  # JSON has no infinity
    return final
