"""Opens a flight's log, even one whose writer was killed in the middle of a line."""

import contextlib
import io
import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from autopilot.files.errors import FileError
from autopilot.files.text import printable, quote
from autopilot.flightlog import layout

Array = NDArray[Any]
_Record = TypeVar("_Record", bound=BaseModel)

_NEVER_EMPTY = ("time_s", "step", "body", "warp_rate", *layout.POSITION, *layout.VELOCITY)
_COLUMNS = (
    *_NEVER_EMPTY,
    *("grounded", "altitude_m", "mass_kg", "thrust_n", "vacuum_thrust_n", "dynamic_pressure_pa"),
    *("theta_deg", "phi_deg", "roll_error_deg", "throttle", *layout.NOSE),
    *(f"{axis}_input" for axis in layout.AXES),
)
# The first release's logs do not have these.
_LATER_COLUMNS = layout.MISS
_CHUNK = 1 << 20


class Header(BaseModel):
    started: str
    software: dict[str, str | None]
    mission: dict[str, Any] = {}
    steps: list[str] = []
    simulated: bool = False
    scenario: str | None = None


class LoggedBody(BaseModel):
    body: int
    name: str
    mu_m3_s2: FiniteFloat = Field(gt=0)
    radius_m: FiniteFloat = Field(gt=0)
    spin_rate_deg_s: FiniteFloat
    atmosphere_depth_m: FiniteFloat


class Event(BaseModel):
    game_seconds: FiniteFloat
    text: str


class LoggedStep(BaseModel):
    description: str
    status: str


class LoggedHeat(BaseModel):
    name: str
    limit: FiniteFloat
    margin: FiniteFloat


class Summary(BaseModel):
    status: str
    reason: str
    steps: list[LoggedStep] = []
    final: dict[str, Any] | None = None
    hottest_part: LoggedHeat | None = None
    game_seconds: FiniteFloat = 0.0
    krpc_mod: str | None = None
    ticks_lost: int = 0


@dataclass(frozen=True)
class Log:
    folder: Path
    header: Header
    bodies: dict[int, LoggedBody]
    events: list[Event]
    ticks: dict[str, Array]
    """By column; an empty cell is NaN."""
    summary: Summary | None
    """None if the flight was killed, or is still going."""

    def vectors(self, columns: tuple[str, ...], rows: Array | slice) -> Array:
        return np.column_stack([self.ticks[name][rows] for name in columns])

    def stretches(self, column: str) -> list[tuple[int, slice]]:
        """Each run of ticks with one step, or one body, and its number."""
        values = self.ticks[column]
        starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0).tolist()
        ends = [*starts[1:], len(values)]
        return [(int(values[a]), slice(a, b)) for a, b in zip(starts, ends, strict=False)]


def find_log(path: Path) -> Path:
    """The folder of the flight that `path` is, is a file in, or holds as its newest."""
    with _reading(path):
        path.stat()
        folder = path if path.is_dir() else path.parent
        if (folder / layout.HEADER).exists():
            return folder
        headers = list(path.glob(f"*/{layout.HEADER}")) if path.is_dir() else []
        if headers:
            return max(headers, key=_started).parent
    raise _error(path, f"not a flight log: there is no {layout.HEADER} with it or in its folders")


def read_log(folder: Path) -> Log:
    """Raises FileError, with the cause, for a log that is damaged or from a later release."""
    header = _header(folder / layout.HEADER)
    # The ticks first: in a flight still going, their bodies are on disk before they are.
    ticks = _ticks(folder / layout.TICKS)
    bodies = {body.body: body for body in _records(folder / layout.BODIES, LoggedBody)}
    if unknown := set(np.unique(ticks["body"])) - bodies.keys():
        raise _error(folder / layout.BODIES, f"damaged: body {min(unknown):g} is missing")
    events = _records(folder / layout.EVENTS, Event)
    return Log(folder, header, bodies, events, ticks, _summary(folder / layout.SUMMARY))


def _started(header: Path) -> float:
    """From the log itself, since folders get renamed and copying changes a file's time."""
    try:
        return datetime.fromisoformat(json.loads(header.read_bytes())["started"]).timestamp()
    except (ValueError, KeyError, TypeError):
        return header.stat().st_mtime


def _header(path: Path) -> Header:
    with _reading(path):
        keys = json.loads(path.read_bytes())
        version = keys.get("version") if isinstance(keys, dict) else None
        if not isinstance(version, int) or version < 1:
            raise ValueError(f"expected a log version, found {quote(version)}")
        if version > layout.LOG_VERSION:
            known = f"this release reads up to {layout.LOG_VERSION}"
            raise _error(path, f"log version {version}, and {known}; upgrade navball-autopilot")
        return Header.model_validate(keys)


def _summary(path: Path) -> Summary | None:
    with _reading(path):
        text = path.read_text(encoding="utf-8-sig") if path.exists() else ""
        try:
            keys = json.loads(text)
        except ValueError:  # never written, or cut short
            return None
        return Summary.model_validate(keys)


def _records(path: Path, model: type[_Record]) -> list[_Record]:
    with _reading(path):
        *lines, _torn = path.read_text(encoding="utf-8-sig").split("\n")
    records = []
    for number, line in enumerate(lines, start=1):
        with _reading(f"{path}:{number}"):
            records.append(model.model_validate(json.loads(line)))
    return records


def _ticks(path: Path) -> dict[str, Array]:
    line_number = 2
    with _reading(path), path.open(encoding="utf-8-sig") as file:
        first = file.readline()
        names = first.strip().split(",") if first.endswith("\n") else list(layout.COLUMNS)
        if missing := [name for name in _COLUMNS if name not in names]:
            raise ValueError(f"there is no column {missing[0]}")
        wanted = [*_COLUMNS, *(name for name in _LATER_COLUMNS if name in names)]
        tables = [np.empty((0, len(wanted)))]
        while lines := [line for line in file.readlines(_CHUNK) if line.endswith("\n")]:
            try:
                tables.append(_table(lines, names, wanted))
            except ValueError:
                for number, line in enumerate(lines, start=line_number):
                    with _reading(f"{path}:{number}"):
                        _table([line], names, wanted)
                raise
            line_number += len(lines)
    table = np.concatenate(tables)
    empty = dict.fromkeys(_LATER_COLUMNS, np.full(len(table), np.nan))
    return empty | dict(zip(wanted, table.T, strict=True))


def _table(lines: list[str], names: list[str], columns: list[str]) -> Array:
    if any(line.count(",") != len(names) - 1 for line in lines):
        raise ValueError(f"expected {len(names)} cells")
    text = "".join(lines).replace(",,", ",nan,").replace(",,", ",nan,").replace(",\n", ",nan\n")
    wanted = [names.index(name) for name in columns]
    try:
        table = np.loadtxt(io.StringIO(text), delimiter=",", usecols=wanted, ndmin=2, comments=None)
    except ValueError:
        raise ValueError("a cell is not a number") from None
    if not np.isfinite(table[:, : len(_NEVER_EMPTY)]).all():
        raise ValueError("the time, step, body, warp rate, position or velocity is missing")
    table[np.isinf(table)] = np.nan
    return table


@contextlib.contextmanager
def _reading(where: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _error(where, f"cannot be read: {error.strerror}") from None
    except ValidationError as error:
        problem = error.errors()[0]
        key = ".".join(map(str, problem["loc"]))
        raise _error(where, f"damaged: {key}: {problem['msg'].lower()}") from None
    except (ValueError, RecursionError) as error:
        raise _error(where, f"damaged: {error}") from None


def _error(where: Path | str, cause: str) -> FileError:
    return FileError(printable(f"{where}: {cause}"))
