"""Finds the part that comes closest to overheating."""

from collections.abc import Sequence
from typing import Any

from autopilot.ksp.rpc.batch import Batch
from autopilot.ksp.rpc.connection import Connection
from autopilot.state.craft import HotPart

_SIDES = ("skin_temperature", "temperature")


class Thermometers:
    def __init__(self, connection: Connection, handles: Sequence[Any]) -> None:
        once = Batch(connection, "reading what heat the parts can stand")
        self._batch = Batch(connection, "reading the parts' temperatures")
        self._reads = [
            (title, self._batch.get(part, side, 0.0), once.get(part, f"max_{side}", 0.0))
            for part, title in [(part, once.get(part, "title", "")) for part in handles]
            for side in _SIDES
        ]
        once.run()

    def hottest(self) -> HotPart | None:
        """By its share of its own limit."""
        self._batch.run()
        found = [HotPart(*(r.value for r in reads)) for reads in self._reads if reads[2].value > 0]
        return max(found, key=lambda part: part.share, default=None)
