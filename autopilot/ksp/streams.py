"""A set of kRPC streams, read as one coherent snapshot per tick."""

import threading
from functools import partial
from typing import Any

from autopilot.ksp.connection import Connection

Snapshot = dict[str, Any]


class StreamSet:
    """The client stores stream values one by one on its own thread, so a reader on another
    could mix two ticks. This copies them on that thread, between messages."""

    def __init__(self, connection: Connection) -> None:
        self._client = connection.client
        self._streams: dict[str, Any] = {}
        self._values: Snapshot = {}
        self._latest: Snapshot | None = None
        self._arrived = threading.Condition(threading.Lock())
        self.errors: dict[str, Exception] = {}
        """The streams that the server has ended, by name."""
        self._client.add_stream_update_callback(self._publish)

    def add(self, name: str, *call: Any) -> None:
        """Stream a call, given as for the client's `add_stream`."""
        self.errors.pop(name, None)
        stream = self._streams[name] = self._client.add_stream(*call)
        stream.add_callback(partial(self._store, name))
        if hasattr(stream, "start"):  # before 0.7.0; errors then arrive as values
            stream.start(wait=False)
        else:
            stream.add_end_callback(partial(self._store, name))

    def remove(self, name: str) -> None:
        self._streams.pop(name).remove()

    def take(self, timeout: float) -> Snapshot | None:
        """The newest snapshot not yet taken. Older ones are dropped: they are stale."""
        with self._arrived:
            if self._latest is None:
                self._arrived.wait(timeout)
            latest, self._latest = self._latest, None
        return latest

    def _store(self, name: str, value: object) -> None:
        if not isinstance(value, Exception):
            self._values[name] = value
        elif name in self._streams:
            self.errors[name] = value

    def _publish(self) -> None:
        with self._arrived:
            self._latest = self._values.copy()
            self._arrived.notify()
