"""The `server` key of a scenario file: the mod's version and settings. Times are wall time."""

from typing import Annotated

from pydantic import Field

from autopilot.files.model import FileModel
from autopilot.files.units import Duration, Flag, Text, one_of

VERSIONS = ("0.5.4", "0.6.0", "0.7.0")
RECEIVE_WAIT = 0.001
"""How long a tick waits for one more call."""
CALL_BUDGET = 0.005
"""How long a tick goes on serving calls that keep coming."""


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
