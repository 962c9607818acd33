"""A connection to a kRPC server on which no call can wait for ever."""

import contextlib
import math
import socket
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from autopilot.errors import LinkError, MissionError
from autopilot.ksp.rpc import versions

# A call normally takes a tick at most, but the game stalls for seconds while it saves.
CALL_TIMEOUT = 10.0
POLL_INTERVAL = 0.05
PORT_CHECK_TIMEOUT = 2.0
# After Ctrl-C, a staging or an undocking has this long to end by itself, as it does unless paused.
STOP_GRACE = 2.0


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

    def __init__(self, client: Any, is_local: bool = False) -> None:
        self.client, self._is_local = client, is_local
        self.mod_version = ""
        self.interrupted: Callable[[], bool] = lambda: False
        """Ends a call that is allowed longer than CALL_TIMEOUT, and the connection with it."""
        self._deadline: float | None = None
        self._timed_out = False
        self._closed = threading.Event()
        for watch in () if is_local else (self._watch_deadline, self._watch_for_hang_up):
            threading.Thread(target=watch, name="kRPC watchdog", daemon=True).start()

    @contextlib.contextmanager
    def calls(self, doing: str, timeout: float = 0.0) -> Iterator[None]:
        """Bound the calls made inside, and word their failures for the player."""
        timeout = timeout or CALL_TIMEOUT
        outer, self._deadline = self._deadline, time.monotonic() + timeout
        try:
            yield
        except OSError as error:
            if timeout > CALL_TIMEOUT and self.interrupted():
                raise KeyboardInterrupt from error
            if self._timed_out:
                raise LinkError(
                    f"the server gave no answer for {timeout:g} s: the game has frozen, or is "
                    "paused with 'Pause the server when the game pauses' on in kRPC's window"
                ) from error
            raise LinkError(f"the link to the game was lost while {doing}") from error
        except (RuntimeError, ValueError) as error:
            raise MissionError(f"the game refused {doing}: {first_line(error)}") from error
        finally:
            self._deadline = outer

    def close(self) -> None:
        self._break()
        with contextlib.suppress(OSError):
            self.client.close()

    def _watch_deadline(self) -> None:
        give_up_at = math.inf
        while not self._closed.wait(POLL_INTERVAL):
            deadline, now = self._deadline, time.monotonic()
            is_long = deadline is not None and deadline > now + CALL_TIMEOUT
            is_unwanted = is_long and self.interrupted()
            give_up_at = min(give_up_at, now + STOP_GRACE) if is_unwanted else math.inf
            if deadline is not None and now > min(deadline, give_up_at):
                self._timed_out = True
                self._break()

    def _watch_for_hang_up(self) -> None:
        """On a thread of its own: on Windows the question can block until the next reply."""
        earlier = None
        while not self._closed.wait(POLL_INTERVAL):
            deadline = self._deadline
            stuck, earlier = deadline is not None and deadline == earlier, deadline
            if stuck and versions.is_closed_by_server(self.client):
                self._break()

    def _break(self) -> None:
        self._closed.set()
        if not self._is_local:
            versions.break_sockets(self.client)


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
    krpc = versions.import_client()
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
    if isinstance(result[0], Exception):
        raise LinkError(_why_not(endpoint, result[0])) from result[0]
    connection = Connection(result[0])
    try:
        with connection.calls("giving its version"):
            connection.mod_version = connection.client.krpc.get_status().version
    except MissionError:
        return connection  # then the calls themselves must show whether it suits
    except LinkError:
        connection.close()
        raise
    if advice := versions.mismatch(connection.mod_version):
        connection.close()
        raise LinkError(advice)
    return connection


def _why_not(endpoint: Endpoint, error: Exception) -> str:
    if not isinstance(error, OSError):
        return versions.explain_refusal(endpoint.address, endpoint.rpc_port, first_line(error))
    cause = error.strerror or error
    try:
        socket.create_connection((endpoint.address, endpoint.rpc_port), PORT_CHECK_TIMEOUT).close()
    except OSError:
        return (
            f"cannot connect to {endpoint}: {cause}. Start the server in the game's kRPC window, "
            "or rehearse with --sim"
        )
    if isinstance(error, ConnectionRefusedError):
        return (
            f"{endpoint} answers, but its stream port {endpoint.stream_port} is closed. Give "
            "--stream-port the one shown in the game's kRPC window"
        )
    return f"{endpoint} hung up: {cause}. The client was denied, or that is not kRPC's RPC port"
