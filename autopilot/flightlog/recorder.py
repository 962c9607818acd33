"""Writes a flight to a folder of its own. docs/logs.md describes the files."""

import itertools
import json
import platform
from collections.abc import Callable, Mapping
from datetime import datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from autopilot.flight.pilot import Tick
from autopilot.flightlog import layout
from autopilot.flightlog.writer import Writer
from autopilot.version import __version__


class Recorder:
    """Raises OSError if the folder cannot be made. Once flying, a bad disk only warns.

    `header` holds `mission`, `steps`, `simulated` and `scenario`. `warn` may be called from
    another thread.
    """

    def __init__(self, parent: Path, header: Mapping[str, Any], warn: Callable[[str], None]):
        self.folder = _new_folder(parent)
        self._warn = warn
        self._bodies: dict[str, int] = {}
        self._ticks_lost = 0
        keys = {
            "version": layout.LOG_VERSION,
            "started": datetime.now().astimezone().isoformat(timespec="milliseconds"),
            "software": _software(),
            **header,
        }
        names = (layout.BODIES, layout.EVENTS, layout.TICKS, layout.SUMMARY)
        (self.folder / layout.HEADER).write_text(json.dumps(keys, indent=2), encoding="utf-8")
        self._writer = Writer(self.folder, names, warn)
        self._writer.append(layout.TICKS, ",".join(layout.COLUMNS) + "\n")

    def on_event(self, game_seconds: float, text: str) -> None:
        self._add_record(layout.EVENTS, {"game_seconds": round(game_seconds, 3), "text": text})

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        if self._writer.is_behind:
            if not self._ticks_lost:
                self._warn("the disk is too slow, so the log will have gaps; the flight goes on")
            self._ticks_lost += 1
            return
        body = tick.telemetry.body
        if (number := self._bodies.get(body.name)) is None:
            number = self._bodies[body.name] = len(self._bodies) + 1
            self._add_record(layout.BODIES, layout.body_record(number, body))
        self._writer.append(layout.TICKS, layout.tick_row(game_seconds, tick, number))

    def close(self, summary: Mapping[str, Any]) -> None:
        keys = {**summary, "ticks_lost": self._ticks_lost}
        self._writer.append(layout.SUMMARY, json.dumps(keys, indent=2) + "\n")
        self._writer.close()

    def _add_record(self, name: str, record: Mapping[str, Any]) -> None:
        self._writer.append(name, json.dumps(record) + "\n")


def _software() -> dict[str, str | None]:
    try:
        client = metadata.version("krpc")
    except metadata.PackageNotFoundError:
        client = None
    return {
        "autopilot": __version__,
        "krpc_client": client,
        "python": platform.python_version(),
        "system": platform.system(),
    }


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
