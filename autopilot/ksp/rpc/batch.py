"""Many reads in a few requests. A client that pauses between calls gets only one call a tick."""

from collections.abc import Callable
from typing import Any

from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection

# The game makes a whole request within one frame, so a long one would show as a stutter.
CALLS_PER_REQUEST = 400
REQUIRED = object()


def optional(read: Callable[[], Any], default: object) -> Any:
    """One read by itself, of what a part, a body or an older mod may refuse to say."""
    try:
        return read()
    except (RuntimeError, ValueError):
        return default


class Read:
    """Its `value` is there once the batch has run."""

    __slots__ = ("call", "default", "encoded", "kind", "value")

    def __init__(self, call: object, kind: object, default: object) -> None:
        self.call, self.kind, self.default = call, kind, default
        self.encoded: bytes | None = None
        self.value: Any = None


class Batch:
    """It can be run again and again, for fresh values."""

    def __init__(self, connection: Connection, doing: str) -> None:
        self._connection, self._doing = connection, doing
        self._reads: list[Read] = []
        self._requests: list[tuple[object, list[Read]]] = []

    def get(self, remote: object, name: str, default: object = REQUIRED) -> Read:
        """A property. With a `default`, that is its value when the server refuses to give one."""
        return self.call(getattr, remote, name, default=default)

    def call(self, *call: Any, default: object = REQUIRED) -> Read:
        """A method and its arguments."""
        self._reads.append(Read(*versions.prepare(self._connection.client, call), default))
        self._requests = []
        return self._reads[-1]

    def run(self) -> None:
        client, reads = self._connection.client, self._reads
        if not self._requests:
            chunks = (
                reads[at : at + CALLS_PER_REQUEST] for at in range(0, len(reads), CALLS_PER_REQUEST)
            )
            self._requests = [
                (versions.request_of([r.call for r in chunk]), chunk) for chunk in chunks
            ]
        for request, chunk in self._requests:
            with self._connection.calls(self._doing):
                for read, result in zip(chunk, versions.results_of(client, request), strict=True):
                    if isinstance(result, Exception):
                        if read.default is REQUIRED:
                            raise result
                        read.encoded, read.value = None, read.default
                    elif result is None:
                        read.encoded = read.value = None
                    elif result != read.encoded:
                        read.encoded, read.value = (
                            result,
                            versions.decode(client, result, read.kind),
                        )
