"""The few protobuf encodings needed to write kRPC's replies.

Building a stream update from message objects takes several times as long as joining bytes.
"""

from functools import lru_cache

LARGEST_MESSAGE = 1 << 20
_LONGEST_VARINT = 10
_ONE_BYTE = [bytes([value]) for value in range(128)]

VOID_RESULT = b""
NULL_RESULT = b"\x18\x01"
ID_ZERO = b"\x00"


class MalformedError(ValueError):
    """Bytes that are not what the protocol has in this place."""


def varint(value: int) -> bytes:
    if value < 128:
        return _ONE_BYTE[value]
    digits = bytearray()
    while value >= 128:
        digits.append(value & 127 | 128)
        value >>= 7
    digits.append(value)
    return bytes(digits)


def read_varint(data: bytes | bytearray) -> tuple[int, int] | None:
    """The value that `data` starts with and its length in bytes, or None if it is cut short."""
    if data and data[0] < 128:
        return data[0], 1
    value = 0
    for index, digit in enumerate(data[:_LONGEST_VARINT]):
        value |= (digit & 127) << 7 * index
        if digit < 128:
            return value, index + 1
    if len(data) >= _LONGEST_VARINT:
        raise MalformedError("a varint does not end")
    return None


def sized(data: bytes) -> bytes:
    return varint(len(data)) + data


def field(field_number: int, data: bytes) -> bytes:
    """A field that holds bytes, text or a message."""
    return _field_head(field_number, len(data)) + data


def number(field_number: int, value: int) -> bytes:
    """A field that holds an unsigned number, an enumeration or a flag. Zero is left out."""
    return varint(field_number << 3) + varint(value) if value else b""


@lru_cache(maxsize=1024)
def _field_head(field_number: int, size: int) -> bytes:
    return _ONE_BYTE[field_number << 3 | 2] + varint(size)


def take_message(buffer: bytearray) -> bytes | None:
    """Removes the first message from `buffer`, if all of it has arrived."""
    prefix = read_varint(buffer)
    if prefix is None:
        return None
    size, start = prefix
    if size > LARGEST_MESSAGE:
        raise MalformedError(f"a message of {size} bytes is over the limit of {LARGEST_MESSAGE}")
    if len(buffer) < start + size:
        return None
    message = bytes(buffer[start : start + size])
    del buffer[: start + size]
    return message


def error_result(text: str, name: str = "") -> bytes:
    """A ProcedureResult, or a Response: both keep their error in field 1."""
    origin = field(1, b"KRPC") + field(2, name.encode()) if name else b""
    return field(1, origin + field(3, text.encode(errors="replace")))


def response(results: list[bytes]) -> bytes:
    return b"".join([field(2, result) for result in results])


def stream_result(stream_id: int, result: bytes) -> bytes:
    """One entry of a StreamUpdate, which is such entries joined."""
    return _stream_head(stream_id, len(result)) + result


@lru_cache(maxsize=1024)
def _stream_head(stream_id: int, size: int) -> bytes:
    inner = b"\x08" + varint(stream_id) + _field_head(2, size)
    return _field_head(1, len(inner) + size) + inner
