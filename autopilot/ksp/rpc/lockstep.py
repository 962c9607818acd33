"""Short cuts past the client, for a game that waits for us on every tick.

Such a game goes as fast as its ticks are exchanged, and the client's own way of doing that costs
more than flying does.
"""

import select
import struct
import sys
import threading
import time
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.versions import NEXT_TICK, PROBE_TIMEOUT, Call, Result
from autopilot.polling import Poller

_PARKED_POLL, _READ_SIZE = 0.05, 1 << 16
_FLOAT = struct.Struct("<f")
# A response holds this for each call that has neither a value nor an error.
_DONE = b"\x12\x00"


class Post:
    """Sends the controls, asks for the next tick, and does not wait. The answer is taken before
    anything else is sent."""

    def __init__(self, client: Any) -> None:
        self._client, self._connection = client, client._rpc_connection
        self._setters = self._riders = 0
        self._is_awaited = False
        self._results: list[Result] | None = None
        self._next_tick = _serialized([NEXT_TICK])
        self._send = self._connection.send_message
        self._connection.send_message = self._send_in_turn

    def send(
        self, control: bytes, changes: Sequence[tuple[str, float]], riders: Sequence[Call]
    ) -> None:
        self._take_answer()
        # Protobuf messages that are joined end to end read as one, with all of their calls.
        calls = [_setter(control, name) + _FLOAT.pack(value) for name, value in changes]
        request = b"".join(calls) + (_serialized(riders) if riders else b"") + self._next_tick
        self._connection.send(_varint(len(request)) + request)
        self._setters, self._riders, self._is_awaited = len(changes), len(riders), True
        self._results = []

    def check(self) -> list[Result] | None:
        """Raises what the last controls did. Gives the results of their riders, errors too, or
        None if nothing has been sent since the last check."""
        self._take_answer()
        results, self._results = self._results, None
        if not results:
            return results
        versions.raise_first_error([*results[: self._setters], results[-1]])
        return results[self._setters : -1]

    def _send_in_turn(self, request: object) -> None:
        self._take_answer()
        self._send(request)

    def _take_answer(self) -> None:
        if not self._is_awaited:
            return
        self._is_awaited, buffer = False, bytearray()
        while (message := _take_message(buffer)) is None:
            if not (data := self._connection._socket.recv(_READ_SIZE)):
                raise ConnectionError
            buffer += data
        if self._riders or message != _DONE * (self._setters + 1):
            response = sys.modules["krpc.schema.KRPC_pb2"].Response.FromString(message)
            try:
                self._results = versions.results_in(response, self._client._build_error)
            except (RuntimeError, ValueError) as refusal:  # of the whole request
                self._results = [refusal]


def take_over_streams(client: Any) -> Callable[[float], None]:
    """Parks the client's stream thread, before there is any stream. Gives a function that waits so
    long for updates, and applies them on the caller's thread, since waking another is slow.

    Only a game that waits for us can be read so. Any other would fill the socket meanwhile.
    """
    connection, manager, buffer = client._stream_connection, client._stream_manager, bytearray()
    update, is_parked = sys.modules["krpc.schema.KRPC_pb2"].StreamUpdate, threading.Event()
    poller = Poller()

    def hear_nothing(length: int) -> bytes:
        is_parked.set()
        time.sleep(_PARKED_POLL)  # it still has to notice that the client is closed
        return b""

    def is_readable(timeout: float) -> bool:
        return bool(select.select([connection._socket], [], [], timeout)[0])

    def pump(timeout: float) -> None:
        try:
            while poller.wait(is_readable, timeout):
                if not (data := connection._socket.recv(_READ_SIZE)):
                    raise ConnectionError
                buffer.extend(data)
                while (message := _take_message(buffer)) is not None:
                    manager.update(update.FromString(message).results)
                    timeout = 0.0
                if not buffer and len(data) < _READ_SIZE:
                    break
        except (OSError, ValueError):  # the next call finds out that the link is lost
            time.sleep(timeout)

    connection.partial_receive = hear_nothing
    is_parked.wait(PROBE_TIMEOUT)
    return pump


def _take_message(buffer: bytearray) -> bytes | None:
    size = 0
    for index, digit in enumerate(buffer[:10]):
        size |= (digit & 127) << 7 * index
        if digit < 128:
            if len(buffer) <= index + size:
                return None
            message = bytes(buffer[index + 1 : index + 1 + size])
            del buffer[: index + 1 + size]
            return message
    return None


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


def _serialized(calls: Sequence[Call]) -> bytes:
    return bytes(versions.request_for(calls).SerializeToString())


@lru_cache(maxsize=64)
def _setter(control: bytes, name: str) -> bytes:
    """A request that sets one control, less the float that it ends with."""
    return _serialized(versions.float_setters(control, "Control", [(name, 0.0)]))[: -_FLOAT.size]
