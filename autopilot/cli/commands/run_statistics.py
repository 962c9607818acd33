"""What a set of scattered runs comes to: the success rate, the margins and the failures."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from statistics import median
from typing import Any

from autopilot.flight.loop import Outcome
from autopilot.guidance.delta_v import delta_v_left
from autopilot.sim.scenario.scatter import RANGES, scatter_of
from autopilot.state.conditions import QUANTITIES

_OF_THE_ORBIT = ("apoapsis", "periapsis", "inclination")
_SHOWN = {
    "delta_v_left": ("delta-v left (m/s)", 1.0, 0),
    "apoapsis": ("apoapsis (km)", 1e3, 2),
    "periapsis": ("periapsis (km)", 1e3, 2),
    "inclination": ("inclination (deg)", 1.0, 2),
    "game_seconds": ("game time (s)", 1.0, 1),
}
"""A label, its unit in SI, and decimals."""


@dataclass(frozen=True)
class Run:
    seed: int
    status: str
    reason: str
    margins: dict[str, float] = field(default_factory=dict)
    log: str | None = None

    def __str__(self) -> str:
        cause = "" if self.status == "completed" else f": {self.reason}"
        return f"seed {self.seed} {self.status}{cause}"


def margins_of(outcome: Outcome) -> dict[str, float]:
    """In SI units and degrees. Those that mean nothing for this flight are left out."""
    margins, final = {"game_seconds": outcome.game_seconds}, outcome.final
    if final is not None and final.craft.parts:
        margins["delta_v_left"] = delta_v_left(final)
    if final is not None and not final.grounded:
        margins |= {name: QUANTITIES[name].read(final) for name in _OF_THE_ORBIT}
    return {name: value for name, value in margins.items() if math.isfinite(value)}


def tally(runs: Sequence[Run], planned: int, command: str) -> dict[str, Any]:
    runs = sorted(runs, key=lambda run: run.seed)
    good = [run for run in runs if run.status == "completed"]
    status = "completed" if len(good) == planned else "failed"
    return {
        "status": "interrupted" if len(runs) < planned else status,
        "simulated": True,
        "scatter": RANGES,
        "planned": planned,
        "flown": len(runs),
        "succeeded": len(good),
        "success_rate": len(good) / len(runs) if runs else None,
        "margins": {name: spread for name in _SHOWN if (spread := _spread(name, good))},
        "failures": [
            {"seed": run.seed, "reason": run.reason, "repeat": f"{command} --seed {run.seed}"}
            for run in runs
            if run.status != "completed"
        ],
        "runs": [asdict(run) | {"scatter": scatter_of(run.seed)._asdict()} for run in runs],
    }


def _spread(name: str, runs: Sequence[Run]) -> dict[str, float] | None:
    """The worst is the least delta-v, the longest time, or else the farthest from the median."""
    values = {run.seed: run.margins[name] for run in runs if name in run.margins}
    if not values:
        return None
    middle = median(values.values())
    sign = {"delta_v_left": -1, "game_seconds": 1}.get(name)
    seed = max(values, key=lambda s: sign * values[s] if sign else abs(values[s] - middle))
    return {"median": middle, "worst": values[seed], "worst_seed": seed}


def tally_lines(summary: dict[str, Any]) -> Iterator[str]:
    flown, rate = summary["flown"], summary["success_rate"]
    if summary["status"] == "interrupted":
        yield f"Stopped by the user after {flown} of {summary['planned']} runs."
    if flown:
        # Rounded down, so that a failure never hides in "100%".
        percent = math.floor(round(1000 * rate, 6)) / 10
        yield f"{summary['succeeded']} of {flown} runs succeeded in simulation ({percent:g}%)."
    if summary["margins"]:
        yield ""
        yield f"{'Of those that succeeded':<24}{'median':>12}{'worst':>12}  seed"
    for name, spread in summary["margins"].items():
        label, unit, decimals = _SHOWN[name]
        figures = "".join(f"{spread[key] / unit:>12.{decimals}f}" for key in ("median", "worst"))
        yield f"{label:<24}{figures}  {spread['worst_seed']}"
    if failures := summary["failures"]:
        yield ""
        yield from (f"Seed {each['seed']} failed: {each['reason']}" for each in failures)
        yield f"To repeat one, give its seed: {failures[0]['repeat']}"
