"""The `server` key of a scenario file: the mod's version and settings. Times are wall time."""

from typing import Annotated

from pydantic import Field

from autopilot.files.model import FileModel
from autopilot.files.units import Duration, Flag, Text, one_of
from autopilot.sim.server.timing import CALL_BUDGET, RECEIVE_WAIT

VERSIONS = ("0.5.4", "0.6.0", "0.7.0")


class ServerKeys(FileModel):
    version: Annotated[str, one_of("mod version", VERSIONS)] | None = None
    """None gives each client the version that suits it."""
    accept_after: Duration = 0.0
    """How long the player takes to allow each connection."""
    max_time_per_update: Annotated[Duration, Field(gt=0, le=1)] = CALL_BUDGET
    blocking_recv: Flag = True
    receive_wait: Annotated[Duration, Field(le=1)] = RECEIVE_WAIT
    one_rpc_per_update: Flag = False
    without: tuple[Text, ...] = ()
    """Procedures that raise, as where another mod has replaced a part's module."""
