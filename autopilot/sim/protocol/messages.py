"""Reading what a client sends. It needs no protobuf, which may be the very thing that is broken."""

from functools import lru_cache
from typing import NamedTuple

from autopilot.sim.protocol.wire import MalformedError, read_varint

MOST_FIELDS = 10_000  # in one message, so that no request keeps the other clients waiting long
_VARINT, _FIXED64, _SIZED, _GROUP, _GROUP_END, _FIXED32 = range(6)
_UINT32, _UINT64 = (1 << 32) - 1, (1 << 64) - 1
_LONGEST_TAG = 5
_LONGEST_CACHED, LONGEST_POLLED = 256, 32_768
# Stands in for the float that ends a setter. These bytes can end a message only as a value.
_FLOAT_MARK = b"\xff" * 4


class Greeting(NamedTuple):
    """A ConnectionRequest."""

    type: int
    client_name: str
    client_identifier: bytes
    protocol_version: int


Argument = tuple[int, bytes, bool]
"""Position, value, and whether it is null."""


class Call(NamedTuple):
    service: str
    procedure: str
    service_id: int
    procedure_id: int
    arguments: tuple[Argument, ...]


def read_greeting(data: bytes) -> Greeting:
    fields = _Fields(data)
    return Greeting(fields.uint32(1), fields.text(2), fields.data(3), fields.uint32(4))


def read_request(data: bytes) -> list[Call]:
    """A client that polls sends the same few long requests again and again."""
    is_polled = _LONGEST_CACHED < len(data) <= LONGEST_POLLED
    return list(_polled_request(data)) if is_polled else _parse_request(data)


def _parse_request(data: bytes) -> list[Call]:
    calls, at, end = [], 0, len(data)
    # Nearly every request is a few short calls and nothing else.
    while at + 1 < end <= 4 * _LONGEST_CACHED and data[at] == 0x0A and data[at + 1] < 128:
        start, at = at + 2, at + 2 + data[at + 1]
        if at > end:
            raise MalformedError("a call is cut short")
        calls.append(read_call(data[start:at]))
    if at < end:
        calls += map(read_call, _Fields(data[at:]).repeated(1))
    return calls


_polled_request = lru_cache(maxsize=16)(_parse_request)


def read_items(data: bytes) -> list[bytes]:
    """Of a list, a tuple or a struct."""
    return _Fields(data).repeated(1)


def read_call(data: bytes) -> Call:
    """A flight repeats a few calls each tick, changing only the float that ends a setter."""
    if len(data) > _LONGEST_CACHED:
        return _parse_call(data)
    setter = _setter(data[:-4])
    if setter is None:
        return _cached_call(data)
    head, arguments, position = setter
    return Call(*head, (*arguments, (position, data[-4:], False)))


def _parse_call(data: bytes) -> Call:
    fields = _Fields(data)
    arguments = tuple(
        (each.uint32(1), each.data(2), bool(each.numbers.get(3)))
        for each in map(_Fields, fields.repeated(3))
    )
    return Call(fields.text(1), fields.text(2), fields.uint32(4), fields.uint32(5), arguments)


_cached_call = lru_cache(maxsize=1024)(_parse_call)


@lru_cache(maxsize=1024)
def _setter(start: bytes) -> tuple[tuple[str, str, int, int], tuple[Argument, ...], int] | None:
    """The rest of the call, if the four bytes after `start` are its last argument's value."""
    if _FLOAT_MARK in start:
        return None
    try:
        call = _parse_call(start + _FLOAT_MARK)
    except MalformedError:
        return None
    if not call.arguments or call.arguments[-1][1:] != (_FLOAT_MARK, False):
        return None
    return call[:4], call.arguments[:-1], call.arguments[-1][0]


class _Fields:
    """As in protobuf, an unknown field is skipped and the last of a repeated one counts."""

    def __init__(self, data: bytes) -> None:
        self.numbers: dict[int, int] = {}
        self._sized: dict[int, list[bytes]] = {}
        groups: list[int] = []
        at = count = 0
        while at < len(data):
            if (count := count + 1) > MOST_FIELDS:
                raise MalformedError(f"a message has over {MOST_FIELDS} fields")
            tag, after = _number(data, at)
            number, form = tag >> 3, tag & 7
            if not number or tag > _UINT32 or after - at > _LONGEST_TAG:
                raise MalformedError("a field has no valid number")
            at = after
            if form == _VARINT:
                value, at = _number(data, at)
                if not groups:
                    self.numbers[number] = value
            elif form == _SIZED:
                size, start = _number(data, at)
                at = start + size
                if not groups:
                    self._sized.setdefault(number, []).append(data[start:at])
            elif form in (_FIXED32, _FIXED64):
                at += 4 if form == _FIXED32 else 8
            elif form == _GROUP:
                groups.append(number)
            elif form != _GROUP_END or not groups or groups.pop() != number:
                raise MalformedError("a field has no valid type")
        if at > len(data) or groups:
            raise MalformedError("a field is cut short")

    def uint32(self, number: int) -> int:
        return self.numbers.get(number, 0) & _UINT32

    def repeated(self, number: int) -> list[bytes]:
        return self._sized.get(number, [])

    def data(self, number: int) -> bytes:
        return self._sized.get(number, [b""])[-1]

    def text(self, number: int) -> str:
        try:
            return [each.decode() for each in self._sized.get(number, [b""])][-1]
        except UnicodeDecodeError:
            raise MalformedError("a text is not UTF-8") from None


def _number(data: bytes, at: int) -> tuple[int, int]:
    """The varint at `at`, and where it ends."""
    found = read_varint(data[at : at + 10])
    if found is None:
        raise MalformedError("a number is cut short")
    return found[0] & _UINT64, at + found[1]
