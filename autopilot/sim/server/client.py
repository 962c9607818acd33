"""One connected client: its requests, run one at a time, and its streams."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any, Protocol

from autopilot.sim.errors import InvalidOperationError
from autopilot.sim.protocol import wire
from autopilot.sim.protocol.dialect import Dialect
from autopilot.sim.protocol.kinds import Objects
from autopilot.sim.protocol.messages import LONGEST_POLLED, Call, read_request
from autopilot.sim.protocol.procedures import Procedure, look_up
from autopilot.sim.server import channel
from autopilot.sim.server.channel import Channel
from autopilot.sim.server.hold import TickHold
from autopilot.sim.server.streams import Streams
from autopilot.sim.world import World

# No stream can see these calls until the physics has stepped.
_UNSEEN = {
    "KRPC.NextTick",
    *(f"SpaceCenter.Control_set_{name}" for name in ("Pitch", "Yaw", "Roll", "Throttle")),
}


@dataclass
class Game:
    """What all clients share."""

    world: World
    dialect_for: Callable[[int], Dialect]
    """By the protocol version that a client greets with."""
    objects: Objects = field(default_factory=Objects)
    hold: TickHold = field(default_factory=TickHold)
    clients: list["Client"] = field(default_factory=list)
    calls_executed: int = 0
    streams_stale: bool = True
    """Something may have changed since the streams were evaluated."""


class Requests(Protocol):
    """Where a client's requests come from, and its responses go."""

    broken: bool

    def take_message(self) -> bytes | None: ...

    def send(self, message: bytes) -> None: ...


class Client:
    def __init__(self, game: Game, name: str, rpc: Requests, dialect: Dialect) -> None:
        self.dialect = dialect
        self.game = game
        self.name = name
        self.identifier = os.urandom(16)
        self.rpc = rpc
        self.stream_channel: Channel | None = None
        self.streams = Streams(dialect.error_result)
        self._request: Iterator[None] | None = None
        # A client that polls asks the same things again and again.
        self._bind_read = lru_cache(maxsize=1024)(
            lambda call, _revision: self._bind(self._look_up(call), call)
        )

    @property
    def blocked(self) -> bool:
        return self._request is not None

    def serve(self) -> bool:
        """Starts the next request, if one has arrived and the last is done."""
        if self._request is not None or (message := self.rpc.take_message()) is None:
            return False
        self._request = self._run(message)
        self.resume()
        return True

    def resume(self) -> None:
        """Runs the request in progress until it ends or must wait for a tick."""
        if self._request is None:
            return
        try:
            next(self._request)
        except StopIteration:
            self._request = None
        else:
            self.game.hold.release(self)  # a call cannot wait for a tick that it is holding up

    def add_stream(self, call: Call, started: bool = True) -> int:
        self._require_streams()
        procedure, read = self.repeatable(call)
        encode = partial(procedure.result, self.game.objects, self.dialect.null_is_id_zero)
        return self.streams.add(call, read, encode, started)

    def add_event(self, holds: Callable[[], object], started: bool) -> int:
        self._require_streams()
        return self.streams.add(None, holds, lambda _: wire.field(2, b"\x01"), started)

    def repeatable(self, call: Call) -> tuple[Procedure, Callable[[], object]]:
        """For a stream or an expression to run each tick."""
        procedure = self._look_up(call)
        if procedure.blocks or procedure.returns is None or procedure.name.startswith("KRPC.Add"):
            raise InvalidOperationError(f"{procedure.name} cannot be streamed")
        return procedure, self._bind(procedure, call)

    def rebind_streams(self) -> None:
        self.streams.rebind(lambda call: self._bind(self._look_up(call), call))

    def send_streams(self) -> None:
        if self.stream_channel is not None and (update := self.streams.take_update()):
            self.stream_channel.send(update)

    def leave(self) -> None:
        self.game.hold.release(self)
        self.game.world.forget(self)

    def _require_streams(self) -> None:
        if self.stream_channel is None:
            raise InvalidOperationError("This client has no stream connection")

    def _look_up(self, call: Call) -> Procedure:
        return look_up(self.dialect.table, call, self.dialect.version)

    def _bind(self, procedure: Procedure, call: Call) -> Callable[[], Any]:
        world, check = self.game.world, procedure.check
        arguments = procedure.arguments(call, self.game.objects, self.dialect.null_is_id_zero)
        run = partial(procedure.handler, self if procedure.takes_client else world, *arguments)
        if check is None:
            return run
        this = arguments[0]

        def checked() -> Any:
            check(world, this)
            return run()

        return checked

    def _run(self, message: bytes) -> Iterator[None]:
        try:
            calls = read_request(message)
        except wire.MalformedError as error:
            self.rpc.send(wire.error_result(f"The request is malformed: {error}"))
            return
        game, dialect = self.game, self.dialect
        results, room = [], channel.LARGEST_BACKLOG
        for call in calls:
            game.calls_executed += 1
            try:
                procedure = look_up(dialect.table, call, dialect.version)
                game.streams_stale |= procedure.name not in _UNSEEN
                if procedure.returns is None or len(message) > LONGEST_POLLED:
                    value = self._bind(procedure, call)()
                else:
                    value = self._bind_read(call, game.objects.revision)()
                if procedure.blocks:
                    value = yield from value
                result = procedure.result(game.objects, dialect.null_is_id_zero, value)
            except Exception as error:  # one bad call must not stop the server
                result = dialect.error_result(error)
            results.append(result)
            if (room := room - len(result)) < 0:  # a small request can ask for gigabytes
                self.rpc.broken = True
                return
        self.rpc.send(wire.response(results))
