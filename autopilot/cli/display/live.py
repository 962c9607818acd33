"""The live display: a dashboard while the flight lasts, and its plain lines once it is over."""

import collections
import contextlib
import threading
from collections.abc import Sequence
from itertools import groupby

from rich.console import Console
from rich.live import Live
from rich.segment import Segment, Segments
from rich.style import Style

from autopilot.cli.display.canvas import Canvas, Line
from autopilot.cli.display.dashboard import FlightView, draw
from autopilot.cli.display.lines import ProgressLines
from autopilot.files.text import printable
from autopilot.flight.pilot import Tick

FRAME_INTERVAL = 0.25
_RECENT_EVENTS = 100


class LiveDisplay(ProgressLines):
    """The flight loop only leaves things here. The printing thread does all the drawing."""

    def __init__(
        self, console: Console, title: str, steps: Sequence[str], abort_steps: Sequence[str]
    ) -> None:
        self._console = console
        self._plan = FlightView(title, steps, abort_steps)
        self._latest: tuple[float, Tick | None] = (0.0, None)
        self._starts: dict[int, float] = {}
        self._recent: collections.deque[str] = collections.deque(maxlen=_RECENT_EVENTS)
        self._closing = threading.Event()
        super().__init__(console.file)

    def say(self, text: str) -> None:
        self._recent.append(printable(text))
        super().say(text)

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        self._starts.setdefault(tick.step_index, game_seconds)
        self._latest = game_seconds, tick

    def close(self) -> None:
        self._closing.set()
        super().close()

    def view(self) -> FlightView:
        game_seconds, tick = self._latest
        # Copies, because the flight loop goes on adding to both.
        starts, events = self._starts.copy(), list(self._recent.copy())
        return self._plan._replace(
            starts=starts, events=events, game_seconds=game_seconds, tick=tick
        )

    def _print(self) -> None:
        try:
            with contextlib.suppress(OSError):  # the terminal has gone
                self._draw_until_closed()
        except Exception as error:  # the flight goes on, in plain lines
            self.say(f"The display stopped: {type(error).__name__}: {error}")
        super()._print()

    def _draw_until_closed(self) -> None:
        canvas = Canvas(self._console.encoding)
        # On the alternate screen a resize leaves no scraps of old frames in the scrollback.
        with Live(
            console=self._console,
            screen=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as live:
            while not self._closing.is_set():
                lines = draw(self.view(), canvas, *self._console.size)
                live.update(segments(lines), refresh=True)
                self._closing.wait(FRAME_INTERVAL)
            if self._console.is_alt_screen:
                self._console.clear()  # or tmux, once resized, spills the frame onto the shell


def segments(lines: Sequence[Line]) -> Segments:
    """Ready to write, so that rich neither reads markup nor spends time on layout."""
    parts = []
    for line in lines:
        for style, spans in groupby(line, key=lambda span: span.style):
            text = "".join(span.text for span in spans)
            parts.append(Segment(text, Style.parse(style) if style else None))
        parts.append(Segment.line())
    return Segments(parts)
