"""Decodes the streams that change on every tick, in place of the client, whose own decoding and
locking would take longer than all the rest of a tick."""

import struct
from collections.abc import Callable, Iterable
from typing import Any

_Unpack = Callable[[bytes], object]
_PAIR = struct.Struct("<" + ("2x" + "2xd" * 3) * 2)


class QuickStreams:
    """Puts their values straight into `values`. Errors and all other streams go the usual way."""

    def __init__(self, client: Any, values: dict[str, Any]) -> None:
        self._values = values
        self._table: dict[int, tuple[str, int, _Unpack]] = {}
        manager = client._stream_manager
        self._stock_update, manager.update = manager.update, self._update

    def add(self, name: str, stream: Any) -> None:
        if (layout := _layout(stream._stream.return_type.protobuf_type)) is not None:
            self._table[_id(stream)] = (name, *layout)

    def remove(self, stream: Any) -> None:
        self._table.pop(_id(stream), None)

    def _update(self, results: Iterable[Any]) -> None:
        table, values, others = self._table, self._values, []
        for each in results:
            entry = table.get(each.id)
            # An error has no value, and so the wrong size.
            if entry is not None and len(value := each.result.value) == entry[1]:
                values[entry[0]] = entry[2](value)
            else:
                others.append(each)
        self._stock_update(others)


def _id(stream: Any) -> int:
    return int(getattr(stream._stream, "_stream_id", 0))


def _layout(kind: Any) -> tuple[int, _Unpack] | None:
    """For a number, a tuple of doubles, or a pair of vectors."""
    if kind.code in (kind.DOUBLE, kind.FLOAT):
        number = struct.Struct("<d" if kind.code == kind.DOUBLE else "<f")
        return number.size, lambda data: number.unpack(data)[0]
    codes = {each.code for each in kind.types}
    if kind.code == kind.TUPLE and codes == {kind.DOUBLE}:
        doubles = struct.Struct("<" + "2xd" * len(kind.types))
        return doubles.size, doubles.unpack
    if kind.name == "AxisRange" or (kind.code == kind.TUPLE and codes == {kind.TUPLE}):
        return _PAIR.size, _pair
    return None


def _pair(data: bytes) -> object:
    numbers = _PAIR.unpack(data)
    return numbers[:3], numbers[3:]
