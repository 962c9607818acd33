"""Lines of styled text, cut to a terminal's cells and to the characters that it can print."""

from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from autopilot.files.console import spelt_out
from autopilot.files.text import printable


class Span(NamedTuple):
    text: str
    style: str = ""


Line = list[Span]


class Glyphs(NamedTuple):
    done: str
    running: str
    failed: str
    dot: str
    target: str
    rule: str
    bar: str
    zero: str
    cut: str
    degree: str


# Nothing outside WGL4, which the fonts of the Windows console have.
_DRAWN = Glyphs("√", "►", "×", "·", "●", "─", "■", "│", "…", "°")
_ASCII = Glyphs("+", ">", "x", ".", "O", "-", "#", "|", "~", "")


class Canvas:
    def __init__(self, encoding: str) -> None:
        self._encoding = encoding
        # East Asian code pages have the drawn glyphs too, but two cells wide.
        self.glyphs = _DRAWN if encoding.lower().startswith("utf") else _ASCII

    def fit(self, line: Line, width: int) -> Line:
        """The line at exactly this width: padded, or cut with a mark that says so."""
        spans = [Span(self._shown(text), style) for text, style in line]
        spare = width - sum(cell_len(span.text) for span in spans)
        if spare >= 0:
            return [*spans, Span(" " * spare)]
        fitted, room = [], width
        for text, style in spans:
            if cell_len(text) >= room:
                if room > 0:
                    fitted.append(Span(set_cell_size(text, room - 1) + self.glyphs.cut, style))
                break
            fitted.append(Span(text, style))
            room -= cell_len(text)
        return fitted

    def spread(self, left: Line, right: Line, width: int) -> Line:
        """One part at each end. The left one gives way."""
        taken = sum(cell_len(self._shown(span.text)) for span in right)
        return [*self.fit(left, width - taken - 1), Span(" "), *right]

    def centred(self, text: str, width: int) -> Line:
        return [Span(self._shown(text).center(width))]

    def heading(self, text: str, width: int) -> Line:
        rule = self.glyphs.rule * (width - len(text) - 1)
        return [Span(text, "bold cyan"), Span(f" {rule}", "dim")]

    def _shown(self, text: str) -> str:
        text = printable(text)
        return text if text.isascii() else spelt_out(text, self._encoding)
