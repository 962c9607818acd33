"""The command in a Windows console, which Wine makes of a pseudo-terminal."""

import contextlib
import fcntl
import json
import math
import os
import pty
import re
import struct
import subprocess
import tempfile
import termios
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import psutil

from verdicts import Judge
from windows_suite.wine import HERE, STOP_TIMEOUT, Wine, windows_path

ROWS, COLUMNS = 40, 120
_ESCAPE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


def seconds_until(done: Callable[[], object], limit: float) -> float:
    """Infinite if it does not happen within the limit."""
    started = time.monotonic()
    while not done():
        if time.monotonic() > started + limit:
            return math.inf
        time.sleep(0.02)
    return time.monotonic() - started


class Console:
    def __init__(self, wine: Wine, arguments: tuple[object, ...]) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=wine.scratch))
        self._trigger, self._shown = self.folder / "close", bytearray()
        self._terminal, far_end = pty.openpty()
        fcntl.ioctl(far_end, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, 0, 0))
        window = HERE / "window.py", windows_path(self._trigger), "-m", "autopilot", *arguments
        self._process = subprocess.Popen(
            ["setsid", "--ctty", *wine.command(*window)],
            stdin=far_end,
            stdout=far_end,
            stderr=far_end,
            cwd=self.folder,
            env=wine.environment | {"LC_ALL": "C.UTF-8", "TERM": "xterm"},
        )
        os.close(far_end)
        threading.Thread(target=self._read, daemon=True).start()

    @property
    def text(self) -> str:
        return " ".join(_ESCAPE.sub(" ", self._shown.decode(errors="replace")).split())

    def press_ctrl_c(self) -> None:
        os.write(self._terminal, b"\x03")

    def close_window(self) -> None:
        self._trigger.touch()

    def exit_code(self, limit: float) -> int | None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(limit)
        return self._process.returncode

    def pythons(self) -> list[psutil.Process]:
        """Those started from this console. Wine keeps no parentage, but they share its folder."""
        return [
            process
            for process in psutil.process_iter(["name", "cwd"])
            if process.info["name"] == "python.exe" and process.info["cwd"] == str(self.folder)
        ]

    def await_pythons(self, count: int) -> None:
        """Until there are so many, and the newest is importing."""
        if seconds_until(lambda: len(self.pythons()) >= count, 60) == math.inf:
            raise RuntimeError(f"{count} processes did not start: {self.text[-400:]}")
        time.sleep(0.5)

    def summaries(self) -> list[dict[str, Any]]:
        """Of the logs that were finished; the others' are empty."""
        texts = (path.read_bytes() for path in self.folder.rglob("summary.json"))
        return [json.loads(text) for text in texts if text]

    def discard(self) -> None:
        for process in self.pythons():
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        self._process.kill()
        self._process.wait(STOP_TIMEOUT)
        os.close(self._terminal)

    def _read(self) -> None:
        with contextlib.suppress(OSError):  # the far end has closed
            while data := os.read(self._terminal, 1 << 16):
                self._shown += data


@contextlib.contextmanager
def autopilot(wine: Wine, *arguments: object) -> Iterator[Console]:
    console = Console(wine, arguments)
    try:
        yield console
    finally:
        console.discard()


def judge_exit(judge: Judge, console: Console, limit: float, *wanted: int) -> None:
    code = console.exit_code(limit)
    clean = code in wanted and not re.search("Traceback|internal error", console.text)
    what = f"exit {' or '.join(map(str, wanted))} within {limit:g} s, with no traceback"
    judge.judge(what, clean, ">=", 1, "" if clean else f"exit {code}: {console.text[-400:]}")


def judge_leftovers(judge: Judge, console: Console) -> None:
    seconds = seconds_until(lambda: not console.pythons(), STOP_TIMEOUT)
    judge.judge("seconds until no process is left", seconds, "<", 10)
