"""Everything that differs between kRPC 0.5.4, 0.6.0 and 0.7.0, and the calls that no client has.

|                         | 0.5.4                | 0.6.0  | 0.7.0              |
|-------------------------|----------------------|--------|--------------------|
| Its client flies mods   | 0.5.4, 0.6.0         | same   | 0.7.0              |
| The scene               | get_CurrentGameScene | either | get_GameScene      |
| A stream starts         | when asked           | same   | at once            |
| A stream's error comes  | as a value           | same   | to an end callback |
| Holding the tick        | no                   | no     | yes                |

Stubs exist whatever the server has, so only a call shows what it can do. Two faults of mod 0.5.4
are met elsewhere, for every version: torques of mixed sign in `decoding`, and wrong decouple stages
in `separation`. Only this file, `lockstep` and `quick_streams` use a client's insides.
"""

import contextlib
import re
import select
import socket
import struct
import sys
from collections.abc import Callable, Sequence
from importlib import metadata
from typing import Any

from autopilot.errors import LinkError

SUPPORTED = ("0.5.4", "0.6.0", "0.7.0")
LEAST_PROTOBUF = {"0.5.4": "3.20", "0.6.0": "7.35.1", "0.7.0": "7.36.2"}
SCENES = ("the space center", "flight", "the tracking station", "the VAB", "the SPH")
# An older mod is asked its version over a second connection, which the player may not accept.
PROBE_TIMEOUT = 3.0

Call = tuple[str, str, Sequence[bytes]]
"""A service, a procedure and its encoded arguments."""
Result = bytes | Exception | None
"""None is a null."""
NEXT_TICK: Call = ("KRPC", "NextTick", ())


def installed(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def pip_command(*requirements: str) -> str:
    """For this very Python, whatever is on the PATH."""
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f"{python} -m pip install " + " ".join(f'"{name}"' for name in requirements)


def import_client() -> Any:
    """The `krpc` package. A protobuf that does not suit it fails in many obscure ways."""
    try:
        import krpc
    except Exception as error:
        client = installed("krpc")
        wanted = client if client in SUPPORTED else SUPPORTED[-1]
        mend = pip_command(f"krpc=={wanted}", f"protobuf>={LEAST_PROTOBUF[wanted]}")
        raise LinkError(
            f"the kRPC client ({client}) cannot be imported with protobuf "
            f"{installed('protobuf')}: {type(error).__name__}. To mend it, run: "
            + mend.replace("install", "install --force-reinstall")
        ) from error
    return krpc


def mismatch(mod: str) -> str | None:
    """Why the installed client cannot fly this mod, and the remedy; None if it can."""
    client = installed("krpc")
    ours, theirs = _release(client), _release(mod)
    if not theirs:
        return None  # a private build; its calls will show whether it suits
    if not (0, 5) <= theirs < (0, 8):
        return f"the kRPC mod is {mod}; install one of {', '.join(SUPPORTED)} in the game"
    if (ours >= (0, 7)) == (theirs >= (0, 7)):
        return None
    wanted = next(version for version in SUPPORTED if _release(version) == theirs)
    mend = pip_command(f"krpc=={wanted}")
    return f"the kRPC client is {client} and the mod is {mod}. To match them, run: {mend}"


def explain_refusal(address: str, port: int, message: str) -> str:
    """Client 0.7.0 refuses an older mod without saying which it is."""
    if "protocol" not in message.lower():
        return f"{address}:{port} refused the client: {message}"
    with contextlib.suppress(Exception):
        if advice := mismatch(_ask_version(address, port)):
            return advice
    older, old = (pip_command(f"krpc=={version}") for version in SUPPORTED[:2])
    return (
        f"the kRPC client ({installed('krpc')}) and the mod speak different protocols. For mod "
        f"0.5.4 run: {older}  For mod 0.6.0 run: {old}  Mods from 0.8 are not supported"
    )


def call(client: Any, calls: Sequence[Call]) -> list[bytes]:
    """Several calls in one request, which the protocol has and the client does not.

    It also reaches procedures that the installed client has no stub for.
    """
    results = call_with_riders(client, (), calls)
    raise_first_error(results)
    return [result for result in results if isinstance(result, bytes)]


def call_with_riders(client: Any, calls: Sequence[Call], riders: Sequence[Call]) -> list[Result]:
    """One request, in which only the `calls` must succeed. Gives the results of the `riders`."""
    if not (calls or riders):
        return []
    results = results_of(client, request_for((*calls, *riders)))
    raise_first_error(results[: len(calls)])
    return results[len(calls) :]


def request_for(calls: Sequence[Call]) -> Any:
    request: Any = request_of([])
    for service, procedure, values in calls:
        arguments = request.calls.add(service=service, procedure=procedure).arguments
        for position, value in enumerate(values):
            arguments.add(position=position, value=value)
    return request


def raise_first_error(results: Sequence[Result]) -> None:
    for result in results:
        if isinstance(result, Exception):
            raise result


def encoded(value: str | float | tuple[float, ...]) -> bytes:
    """As an argument of a call: a string, a float, or a tuple of doubles."""
    schema = sys.modules["krpc.schema.KRPC_pb2"]
    if isinstance(value, str):  # a message with one field, less that field's tag
        return bytes(schema.Tuple(items=[value.encode(errors="replace")]).SerializeToString()[1:])
    if isinstance(value, tuple):
        return bytes(schema.Tuple(items=[struct.pack("<d", v) for v in value]).SerializeToString())
    return struct.pack("<f", value)


def prepare(client: Any, call: Sequence[Any]) -> tuple[object, object]:
    """The message and the return type of a call, given as for the client's `add_stream`."""
    return client.get_call(*call), client._get_return_type(*call)


def request_of(calls: Sequence[object]) -> object:
    return sys.modules["krpc.schema.KRPC_pb2"].Request(calls=calls)


def results_of(client: Any, request: object) -> list[Result]:
    """One for each call, so that one which fails does not spoil the rest."""
    return _exchange(client._rpc_connection, request, client._build_error)


def decode(client: Any, encoded: bytes, kind: object) -> object:
    return sys.modules["krpc.decoder"].Decoder.decode(client, encoded, kind)


def float_setters(handle: bytes, owner: str, values: Sequence[tuple[str, float]]) -> list[Call]:
    return [
        ("SpaceCenter", f"{owner}_set_{name.capitalize()}", (handle, struct.pack("<f", value)))
        for name, value in values
    ]


def handle_of(client: Any, remote: Any, any_property: str) -> bytes:
    """A remote object as it is written in a call."""
    handle: bytes = client.get_call(getattr, remote, any_property).arguments[0].value
    return handle


def next_tick(client: Any) -> None:
    """Mod 0.7.0 has it, and the embedded simulator has it for every client."""
    call(client, [NEXT_TICK])


def release_tick(client: Any) -> None:
    call(client, [("KRPC", "ReleaseTick", ())])


def scene(client: Any) -> str | None:
    """Where the player is, as one of SCENES; None if the server will not say."""
    for procedure in ("get_GameScene", "get_CurrentGameScene"):
        with contextlib.suppress(RuntimeError, ValueError):
            (value,) = call(client, [("KRPC", procedure, ())])
            index = value[0] // 2 if value else 0  # a small zigzag varint
            return SCENES[index] if index < len(SCENES) else "another scene"
    return None


def listen(stream: Any, store: Callable[[object], None]) -> None:
    """Give `store` each value of a new stream, and the exception that ends it."""
    stream.add_callback(store)
    if hasattr(stream, "start"):
        stream.start(wait=False)
    else:
        stream.add_end_callback(store)


def protocol_version() -> int:
    """As the installed client greets."""
    return int(_release(installed("krpc")) >= (0, 7))


def local_client(answer: Callable[[bytes], bytes]) -> Any:
    """The stock client, with a function from request to response in place of its socket."""

    class Local:
        def send_message(self, request: Any) -> None:
            self._response = answer(request.SerializeToString())

        def receive_message(self, kind: Any) -> Any:
            return kind.FromString(self._response)

        def close(self) -> None:
            pass

    return import_client().client.Client(Local(), None)


def break_sockets(client: Any) -> None:
    """End a call from another thread. No client has a timeout, or a public way to do this.

    Client 0.5.4 spins for ever on a socket that the server has closed, until we close it too.
    """
    for connection in (client._rpc_connection, client._stream_connection):
        if connection is not None:
            with contextlib.suppress(OSError):
                connection._socket.shutdown(socket.SHUT_RDWR)
            connection._socket.close()


def is_closed_by_server(client: Any) -> bool:
    """Whether the server has hung up. The older clients' streams just keep their last values.

    Windows has no MSG_DONTWAIT, so there this blocks if another thread takes the reply first.
    """
    rpc_socket = client._rpc_connection._socket
    try:
        readable, _, _ = select.select([rpc_socket], [], [], 0)
        return bool(readable) and not rpc_socket.recv(1, socket.MSG_PEEK | _DO_NOT_WAIT)
    except BlockingIOError:
        return False  # the caller's own thread took the reply first
    except (OSError, ValueError):
        return True


_DO_NOT_WAIT = getattr(socket, "MSG_DONTWAIT", 0)


def _exchange(
    connection: Any, request: object, build_error: Callable[[Any], Exception]
) -> list[Result]:
    connection.send_message(request)
    response = connection.receive_message(sys.modules["krpc.schema.KRPC_pb2"].Response)
    return results_in(response, build_error)


def results_in(response: Any, build_error: Callable[[Any], Exception]) -> list[Result]:
    if response.HasField("error"):
        raise build_error(response.error)
    return [
        build_error(result.error)
        if result.HasField("error")
        else (None if getattr(result, "is_null", False) else result.value)
        for result in response.results
    ]


def _ask_version(address: str, port: int) -> str:
    """Greet as the older clients do, with no protocol version."""
    from krpc.connection import Connection
    from krpc.schema import KRPC_pb2

    connection = Connection(address, port)
    with socket.create_connection((address, port), PROBE_TIMEOUT) as connection._socket:
        connection.send_message(
            KRPC_pb2.ConnectionRequest(client_name="Navball Autopilot (version)")
        )
        connection.receive_message(KRPC_pb2.ConnectionResponse)
        request = request_of([KRPC_pb2.ProcedureCall(service="KRPC", procedure="GetStatus")])
        (status,) = _exchange(connection, request, RuntimeError)
    return str(KRPC_pb2.Status.FromString(status).version) if isinstance(status, bytes) else ""


def _release(version: str) -> tuple[int, ...]:
    found = re.match(r"v?(\d+)\.(\d+)", version)
    return (int(found[1]), int(found[2])) if found else ()
