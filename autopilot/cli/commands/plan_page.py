"""A mission's budget as a page, with a porkchop plot for each transfer that had a window."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from autopilot.files.calendar import DAY, date
from autopilot.flightlog import drawing, page
from autopilot.flightlog.tables import text
from autopilot.guidance.transfer.porkchop import Window

# The plot spans this share of the time between windows, and costs up to this many times the least.
SPAN, COST_RATIO, POINTS = 0.6, 3.0, 150
_CAPTION = (
    "The colour is the delta-v to leave and then to circle the destination, for each date and "
    "length of the flight. White costs over three times the least. The ring is the chosen transfer."
)


def render(
    title: str, rows: Sequence[Sequence[str]], notes: Sequence[str], windows: Sequence[Window]
) -> str:
    """The first row is the heading, and the last the total."""
    with drawing.style():
        return page.document(text(title), "\n".join(_sections(title, rows, notes, windows)))


def _sections(
    title: str, rows: Sequence[Sequence[str]], notes: Sequence[str], windows: Sequence[Window]
) -> Iterator[str]:
    head, *lines, total = (
        f"<th>{text(name)}</th>" + "".join(f"<td>{text(cell)}</td>" for cell in cells)
        for name, *cells in rows
    )
    body = "".join(f"<tr>{line}</tr>" for line in lines) + f'<tr class="total">{total}</tr>'
    yield f'<h1>{text(title)}</h1><div class="scroll"><table><thead><tr>{head}</tr></thead>'
    yield f"{body}</table></div>"
    yield from (f"<p>{text(note)}</p>" for note in notes)
    for window in windows:
        name = window.porkchop.route.destination.name
        yield f"<h2>To {text(name)}</h2>"
        yield (
            f"<p>It leaves on {date(window.leave)} and arrives on {date(window.arrive)}, "
            f"for {window.delta_v:,.0f} m/s with a capture.</p>"
        )
        yield page.image(_porkchop(window), f"The porkchop plot to {name}")
    if windows:
        yield f'<p class="note">{_CAPTION}</p>'


def _porkchop(window: Window) -> Figure:
    porkchop = window.porkchop
    first = max(window.leave - SPAN * porkchop.synodic_period / 2, 0.0)
    leaves = np.linspace(first, first + SPAN * porkchop.synodic_period, POINTS)
    flights = np.linspace(*porkchop.flight_times, POINTS)
    costs = porkchop.cost(leaves[None, :], leaves[None, :] + flights[:, None])
    least = float(costs.min())
    figure = Figure((10, 5.5), layout="constrained")
    axes = figure.subplots()
    filled = axes.contourf(
        leaves / DAY,
        flights / DAY,
        np.minimum(costs, 2 * COST_RATIO * least),
        levels := np.geomspace(least, COST_RATIO * least, 21),
        norm=LogNorm(),
        cmap="viridis_r",
    )
    figure.colorbar(filled, label="m/s", format="%.0f", ticks=levels[::4].tolist()).minorticks_off()
    chosen = window.leave / DAY, (window.arrive - window.leave) / DAY
    axes.plot(*chosen, "o", markersize=11, fillstyle="none", markeredgewidth=2, color="#c62828")
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda days, _: _tick(days * DAY, leaves[-1] - first))
    )
    axes.set(xlabel="Departure", ylabel="Days of flight")
    return figure


def _tick(time: float, span: float) -> str:
    day, _, hour = date(time).rpartition(", ")
    return day if span > 10 * DAY else f"{day}\n{hour}"
