"""What clients have put on the game's screen. Nothing is drawn: it is kept, for a test to read."""

from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from autopilot.sim.errors import CallError

SIZE = (1920.0, 1080.0)
_MOST_WIDGETS, _MESSAGES_KEPT = 10_000, 1000


@dataclass(eq=False)
class Widget:
    service: str
    kind: str
    owner: Hashable
    """The client that made it. None for what is part of another, or of the game."""
    parent: "Widget | None" = None
    kept: dict[str, Any] = field(default_factory=dict)
    is_removed: bool = False

    @property
    def exists(self) -> bool:
        return not self.is_removed and (self.parent is None or self.parent.exists)

    @property
    def is_shown(self) -> bool:
        return self.kept.get("Visible", True) and (self.parent is None or self.parent.is_shown)

    def part(self, name: str, kind: str) -> "Widget":
        """Such as its rectangle or its label."""
        found: Widget = self.kept.setdefault(name, Widget(self.service, kind, None, self))
        return found


class Screen:
    def __init__(self) -> None:
        self.canvas = Widget("UI", "Canvas", None)
        self.canvas.part("RectTransform", "RectTransform").kept["Size"] = SIZE
        self.widgets: list[Widget] = []
        self.messages: deque[str] = deque(maxlen=_MESSAGES_KEPT)
        self.kept: dict[str, bool] = {}

    @property
    def texts(self) -> list[str]:
        return [w.kept["Content"] for w in self.widgets if w.kind == "Text" and w.is_shown]

    def add(self, widget: Widget) -> Widget:
        if len(self.widgets) >= _MOST_WIDGETS:
            raise CallError(f"The simulator's screen holds {_MOST_WIDGETS} things at most")
        self.widgets.append(widget)
        return widget

    def remove(self, *widgets: Widget) -> None:
        for widget in widgets:
            widget.is_removed = True
        self.widgets = [widget for widget in self.widgets if widget.exists]

    def clear(self, service: str | None = None, owner: Hashable = None) -> None:
        """Of that service and that owner, where they are given."""
        self.remove(
            *(w for w in self.widgets if service in (None, w.service) and owner in (None, w.owner))
        )

    def press(self, label: str) -> None:
        for button in (w for w in self.widgets if w.kind == "Button" and w.is_shown):
            if button.part("Text", "Text").kept["Content"] == label:
                button.kept["Clicked"] = True
