"""Appends to a log's files from a thread of its own, so that no tick waits for the disk."""

import contextlib
import threading
from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO

# In wall seconds. A killed process loses about this much of the record.
WRITE_INTERVAL = 0.2
# Lines: under 10 MB, and over six minutes of a live flight.
BACKLOG_LIMIT = 20_000
CLOSE_TIMEOUT = 5.0


class Writer:
    """Each batch is written in the order of `names`, so a file may refer to those before it."""

    def __init__(self, folder: Path, names: Sequence[str], warn: Callable[[str], None]) -> None:
        # Held open, or on Windows a spreadsheet could lock one between two writes.
        self._files: dict[str, BinaryIO] = {name: (folder / name).open("xb") for name in names}
        self._warn = warn
        self._backlog: deque[tuple[str, str]] = deque()
        self._closing = threading.Event()
        self._broken = False
        self._thread = threading.Thread(target=self._run, name="flight log", daemon=True)
        self._thread.start()

    @property
    def is_behind(self) -> bool:
        return len(self._backlog) >= BACKLOG_LIMIT

    def append(self, name: str, text: str) -> None:
        self._backlog.append((name, text))

    def close(self) -> None:
        self._closing.set()
        self._thread.join(CLOSE_TIMEOUT)
        if self._thread.is_alive():
            self._warn("the disk does not answer, so the end of the log may be missing")

    def _run(self) -> None:
        while not self._closing.wait(WRITE_INTERVAL):
            self._write_backlog()
        self._write_backlog()
        for file in self._files.values():
            with contextlib.suppress(OSError):  # already reported
                file.close()

    def _write_backlog(self) -> None:
        batch: dict[str, list[str]] = {name: [] for name in self._files}
        for _ in range(len(self._backlog)):
            name, text = self._backlog.popleft()
            batch[name].append(text)
        if self._broken:  # more text after a torn line would damage the log
            return
        try:
            for name, lines in batch.items():
                if lines:
                    self._files[name].write("".join(lines).encode())
                    self._files[name].flush()
        except OSError as error:
            self._broken = True
            self._warn(f"the log stops here: {error.strerror}; the flight goes on")
