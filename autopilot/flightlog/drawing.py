"""The look that the report's plots share. No text from a log is ever drawn in one."""

import io
from contextlib import AbstractContextManager

import matplotlib.style
from matplotlib.figure import Figure

# By flight. Blue and orange stay apart for colour-blind readers.
COLOURS = ("#1565c0", "#e8710a")
MUTED, GRID = "#5b6675", "#e3e7ec"
_STYLE = {
    "font.size": 9,
    "text.color": "#1c2530",
    "axes.edgecolor": "#c3cad3",
    "axes.labelcolor": MUTED,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": GRID,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "lines.linewidth": 1.2,
    "legend.frameon": False,
    "svg.hashsalt": "autopilot",
}


def style() -> AbstractContextManager[None]:
    """Figures are made and saved inside this, whatever the user's matplotlibrc says."""
    return matplotlib.style.context(["default", _STYLE])


def svg(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return buffer.getvalue()
