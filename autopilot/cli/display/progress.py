"""Chooses how a flight is shown on stderr."""

import sys
from collections.abc import Sequence

from autopilot.cli.display.lines import ProgressLines


def open_progress(title: str, steps: Sequence[str], abort_steps: Sequence[str]) -> ProgressLines:
    """The live display in a terminal that can move its cursor; plain lines anywhere else."""
    progress = _live_display(title, steps, abort_steps) or ProgressLines(sys.stderr)
    progress.say(title)
    return progress


def _live_display(
    title: str, steps: Sequence[str], abort_steps: Sequence[str]
) -> ProgressLines | None:
    # Asked first, because FORCE_COLOR makes rich take a pipe for a terminal.
    if sys.stderr is None or not sys.stderr.isatty():
        return None
    from rich.console import Console

    from autopilot.cli.display.live import LiveDisplay

    console = Console(file=sys.stderr)
    return LiveDisplay(console, title, steps, abort_steps) if console.is_interactive else None
