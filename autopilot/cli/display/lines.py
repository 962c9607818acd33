"""Progress as plain lines, one for each event."""

import contextlib
import queue
import threading
import time
from typing import IO

from autopilot.files.text import printable
from autopilot.flight.pilot import Tick

# A step that has been quiet this long, in wall seconds, says what it is waiting for.
REMINDER_INTERVAL = 10.0
# The last line may be a warning about the engine, and so is worth waiting for.
DRAIN_TIMEOUT = 10.0


class ProgressLines:
    """Prints from a thread of its own: selecting text in a Windows console blocks whoever
    writes to it, and that must not be the loop that holds the stick."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._said_at = time.monotonic()
        self._thread = threading.Thread(target=self._print, name="progress", daemon=True)
        self._thread.start()

    def say(self, text: str) -> None:
        self._said_at = time.monotonic()
        self._lines.put(printable(text))

    def on_event(self, game_seconds: float, text: str) -> None:
        self.say(f"{game_seconds:8.2f} s  {text}")

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        waiting_for = tick.setpoint.waiting_for
        if waiting_for and time.monotonic() - self._said_at > REMINDER_INTERVAL:
            self.on_event(game_seconds, f"  waiting for {waiting_for}")

    def close(self) -> None:
        self._lines.put(None)
        self._thread.join(DRAIN_TIMEOUT)

    def _print(self) -> None:
        while (line := self._lines.get()) is not None:
            with contextlib.suppress(OSError, ValueError):  # nobody is reading any more
                print(line, file=self._stream, flush=True)
