"""The handshake's replies, and the reasons to refuse a client."""

from enum import IntEnum

from autopilot.sim.protocol.dialect import Dialect
from autopilot.sim.protocol.messages import Greeting
from autopilot.sim.protocol.wire import field, number

_STREAM = 1


class Status(IntEnum):
    MALFORMED_MESSAGE = 1
    TIMEOUT = 2
    WRONG_TYPE = 3
    WRONG_PROTOCOL_VERSION = 4


class RefusedError(Exception):
    def __init__(self, status: Status, text: str) -> None:
        super().__init__(text)
        self.reply = number(1, status) + field(2, text.encode())


def check(greeting: Greeting, on_stream_port: bool, dialect: Dialect) -> None:
    """An older mod does not see a protocol version. It is the client that then gives up."""
    if on_stream_port != (greeting.type == _STREAM):
        port = "stream" if on_stream_port else "RPC"
        raise RefusedError(Status.WRONG_TYPE, f"This is the {port} port; check the port numbers")
    if 0 < dialect.protocol_version < greeting.protocol_version:
        raise RefusedError(
            Status.WRONG_PROTOCOL_VERSION,
            f"The simulator speaks protocol version {dialect.protocol_version}",
        )


def welcome(identifier: bytes, dialect: Dialect) -> bytes:
    return field(3, identifier) + number(4, dialect.protocol_version)
