"""One client's streams: calls repeated every tick, of which only changes are sent."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from autopilot.sim.errors import ArgumentError, InvalidOperationError
from autopilot.sim.protocol import wire
from autopilot.sim.protocol.messages import Call
from autopilot.sim.server import channel

MOST_STREAMS = 10_000  # for each client; a leak in one would otherwise slow every other
_UNREAD = object()


@dataclass(slots=True)
class _Stream:
    call: Call | None
    """None for an event, which is sent in every tick that it holds and in no other."""
    read: Callable[[], object]
    encode: Callable[[object], bytes]
    started: bool
    last_value: object = _UNREAD
    last_result: bytes | None = None
    interval: float = 0.0
    evaluated_at: float = -math.inf


class Streams:
    def __init__(self, error_result: Callable[[Exception], bytes]) -> None:
        self._error_result = error_result
        self._streams: dict[int, _Stream] = {}
        self._changes: dict[int, bytes] = {}
        self._last_id = 0

    def add(
        self,
        call: Call | None,
        read: Callable[[], object],
        encode: Callable[[object], bytes],
        started: bool,
    ) -> int:
        """`read` must not give the same list twice with other items: it would pass for equal."""
        if len(self._streams) >= MOST_STREAMS:
            raise InvalidOperationError(f"A client may have at most {MOST_STREAMS} streams")
        self._last_id += 1
        self._streams[self._last_id] = _Stream(call, read, encode, started)
        return self._last_id

    def id_of(self, call: Call) -> int | None:
        return next((key for key, stream in self._streams.items() if stream.call == call), None)

    def start(self, stream_id: int) -> None:
        self._check_issued(stream_id)
        if stream_id in self._streams:
            self._streams[stream_id].started = True

    def rebind(self, bind: Callable[[Call], Callable[[], object]]) -> None:
        """After ids have changed their meaning."""
        for stream in self._streams.values():
            with suppress(ArgumentError):  # a frame that was removed lives on in its streams
                stream.read = bind(stream.call) if stream.call else stream.read

    def remove(self, stream_id: int) -> None:
        self._check_issued(stream_id)
        self._streams.pop(stream_id, None)
        self._changes.pop(stream_id, None)

    def set_rate(self, stream_id: int, rate: float) -> None:
        self._check_issued(stream_id)
        if stream_id in self._streams:
            self._streams[stream_id].interval = 1 / rate if rate > 0 else 0.0

    def take_update(self) -> bytes:
        """A StreamUpdate of what has been evaluated, which is empty if nothing has changed."""
        update = b"".join(self._changes.values())
        self._changes.clear()
        return update

    def evaluate(self, now: float) -> None:
        ended: list[int] = []
        room = channel.LARGEST_BACKLOG
        for stream_id, stream in self._streams.items():
            if not stream.started or (
                stream.interval and now - stream.evaluated_at < stream.interval
            ):
                continue
            stream.evaluated_at = now
            try:
                value = stream.read()
                if stream.call is None:
                    stream.last_value, stream.last_result = False, None
                if value == stream.last_value:  # spares the encoding
                    continue
                if room < 0:
                    raise InvalidOperationError("This client's streams are too large to send")
                stream.last_value, result = value, stream.encode(value)
                room -= len(result)
            except Exception as error:  # whatever it is, it is sent once and ends the stream
                result = self._error_result(error)
                ended.append(stream_id)
            if result != stream.last_result:
                stream.last_result = result
                self._changes[stream_id] = wire.stream_result(stream_id, result)
        for stream_id in ended:
            del self._streams[stream_id]

    def _check_issued(self, stream_id: int) -> None:
        if not 1 <= stream_id <= self._last_id:
            raise ArgumentError(f"There has never been a stream with id {stream_id}")
