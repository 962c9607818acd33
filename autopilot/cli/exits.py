"""The exit codes."""

DONE = 0
MISSION_FAILED = 1
BAD_INPUT = 2
NO_LINK = 3
INTERRUPTED = 130


def for_status(status: str) -> int:
    """For the status of a flight, or of a set of runs."""
    return {"completed": DONE, "interrupted": INTERRUPTED}.get(status, MISSION_FAILED)
