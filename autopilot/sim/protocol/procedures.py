"""Declaring procedures, and turning a client's call into something to run."""

import inspect
import struct
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from autopilot.sim.errors import ArgumentError, CallError
from autopilot.sim.physics.frames.reference_frames import Pose
from autopilot.sim.protocol import wire
from autopilot.sim.protocol.composites import remote_class
from autopilot.sim.protocol.handles import FRAME
from autopilot.sim.protocol.kinds import Kind, Objects
from autopilot.sim.protocol.messages import Call
from autopilot.sim.scenario.server import VERSIONS
from autopilot.sim.world import World

Handler = Callable[..., Any]
Check = Callable[[World, Any], None]
H = TypeVar("H", bound=Handler)
S = TypeVar("S", bound="Service")
T = TypeVar("T")

ONLY_0_5_4, SINCE_0_6_0 = VERSIONS[:1], VERSIONS[1:]
BEFORE_0_7_0, SINCE_0_7_0 = VERSIONS[:2], VERSIONS[2:]


@dataclass(frozen=True)
class Procedure:
    """The handler takes the world or, if it names it `client`, the caller, and then the arguments.

    Its own defaults are the procedure's. A generator is a blocking call: each `yield` waits
    for the next tick.
    """

    name: str
    parameters: tuple[Kind, ...]
    returns: Kind | None
    handler: Handler
    takes_client: bool
    defaults: tuple[object, ...]
    """One for each parameter; `inspect.Parameter.empty` where it is required."""
    blocks: bool
    check: Check | None
    """Is given the first argument, the object, and raises if that can no longer answer."""

    def arguments(self, call: Call, objects: Objects, null_is_id_zero: bool) -> list[object]:
        values = list(self.defaults)
        for position, value, is_null in call.arguments:
            if position >= len(values):
                raise ArgumentError(f"{self.name} has no argument {position}")
            kind = self.parameters[position]
            if null_is_id_zero:
                is_null = value == wire.ID_ZERO and kind.name.startswith("class")
            if is_null:
                if self.defaults[position] is not None:
                    raise ArgumentError(f"Argument {position} of {self.name} may not be null")
                continue
            try:
                values[position] = kind.decode(value, objects)
            except (ArgumentError, ValueError, struct.error) as error:
                raise ArgumentError(f"Argument {position} of {self.name}: {error}") from error
        if inspect.Parameter.empty in values:
            missing = values.index(inspect.Parameter.empty)
            raise ArgumentError(f"Argument {missing} of {self.name} is missing")
        return values

    def result(self, objects: Objects, null_is_id_zero: bool, value: object) -> bytes:
        if self.returns is None:
            return wire.VOID_RESULT
        if value is None:
            return wire.field(2, wire.ID_ZERO) if null_is_id_zero else wire.NULL_RESULT
        return wire.field(2, self.returns.encode(value, objects))


Table = Mapping[tuple[str, str], Procedure]
"""By service and procedure name."""


def look_up(table: Table, call: Call, version: str) -> Procedure:
    procedure = table.get((call.service, call.procedure))
    if procedure is None:
        service, name = call.service or call.service_id, call.procedure or call.procedure_id
        raise CallError(
            f"The simulator does not have the procedure {service}.{name} as mod {version}"
        )
    return procedure


class Service:
    """Collects procedures of one kRPC service."""

    def __init__(self, service: str) -> None:
        self.service = service
        self.tables: dict[str, dict[tuple[str, str], Procedure]] = {each: {} for each in VERSIONS}

    def only(self: S, versions: Sequence[str]) -> S:
        """Adds to the same service, but for these mod versions alone."""
        some = copy(self)
        some.tables = {each: table for each, table in self.tables.items() if each in versions}
        return some

    def add(
        self,
        name: str,
        parameters: Sequence[Kind],
        returns: Kind | None,
        handler: Handler,
        check: Check | None = None,
    ) -> None:
        first, *declared = inspect.signature(handler).parameters.values()
        procedure = Procedure(
            f"{self.service}.{name}",
            tuple(parameters),
            returns,
            handler,
            first.name == "client",
            tuple(item.default for item, _ in zip(declared, parameters, strict=True)),
            inspect.isgeneratorfunction(handler),
            check,
        )
        for table in self.tables.values():
            table[self.service, name] = procedure

    def procedure(self, name: str, *takes: Kind, returns: Kind | None = None) -> Callable[[H], H]:
        def register(handler: H) -> H:
            self.add(name, takes, returns, handler)
            return handler

        return register


class Members(Service, Generic[T]):
    """The members of one class, whose objects are of type T here."""

    def __init__(
        self,
        class_name: str,
        check: Callable[[World, T], None] | None = None,
        service: str = "SpaceCenter",
    ) -> None:
        super().__init__(service)
        self.handle = remote_class(class_name, service)
        self._class_name, self._check = class_name, check

    def add(
        self,
        name: str,
        parameters: Sequence[Kind],
        returns: Kind | None,
        handler: Handler,
        check: Check | None = None,
    ) -> None:
        name = f"{self._class_name}_{name}"
        super().add(name, (self.handle, *parameters), returns, handler, check or self._check)

    def getter(
        self, name: str, returns: Kind, read: Callable[[World, T], object], checked: bool = True
    ) -> None:
        self.add(f"get_{name}", (), returns, read, None if checked else lambda *_: None)

    def setter(self, name: str, takes: Kind, write: Callable[[World, T, Any], None]) -> None:
        self.add(f"set_{name}", (takes,), None, write)

    def kept(self, name: str, kind: Kind, default: object = None, checked: bool = True) -> None:
        """A setting that lies in its object's `kept`. With no default, it must be written first."""

        def read(world: World, this: Any) -> object:
            if (value := this.kept.get(name, default)) is None:
                raise CallError(f"The simulator has no {name} until a client has set it")
            return value

        def write(world: World, this: Any, value: object) -> None:
            this.kept[name] = value

        self.getter(name, kind, read, checked)
        self.setter(name, kind, write)

    def in_frame(self, name: str, returns: Kind, read: Callable[[Pose, World, T], object]) -> None:
        """A method whose one argument is the reference frame of its answer."""
        self.add(name, [FRAME], returns, lambda w, this, frame: read(frame.at(w.ut), w, this))
