"""What the server needs to know of a mod version. `services.dialects` has the versions."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from autopilot.sim.errors import CallError
from autopilot.sim.protocol import wire
from autopilot.sim.protocol.procedures import Table


@dataclass(frozen=True)
class Dialect:
    version: str
    table: Table
    protocol_version: int
    """Zero where the greeting has none."""
    null_is_id_zero: bool = False
    extra_delay: int = 0
    """Ticks, on top of the scenario's command delay."""
    stale_after_load: tuple[str, ...] = ()
    """The classes whose handles go on reading the game that a load threw away."""
    error_names: Mapping[type[CallError], str] = field(default_factory=dict)

    def error_result(self, error: Exception) -> bytes:
        if not isinstance(error, CallError):
            return wire.error_result(f"The simulator failed: {type(error).__name__}: {error}")
        return wire.error_result(str(error), self.error_names.get(type(error), error.krpc_name))
