"""Why the game refused a call. Its own exceptions rarely say, and unrelated faults look alike."""

import contextlib
import re
from typing import Any

from autopilot.errors import DESTROYED, LinkError, MissionError
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection

RELOADED = "game time went back, as after a quickload or a revert"
_MISSING_SERVICE = re.compile(r"service\W+SpaceCenter\W+not found|no.*service", re.IGNORECASE)
_MISSING_PROCEDURE = re.compile(
    r"not found|not have the procedure|unknown procedure", re.IGNORECASE
)


def active_vessel(connection: Connection) -> Any:
    try:
        with connection.calls("finding the active vessel"):
            vessel = connection.client.space_center.active_vessel
    except MissionError as error:
        if _MISSING_SERVICE.search(str(error)):
            raise LinkError(
                "the server has no SpaceCenter service, so it is not the game, or the mod is only "
                "partly installed; unpack the whole of kRPC into GameData"
            ) from error
        raise MissionError(_out_of_flight(connection) or str(error)) from error
    if vessel is None:
        raise MissionError(_out_of_flight(connection) or "there is no active vessel")
    return vessel


def what_happened(connection: Connection, vessel: Any, latest_ut: float) -> str | None:
    """After a failure in flight. None if the game and the vessel seem sound."""
    if cause := _out_of_flight(connection):
        return cause
    with contextlib.suppress(MissionError), connection.calls("reading the time"):
        if connection.client.space_center.ut < latest_ut:
            return RELOADED
    try:
        with connection.calls("finding the vessel"):
            vessel.name  # noqa: B018
    except MissionError as error:
        return None if _MISSING_PROCEDURE.search(str(error)) else DESTROYED
    return None


def with_versions(connection: Connection, error: MissionError) -> Exception:
    """A procedure that the server lacks is a matter of versions, so name them."""
    if not _MISSING_PROCEDURE.search(str(error)):
        return error
    return LinkError(
        f"{error}. The client is {versions.installed('krpc')} and the mod is "
        f"{connection.mod_version or 'unknown'}; install mod {' or '.join(versions.SUPPORTED)}, "
        "and the client of the same number"
    )


def _out_of_flight(connection: Connection) -> str | None:
    with connection.calls("finding the scene"):
        scene = versions.scene(connection.client)
    return None if scene in (None, "flight") else f"the game is in {scene}, not in a flight"
