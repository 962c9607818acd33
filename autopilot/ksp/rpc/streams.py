"""A set of kRPC streams, read as one coherent snapshot per tick."""

import contextlib
import threading
from dataclasses import dataclass
from functools import partial
from typing import Any

from autopilot.errors import MissionError
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection, first_line
from autopilot.ksp.rpc.lockstep import take_over_streams
from autopilot.ksp.rpc.quick_streams import QuickStreams

Snapshot = dict[str, Any]

# A read can throw for a moment around staging, which ends its stream. One that throws on this
# many tries, each within that many snapshots of the last, is gone.
RETRIES, RETRY_SPAN = 25, 50
_REQUIRED = object()


@dataclass
class _Subscription:
    call: tuple[Any, ...]
    default: object
    retries: int
    rate: float
    stream: Any = None
    failures: int = 0
    failed_at: int = 0


class StreamSet:
    """The client stores stream values one by one on its own thread, so a reader on another
    could mix two ticks. This copies them on that thread, between messages."""

    def __init__(self, connection: Connection, lockstep: bool = False) -> None:
        self._connection = connection
        self._pump = take_over_streams(connection.client) if lockstep else None
        self._subscriptions: dict[str, _Subscription] = {}
        self._values: Snapshot = {}
        self._errors: dict[str, Exception] = {}
        self._latest: Snapshot | None = None
        self._taken = 0
        self._arrived = threading.Condition(threading.Lock())
        self._quick = QuickStreams(connection.client, self._values)
        connection.client.add_stream_update_callback(self._publish)

    def add(
        self,
        name: str,
        call: tuple[Any, ...],
        default: object = _REQUIRED,
        retries: int = RETRIES,
        rate: float = 0.0,
    ) -> None:
        """Stream a call, given as for the client's `add_stream`. With a `default`, that is its
        value when the server cannot give one; without, that ends the flight. A `rate` is
        in readings a second, for a value that is costly to work out."""
        if name in self._subscriptions:
            self.remove(name)
        self._subscriptions[name] = _Subscription(call, default, retries, rate)
        try:
            self._start(name)
        except MissionError:
            if default is _REQUIRED:
                raise
            self._values[name] = default

    def remove(self, name: str) -> None:
        stream = self._subscriptions.pop(name).stream
        if stream is not None:
            self._close(stream)
        self._values.pop(name, None)
        self._errors.pop(name, None)

    def take(self, timeout: float) -> Snapshot | None:
        """The newest snapshot not yet taken, once it has every value. Older ones are stale."""
        if self._pump is not None:
            self._pump(timeout)
        with self._arrived:
            if self._latest is None and self._pump is None:
                self._arrived.wait(timeout)
            latest, self._latest = self._latest, None
        self._taken += 1
        for name in list(self._errors):
            self._recover(name, self._errors.pop(name))
            if latest is not None and name in self._values:
                latest.setdefault(name, self._values[name])
        return (
            latest if latest is not None and latest.keys() >= self._subscriptions.keys() else None
        )

    def _start(self, name: str) -> None:
        subscription = self._subscriptions[name]
        with self._connection.calls(f"streaming the {name.replace('_', ' ')}"):
            subscription.stream = self._connection.client.add_stream(*subscription.call)
            versions.listen(subscription.stream, partial(self._store, name, subscription))
        self._quick.add(name, subscription.stream)
        if subscription.rate:
            with contextlib.suppress(MissionError), self._connection.calls("slowing a stream"):
                subscription.stream.rate = subscription.rate

    def _close(self, stream: Any) -> None:
        self._quick.remove(stream)
        with contextlib.suppress(MissionError), self._connection.calls("closing a stream"):
            stream.remove()

    def _recover(self, name: str, error: Exception) -> None:
        subscription = self._subscriptions[name]
        if self._taken > subscription.failed_at + RETRY_SPAN:
            subscription.failures = 0
        subscription.failures += 1
        subscription.failed_at = self._taken
        required = subscription.default is _REQUIRED
        if subscription.failures <= subscription.retries and (required or name in self._values):
            try:
                # The older clients would hand back the dead stream unless it is removed first.
                self._close(subscription.stream)
                self._errors.pop(name, None)
                self._start(name)
            except MissionError as again:
                self._errors[name] = again
        elif required:
            raise MissionError(f"the {name.replace('_', ' ')} cannot be read: {first_line(error)}")
        else:
            self._values[name] = subscription.default

    def _store(self, name: str, subscription: _Subscription, value: object) -> None:
        if self._subscriptions.get(name) is not subscription:
            return
        if isinstance(value, Exception):
            self._errors[name] = value
        else:
            self._values[name] = value

    def _publish(self) -> None:
        with self._arrived:
            self._latest = self._values.copy()
            self._arrived.notify()
