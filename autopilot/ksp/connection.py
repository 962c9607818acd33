"""A connection to a kRPC server on which no call can wait for ever."""

import contextlib
import socket
import struct
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from autopilot.errors import LinkError, MissionError

# A call normally takes a tick at most, but the game stalls for seconds while it saves.
CALL_TIMEOUT = 10.0
POLL_INTERVAL = 0.05


@dataclass(frozen=True)
class Endpoint:
    address: str = "127.0.0.1"
    rpc_port: int = 50000
    stream_port: int = 50001
    connect_timeout: float = 30.0
    """Long enough for the player to switch to the game and accept the client."""

    def __str__(self) -> str:
        return f"{self.address}:{self.rpc_port}"


class Connection:
    """The stock client, and a watchdog that breaks its socket when a call overruns."""

    def __init__(self, client: Any) -> None:
        from krpc.schema import KRPC_pb2

        self.client, self._schema = client, KRPC_pb2
        self._deadline: float | None = None
        self._timed_out = False
        self._closed = threading.Event()
        threading.Thread(target=self._watch, name="kRPC watchdog", daemon=True).start()

    @contextlib.contextmanager
    def calls(self, doing: str, timeout: float = CALL_TIMEOUT) -> Iterator[None]:
        """Bound the calls made inside, and word their failures for the player."""
        outer, self._deadline = self._deadline, time.monotonic() + timeout
        try:
            yield
        except OSError as error:
            if self._timed_out:
                raise LinkError(f"the server gave no answer for {timeout:g} s") from error
            raise LinkError(f"the link to the game was lost while {doing}") from error
        except (RuntimeError, ValueError) as error:
            raise MissionError(f"the game refused {doing}: {first_line(error)}") from error
        finally:
            self._deadline = outer

    def handle_of(self, remote: Any, any_property: str) -> bytes:
        """A remote object as it is written in a call."""
        handle: bytes = self.client.get_call(getattr, remote, any_property).arguments[0].value
        return handle

    def set_floats(self, owner: str, handle: bytes, values: Sequence[tuple[str, float]]) -> None:
        """Set several properties in one request. The protocol has that; the client does not."""
        request = self._schema.Request()
        for name, value in values:
            procedure = f"{owner}_set_{name.capitalize()}"
            arguments = request.calls.add(service="SpaceCenter", procedure=procedure).arguments
            arguments.add(position=0, value=handle)
            arguments.add(position=1, value=struct.pack("<f", value))
        self.client._rpc_connection.send_message(request)
        response = self.client._rpc_connection.receive_message(self._schema.Response)
        for outcome in (response, *response.results):
            if outcome.HasField("error"):
                raise self.client._build_error(outcome.error)

    def close(self) -> None:
        self._closed.set()
        self._break_socket()
        with contextlib.suppress(OSError):
            self.client.close()

    def _watch(self) -> None:
        while not self._closed.wait(POLL_INTERVAL):
            deadline = self._deadline
            if deadline is not None and time.monotonic() > deadline:
                self._timed_out = True
                self._break_socket()

    def _break_socket(self) -> None:
        # No client version has a call timeout, or a public way to interrupt a call.
        rpc_socket = self.client._rpc_connection._socket
        with contextlib.suppress(OSError):
            rpc_socket.shutdown(socket.SHUT_RDWR)
        rpc_socket.close()


def first_line(error: BaseException) -> str:
    """The server's message without the stack trace that it appends."""
    return next(iter(str(error).strip().splitlines()), type(error).__name__)


def connect(
    endpoint: Endpoint,
    name: str,
    interrupted: Callable[[], bool] = lambda: False,
    streams: bool = True,
) -> Connection:
    """Connect, or raise LinkError within the endpoint's timeout."""
    import krpc

    result: list[Any] = []
    stream_port = endpoint.stream_port if streams else None

    def attempt() -> None:
        try:
            result.append(krpc.connect(name, endpoint.address, endpoint.rpc_port, stream_port))
        except Exception as error:
            result.append(error)

    # The client blocks until the player accepts it, so it has a thread that can be left behind.
    thread = threading.Thread(target=attempt, name="kRPC connect", daemon=True)
    thread.start()
    deadline = time.monotonic() + endpoint.connect_timeout
    while not result:
        if interrupted():
            raise KeyboardInterrupt
        if time.monotonic() > deadline:
            raise LinkError(
                f"no answer from {endpoint} within {endpoint.connect_timeout:g} s. Accept the "
                "client in the game's kRPC window, or switch on 'Auto-accept new clients'"
            )
        thread.join(POLL_INTERVAL)
    if isinstance(result[0], OSError):
        raise LinkError(
            f"cannot connect to {endpoint} (streams on {endpoint.stream_port}): "
            f"{result[0].strerror or result[0]}. Start the server in the game's kRPC window "
            "and check both ports, or rehearse with --sim"
        ) from result[0]
    if isinstance(result[0], Exception):
        raise LinkError(f"{endpoint} refused the client: {first_line(result[0])}") from result[0]
    return Connection(result[0])
