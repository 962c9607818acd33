"""The autopilot on the game's screen: a panel, warnings, and two ways to take over from it.

Its calls ride along with the controls, so that it needs no request or connection of its own while
the vessel is steered. Whatever the game makes of them, the flight goes on.
"""

import re
from collections import deque
from collections.abc import Generator

from autopilot.errors import TakeoverError
from autopilot.files.text import printable
from autopilot.flight.pilot import Tick
from autopilot.ksp.rpc.versions import Call, Result, encoded

TITLE, STOP = "Navball Autopilot", "Stop"
# In ticks: between two looks at SAS and the button, and between two changes of the text.
LOOK_TICKS, TEXT_TICKS = 10, 25
MESSAGE_SECONDS, LONGEST_TEXT, MOST_WAITING = 8.0, 200, 5
# In pixels. The panel hangs from the top of the screen, to the left of the altimeter.
_PLACES = {
    "Panel": ((0.0, 1.0), (330.0, 120.0), (185.0, -130.0)),
    "Text": ((0.5, 0.5), (310.0, 80.0), (0.0, 15.0)),
    "Button": ((0.5, 0.5), (100.0, 26.0), (0.0, -42.0)),
}
_WARNINGS = ("warning", "IN DANGER", "ABORT", "rescue", "this wait", "the link is back")

_Calls = Generator[list[Call], list[bytes], None]


def as_plain_text(text: str) -> str:
    """The game reads markup in what it shows. A tag cannot begin with a space."""
    text = printable(text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 3]}...")
    return re.sub(r"(<|\\)(?=[^\s=])", r"\1 ", text)


def screen_message(text: str) -> Call:
    return ("UI", "Message", (encoded(as_plain_text(f"{TITLE}: {text}")), encoded(MESSAGE_SECONDS)))


class Presence:
    """A watcher of the flight, whose `riders` the link sends on each tick."""

    def __init__(self) -> None:
        self._step = self._waiting_for = ""
        self._messages: deque[str] = deque(maxlen=MOST_WAITING)
        self._ticks, self._control_seen_without_sas = 0, b""
        self._looking_at: bytes | None = None
        self.start_again()

    def start_again(self) -> None:
        """The game takes the panel down when its connection ends."""
        self._panel: _Calls | None = self._keep_panel()
        self._due = next(self._panel)
        self._handle: bytes | None = None

    def on_event(self, game_seconds: float, text: str) -> None:
        if text.startswith(("step ", "rescue")):
            self._step = text
        if text.startswith(_WARNINGS):
            self._messages.append(text)

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        self._waiting_for = tick.setpoint.waiting_for

    def riders(self, control: bytes) -> list[Call]:
        """The calls to send with this tick's controls."""
        self._ticks += 1
        calls, self._looking_at = [*self._due], None
        if self._ticks % LOOK_TICKS == 1:
            self._looking_at = control
            calls.append(("SpaceCenter", "Control_get_SAS", (control,)))
        if self._messages:
            calls.append(screen_message(self._messages.popleft()))
        return calls

    def hear(self, results: list[Result]) -> None:
        """Of the last `riders`. Raises TakeoverError if the player wants control."""
        if self._looking_at is not None:
            self._watch_sas(self._looking_at, results[len(self._due)])
        self._advance(results[: len(self._due)])

    def last_calls(self, farewell: str) -> list[Call]:
        removal: list[Call] = [("UI", "Panel_Remove", (self._handle,))] if self._handle else []
        return removal + [screen_message(farewell)] * bool(farewell)

    def _watch_sas(self, control: bytes, is_on: Result) -> None:
        """Docking can hand us a vessel with SAS on, so it must first have been seen off."""
        if is_on == b"\x00":
            self._control_seen_without_sas = control
        elif is_on == b"\x01" and self._control_seen_without_sas == control:
            raise TakeoverError("stopped by the user, who switched SAS on")

    def _advance(self, results: list[Result]) -> None:
        if self._panel is None:
            self._due = []
        elif any(isinstance(result, Exception) for result in results):
            # A panel that can no longer be kept up would show what is not so.
            self._panel, self._due, self._handle = None, self.last_calls(""), None
        else:
            self._due = self._panel.send([r if isinstance(r, bytes) else b"" for r in results])

    def _keep_panel(self) -> _Calls:
        (canvas,) = yield [("UI", "get_StockCanvas", ())]
        (panel,) = yield [("UI", "Canvas_AddPanel", (canvas,))]
        self._handle = panel
        text, button = yield [
            ("UI", "Panel_AddText", (panel, encoded(""))),
            ("UI", "Panel_AddButton", (panel, encoded(STOP))),
        ]
        rectangles = yield [
            ("UI", f"{kind}_get_RectTransform", (handle,))
            for kind, handle in zip(_PLACES, (panel, text, button), strict=True)
        ]
        yield [
            ("UI", f"RectTransform_set_{name}", (rectangle, encoded(pair)))
            for rectangle, place in zip(rectangles, _PLACES.values(), strict=True)
            for name, pair in zip(("Anchor", "Size", "Position"), place, strict=True)
        ]
        shown, shown_at = "", -TEXT_TICKS
        while True:
            calls: list[Call] = []
            if self._ticks % LOOK_TICKS == 0:  # they are sent on the next tick, with SAS's
                calls.append(("UI", "Button_get_Clicked", (button,)))
                if self._ticks >= shown_at + TEXT_TICKS and (content := self._content()) != shown:
                    calls.append(("UI", "Text_set_Content", (text, encoded(content))))
                    shown, shown_at = content, self._ticks
            if (yield calls)[:1] == [b"\x01"]:
                raise TakeoverError(f"stopped by the user, who pressed {STOP}")

    def _content(self) -> str:
        lines = [self._step, self._waiting_for and f"waiting for {self._waiting_for}"]
        # The mod's own colour is a dark grey, and each version takes another in its own way.
        return (
            f"<color=#ffffff><b>{TITLE}</b>\n" + "\n".join(map(as_plain_text, lines)) + "</color>"
        )
