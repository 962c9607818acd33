"""The types of arguments and results, and the store that gives objects their ids."""

import math
import struct
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

from autopilot.sim.errors import ArgumentError
from autopilot.sim.protocol.wire import MalformedError, read_varint, sized, varint


class Objects:
    """Ids start at 1 and are shared by all clients; equal objects of one class share an id."""

    def __init__(self) -> None:
        self._ids: dict[tuple[str, Hashable], int] = {}
        self._entries: dict[int, tuple[str, Hashable]] = {}
        self._last_id = 0
        self.revision = 0
        """Goes up whenever an id has changed its meaning."""

    def id_of(self, class_name: str, value: Hashable) -> int:
        entry = (class_name, value)
        if entry not in self._ids:
            self._last_id += 1
            self._ids[entry], self._entries[self._last_id] = self._last_id, entry
        return self._ids[entry]

    def find(self, class_name: str, object_id: int) -> Hashable:
        entry = self._entries.get(object_id)
        if entry is None or entry[0] != class_name:
            raise ArgumentError(f"There is no {class_name} with id {object_id}")
        return entry[1]

    def strand(self, class_name: str, left: Mapping[Any, Hashable]) -> None:
        """The ids given out so far now stand for what `left` has. Asking again gives new ones."""
        self.revision += 1
        for value, stale in left.items():
            if object_id := self._ids.pop((class_name, value), None):
                self._entries[object_id] = class_name, stale

    def forget(self, class_name: str, value: Hashable) -> None:
        self.revision += 1
        del self._entries[self._ids.pop((class_name, value))]


def _result_only(data: bytes, objects: Objects) -> Any:
    raise TypeError("this type is used only for results")


class Kind(NamedTuple):
    name: str
    """As the client's stubs spell it, so that a test can compare the two."""
    encode: Callable[[Any, Objects], bytes]
    decode: Callable[[bytes, Objects], Any] = _result_only


_DOUBLE, _FLOAT = struct.Struct("<d"), struct.Struct("<f")
_LARGEST_FLOAT = 3.4028234663852886e38
_DOUBLE_ITEM = b"\x0a\x08"  # field 1, eight bytes long


def _pack_float(value: float) -> bytes:
    return _FLOAT.pack(math.copysign(math.inf, value) if abs(value) > _LARGEST_FLOAT else value)


def _finite(value: float) -> float:
    # The game takes NaN and then loses the vessel; an error names the culprit.
    if not math.isfinite(value):
        raise ArgumentError(f"{value} is not a finite number")
    return value


def _nan_or_finite(value: float) -> float:
    return value if math.isnan(value) else _finite(value)


def _unsigned(data: bytes) -> int:
    found = read_varint(data)
    if found is None:
        raise MalformedError("a number is cut short")
    return found[0]


def _signed(data: bytes, objects: Objects) -> int:
    zigzag = _unsigned(data)
    return (zigzag >> 1) ^ -(zigzag & 1)


def _zigzag(value: int, objects: Objects) -> bytes:
    return varint(2 * value if value >= 0 else -2 * value - 1)


def _text(data: bytes, objects: Objects) -> str:
    found = read_varint(data)
    if found is None or sum(found) != len(data):
        raise MalformedError("a string has the wrong length")
    return data[found[1] :].decode()


def _doubles(count: int, single_precision: bool) -> Kind:
    layout, singles = struct.Struct("<" + "2sd" * count), struct.Struct(f"<{count}f")

    def encode(values: tuple[float, ...], objects: Objects) -> bytes:
        items: list[object] = [_DOUBLE_ITEM] * (2 * count)
        items[1::2] = singles.unpack(singles.pack(*values)) if single_precision else values
        return layout.pack(*items)

    def decode(data: bytes, objects: Objects) -> tuple[float, ...]:
        items = layout.unpack(data)
        if any(tag != _DOUBLE_ITEM for tag in items[::2]):
            raise MalformedError("a tuple holds something other than doubles")
        return tuple(map(_finite, items[1::2]))

    return Kind(f"tuple({', '.join(['double'] * count)})", encode, decode)


DOUBLE = Kind("double", lambda v, _: _DOUBLE.pack(v), lambda d, _: _finite(_DOUBLE.unpack(d)[0]))
FLOAT = Kind("float", lambda v, _: _pack_float(v), lambda d, _: _finite(_FLOAT.unpack(d)[0]))
FLOAT_OR_NAN = FLOAT._replace(decode=lambda data, _: _nan_or_finite(_FLOAT.unpack(data)[0]))
BOOL = Kind("bool", lambda v, _: b"\x01" if v else b"\x00", lambda d, _: bool(_unsigned(d)))
UINT32 = Kind("uint32", lambda v, _: varint(v), lambda d, _: _unsigned(d))
UINT64 = UINT32._replace(name="uint64")
SINT32 = Kind("sint32", _zigzag, _signed)
STRING = Kind("string", lambda v, _: sized(v.encode()), _text)
BYTES = Kind("bytes", lambda v, _: sized(v))

PAIR = _doubles(2, single_precision=False)
VECTOR = _doubles(3, single_precision=False)
QUATERNION = _doubles(4, single_precision=False)
# Sent as doubles, but the game's physics keeps them in single precision.
VECTOR32 = _doubles(3, single_precision=True)
QUATERNION32 = _doubles(4, single_precision=True)
