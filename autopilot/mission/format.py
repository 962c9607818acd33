"""The mission file: what it may say, and the checked model it is read into."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    SerializationInfo,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from autopilot.files import bundled
from autopilot.files.errors import FileError
from autopilot.files.model import Fault, FileModel, faults_in, refusal
from autopilot.files.reader import FORMAT_VERSION, load_model, parse_model, source_path
from autopilot.files.text import choose, match, printable, quote, unknown
from autopilot.files.units import (
    DegreesPerSecond,
    Flag,
    FlagOrFraction,
    Number,
    Text,
    Whole,
    one_of,
)
from autopilot.gamefiles.folders import is_game_file
from autopilot.state.conditions import Condition
from autopilot.steps import STEPS
from autopilot.steps.base import Step, Whereabouts
from autopilot.steps.point import Point

MAX_STEPS = 1000
MAX_ABORT_CONDITIONS = 20


def _read_step(entry: object) -> Step:
    """Reads `word` or `word: value`, an item of `steps`."""
    if isinstance(entry, Step):
        return entry
    word, value = entry, None
    if isinstance(entry, dict) and entry:
        (word, value), *others = entry.items()
        if others:
            stray = others[0][0]
            remedy = (
                "needs a '- ' of its own" if match(stray, STEPS) else "must be indented further"
            )
            raise refusal([Fault((stray,), f"{quote(stray)} after {quote(word)} {remedy}")])
    elif isinstance(entry, str) and len(words := entry.split()) > 1 and match(words[0], STEPS):
        raise ValueError(f"{quote(entry)} needs a colon after {quote(words[0])}")
    kind = choose("step", word, STEPS)
    try:
        return STEPS[kind].model_validate(value)
    except ValidationError as error:
        raise refusal(Fault((kind, *where), cause) for where, cause in faults_in(error)) from None


def _write_step(step: Step, info: SerializationInfo) -> dict[str, Any]:
    keys = step.model_dump(mode=info.mode, by_alias=True, exclude_none=info.exclude_none)
    return {step.kind: keys}


StepEntry = Annotated[Step, PlainValidator(_read_step), PlainSerializer(_write_step)]


class ControllerSettings(FileModel):
    """Overrides for the attitude controller; a key left out keeps its own choice.

    The gains ask for angular acceleration, not for stick, so the same ones fit any craft.
    """

    kp: Annotated[Number, Field(gt=0, le=50)] | None = None
    """On the error in rate, 1/s. Past 50 it would overshoot within one 20 ms tick."""
    ki: Annotated[Number, Field(ge=0, le=500)] | None = None
    """On the integral of the error in rate, 1/s²."""
    kd: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """On its derivative. From 1 up, the loop feeds back more acceleration than it commanded."""
    angle_gain: Annotated[Number, Field(gt=0, le=25)] | None = None
    """Rate asked for per error in angle, 1/s."""
    max_rate_deg_s: Annotated[DegreesPerSecond, Field(ge=0.1, le=360)] | None = Field(
        default=None, alias="max_rate"
    )
    """The fastest turn."""
    gentle: FlagOrFraction | None = None
    """Turn more slowly, to save charge and monopropellant: from 0 to 1, which is `true`."""


class Mission(FileModel):
    """A mission for Navball Autopilot: steps, flown in order."""

    version: Whole = Field(default=FORMAT_VERSION, ge=1, le=FORMAT_VERSION)
    """Of the file format."""
    name: Text = Field(default="", validate_default=True)
    """Without it, the file's name."""
    description: Text = ""
    """Free text."""
    scenario: Text | None = None
    """What `--sim` flies in: a bundled name, or a path, which loading makes absolute."""
    controller: ControllerSettings = ControllerSettings()
    steps: tuple[StepEntry, ...]
    """Flown in order."""
    abort: tuple[Condition, ...] | None = Field(default=None, max_length=MAX_ABORT_CONDITIONS)
    """When one of these comes true, the throttle is closed and the mission fails."""
    on_abort: tuple[StepEntry, ...] | None = None
    """Steps to fly after an abort."""
    on_failure: Annotated[str, one_of("choice", ("rescue", "stop"))] | None = None
    """When a step fails with the vessel in danger: `rescue`, the default, first makes it safe."""
    physics_warp: Flag | None = None
    """With `false`, the autopilot never uses it: for a craft that it would shake apart."""

    @field_validator("steps", "on_abort")
    @classmethod
    def _are_in_order(cls, steps: tuple[Step, ...] | None) -> object:
        where, faults = Whereabouts(), []
        for index, step in enumerate(steps or ()):
            if cause := step.cannot_follow(where):
                faults.append(Fault((index,), cause))
            where = step.leaves(where)
        if faults:
            raise refusal(faults)
        return steps

    @field_validator("abort", mode="before")
    @classmethod
    def _one_or_many(cls, conditions: object) -> object:
        return [conditions] if isinstance(conditions, str) else conditions

    @field_validator("on_abort")
    @classmethod
    def _has_a_trigger(cls, steps: object, info: ValidationInfo) -> object:
        if steps and "abort" in info.data and not info.data["abort"]:
            raise ValueError("would never be flown: give 'abort' a condition")
        return steps

    @field_validator("name")
    @classmethod
    def _default_name(cls, name: str, info: ValidationInfo) -> str:
        path = source_path(info)
        return name or (path.stem if path else "mission")

    @field_validator("scenario")
    @classmethod
    def _resolve_scenario(cls, scenario: str | None, info: ValidationInfo) -> str | None:
        path = source_path(info)
        if path is None or scenario is None:
            return scenario
        try:
            # A mission written on Windows should fly anywhere.
            found = bundled.find_scenario(scenario.replace("\\", "/"), path.parent)
        except FileError as error:
            raise ValueError(str(error)) from None
        return found.stem if found in bundled.scenarios().values() else os.path.abspath(found)

    @field_validator("steps", "on_abort", mode="before")
    @classmethod
    def _count_steps(cls, steps: object, info: ValidationInfo) -> object:
        if not steps and info.field_name == "steps":
            raise ValueError("needs at least one step, such as '- point: prograde'")
        if isinstance(steps, list | tuple) and len(steps) > MAX_STEPS:
            raise ValueError(f"{len(steps)} steps are more than the limit of {MAX_STEPS}")
        return steps


def load_mission(name_or_path: str | Path) -> Mission:
    """Reads a mission file, or a bundled mission by name. Raises FileError."""
    if is_game_file(path := bundled.find_mission(name_or_path)):
        raise FileError(printable(f"{path}: is not a mission; it goes after --sim --scenario"))
    return load_model(path, Mission)


def resumed(mission: Mission, start: str) -> Mission:
    """The mission from a step on, given by its number or as the first of its kind."""
    kinds = [step.kind for step in mission.steps]
    if start.isdecimal() and len(start) < 9:
        index = int(start) - 1
        if not 0 <= index < len(kinds):
            raise FileError(f"--from {start}: the steps are numbered 1 to {len(kinds)}")
    elif kind := match(start, kinds):
        index = kinds.index(kind)
    else:
        raise FileError(f"--from: {unknown('step', start, dict.fromkeys(kinds))}")
    where = Whereabouts()
    for step in mission.steps[:index]:
        where = step.leaves(where)
    first, *later = mission.steps[index:]
    return mission.model_copy(update={"steps": (first.resumed(where), *later)})


def parse_point(values: Mapping[str, object]) -> Point:
    """A `point` from its keys, of which any that are None were not given. Raises FileError."""
    return parse_model({key: value for key, value in values.items() if value is not None}, Point)
