"""The live display's instruments: the figures, the target around the nose, and the controls."""

import math

from autopilot.cli.display.canvas import Glyphs, Line, Span
from autopilot.control.pointing import Pointing
from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.landing.sites import distance_text
from autopilot.state import Command, Telemetry
from autopilot.state.setpoint import Sighting
from autopilot.vectors import norm

UNKNOWN = "-"
FIGURES = ("Altitude", "Apoapsis", "Periapsis", "Delta-v", "Speed", "Surface", "Vertical", "Warp")
WIDTH = 28
# Of the polar view, in rows. A cell is about twice as tall as it is wide.
_RADIUS = 5
# The polar view's scale is logarithmic from here out, so that a hold shows as well as a turn.
_FINEST = math.radians(0.1)
_HALF_BAR = 6


def figures(now: Telemetry | None) -> dict[str, str]:
    if now is None:
        return dict.fromkeys(FIGURES, UNKNOWN)
    orbit, radius = now.orbit, now.body.radius
    apoapsis = "escaping" if math.isinf(orbit.apoapsis) else _length(orbit.apoapsis - radius)
    values = (
        _length(now.altitude),
        UNKNOWN if now.grounded else apoapsis,
        UNKNOWN if now.grounded else _length(orbit.periapsis - radius),
        f"{delta_v_left(now):,.0f} m/s" if now.craft.parts else UNKNOWN,
        _speed(norm(now.velocity)),
        _speed(norm(now.surface_velocity)),
        _speed(now.vertical_speed),
        f"{now.warp_rate:,.0f}x",
    )
    return dict(zip(FIGURES, values, strict=True))


def miss(north: float, east: float) -> str:
    points = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
    point = points[round(math.atan2(east, north) / math.tau * len(points)) % len(points)]
    return f"{distance_text(math.hypot(north, east))} {point} of the place"


def approach(port: Sighting) -> str:
    way = "closing" if round(port.closing, 2) >= 0 else "opening"
    return f"{port.range:.{2 if port.range < 10 else 1}f} m, {way} {abs(port.closing):.2f} m/s"


def clock(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"


def polar_view(pointing: Pointing | None, glyphs: Glyphs) -> list[Line]:
    """As the pilot sees it: the nose in the middle, the belly down, and the rim square to it."""
    cells: dict[tuple[int, int], Span] = {}
    for row in range(-_RADIUS, _RADIUS + 1):
        reach = max(round(2 * math.sqrt(_RADIUS**2 - row**2)), 3)
        cells[row, -reach] = cells[row, reach] = Span(glyphs.dot, "dim")
    for degrees, side in ((1, 1), (10, -1), (90, 1)):
        for quarter in range(4):
            cells[_cell(quarter * math.pi / 2, math.radians(degrees))] = Span(glyphs.dot, "dim")
        row, column = _cell(-side * math.pi / 2, math.radians(degrees))
        label = f"{degrees}{glyphs.degree}"
        cells |= {(row, column + at): Span(char, "dim") for at, char in enumerate(label)}
    cells[0, 0] = Span("+", "bold yellow")
    if pointing is not None:
        mark = Span("X", "bold red") if pointing.phi < 0 else Span(glyphs.target, "bold green")
        cells[_cell(pointing.theta, min(pointing.off_axis, math.pi / 2))] = mark
    columns = range(-(WIDTH // 2), WIDTH // 2)
    return [
        [cells.get((row, column), Span(" ")) for column in columns]
        for row in range(-_RADIUS, _RADIUS + 1)
    ]


def bearing(pointing: Pointing | None, glyphs: Glyphs) -> str:
    if pointing is None:
        return "no target"
    off = math.degrees(pointing.off_axis)
    size = f"{off:.0f}° astern" if pointing.phi < 0 else f"{off:.{2 if off < 10 else 1}f}° off"
    return f"{size}, θ {round(math.degrees(pointing.theta)) % 360}{glyphs.degree}"


def control_bars(command: Command, glyphs: Glyphs) -> list[Line]:
    lines = []
    for name, value in (("Pitch", command.pitch), ("Yaw", command.yaw), ("Roll", command.roll)):
        filled = round(value * _HALF_BAR)
        left, right = _bar(-filled, _HALF_BAR, glyphs), _bar(filled, _HALF_BAR, glyphs)
        bar = [*reversed(left), Span(glyphs.zero, "dim"), *right]
        lines.append([Span(f"{name:<9}", "dim"), *bar, Span(f"{_stick(value):>6}")])
    length = 2 * _HALF_BAR + 1
    bar = _bar(round((command.throttle or 0.0) * length), length, glyphs)
    return [*lines, [Span("Throttle ", "dim"), *bar, Span(f"{_throttle(command):>6}")]]


def controls_in_words(command: Command) -> str:
    pitch, yaw, roll = map(_stick, (command.pitch, command.yaw, command.roll))
    return f"Throttle {_throttle(command)}  pitch {pitch} yaw {yaw} roll {roll}"


def _cell(theta: float, off_axis: float) -> tuple[int, int]:
    """Rows down and columns right of the nose."""
    reach = _RADIUS * math.log1p(off_axis / _FINEST) / math.log1p(math.pi / 2 / _FINEST)
    return round(reach * math.cos(theta)), round(-2 * reach * math.sin(theta))


def _bar(filled: int, length: int, glyphs: Glyphs) -> Line:
    filled = max(filled, 0)
    return [Span(glyphs.bar * filled, "yellow"), Span(glyphs.dot * (length - filled), "dim")]


def _stick(value: float) -> str:
    percent = round(100 * value)
    return f"{percent:+}%" if percent else "0%"


def _throttle(command: Command) -> str:
    return UNKNOWN if command.throttle is None else f"{command.throttle:.0%}"


def _length(metres: float) -> str:
    if abs(metres) < 1e4:
        return f"{round(metres):,} m"
    return f"{metres / 1000:,.{1 if abs(metres) < 1e7 else 0}f} km"


def _speed(speed: float) -> str:
    return f"{round(speed, 1) + 0.0:,.1f} m/s"  # no negative zero
