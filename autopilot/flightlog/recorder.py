"""Writes a flight to a folder of its own. docs/command-line.md describes the files."""

import contextlib
import itertools
import json
import math
from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from autopilot.mission.pilot import Tick
from autopilot.version import __version__

LOG_VERSION = 1
# A killed process loses at most this much of the record.
FLUSH_GAME_SECONDS = 1.0

_AXES = ("pitch", "yaw", "roll")
COLUMNS = (
    "ut_s",
    "step",
    "heading_deg",
    "pitch_deg",
    "roll_deg",
    *(f"{axis}_rate_deg_s" for axis in _AXES),
    "theta_deg",
    "phi_deg",
    "roll_error_deg",
    "altitude_m",
    *(f"{axis}_{term}" for axis in _AXES for term in "pid"),
    *(f"{axis}_input" for axis in _AXES),
    "throttle",
)


class Recorder:
    """Raises OSError if the folder cannot be made. Once flying, a failed write only warns."""

    def __init__(self, parent: Path, header: Mapping[str, Any], warn: Callable[[str], None]):
        self.folder = _new_folder(parent)
        self._warn = warn
        self._broken = False
        self._flushed_at = 0.0
        header = {"version": LOG_VERSION, "autopilot": __version__, **header}
        (self.folder / "flight.json").write_text(json.dumps(header, indent=2), encoding="utf-8")
        self._events = (self.folder / "events.jsonl").open("x", encoding="utf-8", buffering=1)
        self._ticks = (self.folder / "ticks.csv").open("x", encoding="utf-8")
        self._ticks.write(",".join(COLUMNS) + "\n")

    def on_event(self, game_seconds: float, text: str) -> None:
        event = json.dumps({"game_seconds": round(game_seconds, 3), "text": text})
        self._attempt(self._events.write, event + "\n")

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        self._attempt(self._ticks.write, _row(tick))
        if game_seconds - self._flushed_at >= FLUSH_GAME_SECONDS:
            self._flushed_at = game_seconds
            self._attempt(self._ticks.flush)

    def close(self, summary: Mapping[str, Any]) -> None:
        self._attempt(self._ticks.flush)
        self._attempt((self.folder / "summary.json").write_text, json.dumps(summary, indent=2))
        for file in (self._events, self._ticks):
            with contextlib.suppress(OSError):  # already reported
                file.close()

    def _attempt(self, write: Callable[..., object], *text: str) -> None:
        if self._broken:
            return
        try:
            write(*text)
        except OSError as error:
            self._broken = True
            self._warn(f"the log stops here: {error.strerror}; the flight goes on")


def _new_folder(parent: Path) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    stamp = datetime.now().strftime("%Y-%m-%d_%H-%M-%S")
    folder = parent / stamp
    for number in itertools.count(2):
        try:
            folder.mkdir()
        except FileExistsError:
            folder = parent / f"{stamp}_{number}"
        else:
            break
    return folder


def _row(tick: Tick) -> str:
    now, steering = tick.telemetry, tick.steering
    angles = (now.heading, now.pitch, now.roll, *now.rates, *(steering.pointing or [None] * 3))
    values = (
        *(None if angle is None else math.degrees(angle) for angle in angles),
        now.altitude,
        *itertools.chain(*steering.pid_terms),
        *tick.command[:4],
    )
    cells = ",".join(["" if value is None else f"{value:.7g}" for value in values])
    return f"{now.time:.3f},{tick.step_index + 1},{cells}\n"
