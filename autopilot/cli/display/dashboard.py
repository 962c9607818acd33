"""One picture of a flight, laid out for a terminal of any size."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from autopilot.cli.display import instruments
from autopilot.cli.display.canvas import Canvas, Line, Span
from autopilot.control.pointing import Pointing
from autopilot.flight.pilot import Tick
from autopilot.state import Command

_GUTTER = 3
_FIGURE_WIDTH = 22
# Below either, the polar view and the bars give way to a line of words each.
_FULL_WIDTH = 2 * _FIGURE_WIDTH + instruments.WIDTH + 2 * _GUTTER
_FULL_HEIGHT = 21


class FlightView(NamedTuple):
    title: str
    steps: Sequence[str]
    abort_steps: Sequence[str] = ()
    starts: Mapping[int, float] = {}
    """When each step began, by index. One that took no time is left out."""
    events: Sequence[str] = ()
    game_seconds: float = 0.0
    tick: Tick | None = None


def draw(view: FlightView, canvas: Canvas, width: int, height: int) -> list[Line]:
    """At most `height` lines, each of `width` cells."""
    time = Span(f"T+{instruments.clock(view.game_seconds)}", "bold")
    lines = [canvas.spread([Span(view.title, "bold")], [time], width)]
    if width >= _FULL_WIDTH and height >= _FULL_HEIGHT:
        lines += _two_columns(view, canvas, width)
    else:
        lines += _one_column(view, canvas, width, height - 1)
    if (room := height - len(lines) - 1) > 0:
        lines += [canvas.heading("Events", width), *_events(view.events, width, room)]
    return [canvas.fit(line, width) for line in lines[:height]]


def _two_columns(view: FlightView, canvas: Canvas, width: int) -> list[Line]:
    tick, side = view.tick, instruments.WIDTH
    title, pointing, caption = _sight(tick, canvas)
    right = [
        canvas.heading(title, side),
        *instruments.polar_view(pointing, canvas.glyphs),
        canvas.centred(caption, side),
        canvas.heading("Controls", side),
        *instruments.control_bars(tick.command if tick else Command(), canvas.glyphs),
    ]
    width -= side + _GUTTER
    body = tick.telemetry.body.name if tick else "Flight"
    left = [canvas.heading(body, width), *_figures(view, canvas, width), _landing(tick)]
    left += _steps(view, canvas, width, len(right) - len(left))
    return [
        [*canvas.fit(first or [], width), Span(" " * _GUTTER), *second]
        for first, second in zip_longest(left, right)
    ]


def _one_column(view: FlightView, canvas: Canvas, width: int, height: int) -> list[Line]:
    readings = _figures(view, canvas, width)
    if tick := view.tick:
        readings.append([Span(instruments.controls_in_words(tick.command))])
        title, _, caption = _sight(tick, canvas)
        readings.append([Span(f"{title}: {caption}")])
        readings += filter(None, [_landing(tick)])
    steps_height = max(3, (height - len(readings)) * 2 // 3)
    return _steps(view, canvas, width, steps_height) + readings


def _sight(tick: Tick | None, canvas: Canvas) -> tuple[str, Pointing | None, str]:
    """What the polar view shows: its title, its mark and its caption."""
    if tick is not None and (port := tick.setpoint.port) is not None:
        return "Port", Pointing(port.theta, port.phi, 0.0), instruments.approach(port)
    pointing = tick.steering.pointing if tick else None
    return "Target", pointing, instruments.bearing(pointing, canvas.glyphs)


def _landing(tick: Tick | None) -> Line:
    if tick is None or tick.setpoint.miss is None:
        return []
    return [Span("Landing point  ", "dim"), Span(instruments.miss(*tick.setpoint.miss))]


def _figures(view: FlightView, canvas: Canvas, width: int) -> list[Line]:
    each = min(width, _FIGURE_WIDTH)
    cells = [
        canvas.spread([Span(name, "dim")], [Span(value)], each)
        for name, value in instruments.figures(view.tick.telemetry if view.tick else None).items()
    ]
    if width < 2 * each + _GUTTER:
        return cells
    gap, half = Span(" " * min(width - 2 * each, 2 * _GUTTER)), len(cells) // 2
    return [[*cells[row], gap, *cells[half + row]] for row in range(half)]


def _steps(view: FlightView, canvas: Canvas, width: int, height: int) -> list[Line]:
    """A heading, and as many steps as fit around the current one."""
    index = view.tick.step_index if view.tick else -1
    aborted = index >= len(view.steps)
    names = [*view.steps, *view.abort_steps] if aborted else view.steps
    waiting_rows = 2 if height > 5 else 1
    rows = height - 1 - waiting_rows
    first = max(0, min(index - rows // 2, len(names) - rows))
    title = f"Step {index + 1} of {len(names)}" if view.tick else "Connecting"
    lines = [canvas.heading("Aborting" if aborted else title, width)]
    for at in range(first, min(first + rows, len(names))):
        mark, style = _status(view, at, index, canvas)
        label = f" {at + 1:>{len(str(len(names)))}} {names[at]}"
        lines.append(canvas.spread([mark, Span(label, style)], _duration(view, at), width))
        if view.tick and at == index:
            lines += _waiting(view.tick.setpoint.waiting_for, width, waiting_rows)
    return lines


def _waiting(what: str, width: int, height: int) -> list[Line]:
    """Always of the same height, so that the steps below stand still."""
    rows = textwrap.wrap(f"waiting for {what}" if what else "", max(width - 4, 10))
    rows += [""] * height
    rows = [*rows[: height - 1], " ".join(rows[height - 1 :]).rstrip()]
    return [[Span(f"    {row}", "yellow")] for row in rows]


def _status(view: FlightView, at: int, current: int, canvas: Canvas) -> tuple[Span, str]:
    """A step's mark, and the style of its name."""
    planned = len(view.steps)
    if at == current:
        return Span(canvas.glyphs.running, "bold yellow"), "bold"
    if at < planned <= current:
        reached = max((index for index in view.starts if index < planned), default=-1)
        if at == reached:
            return Span(canvas.glyphs.failed, "bold red"), ""
        if at > reached:
            return Span("-", "dim"), "dim"
    return (Span(canvas.glyphs.done, "green"), "") if at < current else (Span(" "), "dim")


def _duration(view: FlightView, at: int) -> Line:
    if at not in view.starts:
        return []
    end = min((time for index, time in view.starts.items() if index > at), default=None)
    seconds = (view.game_seconds if end is None else end) - view.starts[at]
    return [Span(instruments.clock(max(seconds, 0.0)), "dim")]


def _events(events: Sequence[str], width: int, height: int) -> list[Line]:
    """The latest, wrapped: the end of a message is often what to do about it."""
    rows = [
        row
        for event in events[-height:]
        for row in textwrap.wrap(event, max(width, 20), subsequent_indent=" " * 12)
    ]
    return [[Span(row)] for row in rows[-height:]]
