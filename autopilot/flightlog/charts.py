"""The plots against time, and the attitude error around the nose."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes

from autopilot.flightlog import layout
from autopilot.flightlog.drawing import COLOURS, MUTED
from autopilot.flightlog.reader import Array, Log
from autopilot.flightlog.timescale import Timescale, peaks

# Degrees. Errors are drawn on a logarithmic scale above this, so that holds and slews both show.
FINE_ERROR = 0.01
_RINGS = (0.1, 1, 10, 90)
_MOST_STEP_MARKS, _MOST_POINTS = 60, 1500


class Series(NamedTuple):
    title: str
    read: Callable[[Log], Array]
    limits: tuple[float, float] | None = None
    linear_below: float | None = None
    """Makes the scale logarithmic, if the values go far above this."""


def _off_axis(log: Log) -> Array:
    return _while_steering(log, 90 - log.ticks["phi_deg"])


def _while_steering(log: Log, values: Array) -> Array:
    return np.where(log.ticks["warp_rate"] > 1, np.nan, values)  # on rails, nothing can turn


def _input(axis: str) -> Series:
    return Series(f"{axis.title()} input", lambda log: log.ticks[f"{axis}_input"], (-1.1, 1.1))


ALTITUDE = Series("Altitude, km", lambda log: log.ticks["altitude_m"] / 1e3, linear_below=10)
SPEED = Series(
    "Orbital speed, m/s",
    lambda log: np.linalg.norm(log.vectors(layout.VELOCITY, slice(None)), axis=1),
)
PRESSURE = Series("Dynamic pressure, kPa", lambda log: log.ticks["dynamic_pressure_pa"] / 1e3)
MISS = Series(
    "Predicted landing point from the place, m",
    lambda log: np.hypot(*(log.ticks[name] for name in layout.MISS)),
    linear_below=1,
)
NOSE_ERROR = Series("Nose off its aim (90° − φ), degrees", _off_axis, linear_below=FINE_ERROR)
ROLL_ERROR = Series(
    "Roll error, degrees",
    lambda log: _while_steering(log, np.abs(log.ticks["roll_error_deg"])),
    linear_below=FINE_ERROR,
)
THROTTLE = Series("Throttle, %", lambda log: log.ticks["throttle"] * 100, (-5, 105))
CONTROLS = (THROTTLE, *map(_input, layout.AXES))


def against_time(logs: Sequence[Log], scale: Timescale, series: Sequence[Series]) -> Figure:
    height = 1.1 + 1.35 * len(series)
    figure = Figure(figsize=(10, height))
    # Fixed margins, so that the same moment lies at the same place in every figure.
    figure.subplots_adjust(0.065, 0.5 / height, 0.975, 1 - 0.55 / height, hspace=0.35)
    rows = figure.subplots(len(series), sharex=True, squeeze=False)[:, 0]
    for axes, one in zip(rows, series, strict=True):
        draw_series(axes, logs, scale, one)
    _number_steps(rows[0], logs, scale)
    squeezed = "; time warp is squeezed into the grey bands" if scale.warps else ""
    rows[-1].set_xlabel(f"Game time since the start{squeezed}")
    return figure


def draw_series(axes: Axes, logs: Sequence[Log], scale: Timescale, series: Series) -> None:
    greatest = 0.0
    for log, colour in zip(logs, COLOURS, strict=False):
        places, values = scale.place(log.ticks["time_s"]), series.read(log)
        rows = peaks(places, values)
        axes.plot(places[rows], values[rows], color=colour, alpha=0.9)
        greatest = max(greatest, np.nan_to_num(values).max(initial=0))
        for _, step in log.stretches("step")[1:_MOST_STEP_MARKS]:
            axes.axvline(places[step.start], color=colour, linewidth=0.6, linestyle=":")
    for start, end in scale.warps:
        axes.axvspan(start, end, color="#eceff3", linewidth=0, zorder=0)
    if series.linear_below and greatest > 50 * series.linear_below:
        axes.set_yscale("symlog", linthresh=series.linear_below)
        axes.yaxis.set_major_formatter("{x:,g}")
        axes.set_ylim(0, greatest * 2)
    elif series.limits:
        axes.set_ylim(*series.limits)
    labels = scale.labels()
    axes.set_xticks(list(labels), list(labels.values()))
    axes.set_xlim(0, scale.width)
    axes.set_title(series.title)
    axes.grid(False, axis="x")


def around_the_nose(logs: Sequence[Log]) -> Figure:
    figure = Figure(figsize=(4.8, 4.2), layout="constrained")
    draw_polar(figure.add_subplot(projection="polar"), logs)
    return figure


def around_the_place(logs: Sequence[Log]) -> Figure:
    """From above, on a logarithmic scale: a landing closes from kilometres to centimetres."""
    figure = Figure(figsize=(4.8, 4.2), layout="constrained")
    axes = figure.add_subplot(projection="polar")
    assert isinstance(axes, PolarAxes)
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    furthest = 10.0
    for log, colour in zip(logs, COLOURS, strict=False):
        distance, (north, east) = MISS.read(log), (log.ticks[name] for name in layout.MISS)
        known = np.flatnonzero(np.isfinite(distance))
        rows = np.append(known[:: len(known) // _MOST_POINTS + 1], known[-1:])
        bearings, radii = np.arctan2(east[rows], north[rows]), np.log1p(distance[rows])
        axes.plot(bearings, radii, ".", color=colour, markersize=4, alpha=0.5, mew=0)
        axes.plot(bearings[-1:], radii[-1:], "v", color=colour, markersize=8)
        furthest = max(furthest, distance[rows].max(initial=0))
    rings = [10**power for power in range(7) if 10**power <= 2 * furthest]
    axes.set_xticks(np.radians([0, 90, 180, 270]), ["north", "east", "south", "west"])
    axes.set_yticks(np.log1p(rings), [f"{ring:,} m" for ring in rings], color=MUTED)
    axes.set_ylim(0, float(np.log1p(2 * furthest)))
    axes.set_rlabel_position(135)
    return figure


def draw_polar(axes: Axes, logs: Sequence[Log]) -> None:
    """As the pilot sees it: the belly is down, and θ runs from there toward the left."""
    assert isinstance(axes, PolarAxes)
    axes.set_theta_zero_location("S")
    axes.set_theta_direction(-1)
    for log, colour in zip(logs, COLOURS, strict=False):
        error = _off_axis(log)
        rows = peaks(np.arange(len(error)), error)
        theta = np.radians(log.ticks["theta_deg"][rows])
        axes.plot(theta, _radius(error[rows]), ".", color=colour, markersize=6, alpha=0.5, mew=0)
    sides = ["belly, θ = 0°", "left\n90°", "top, 180°", "right\n−90°"]
    axes.set_xticks(np.radians([0, 90, 180, 270]), sides)
    axes.set_yticks(_radius(np.array(_RINGS)), [f"{ring:g}°" for ring in _RINGS], color=MUTED)
    axes.set_ylim(0, float(_radius(np.array(180))))
    axes.set_rlabel_position(225)


def _radius(degrees: Array) -> Array:
    return np.asarray(np.log1p(np.maximum(degrees, 0) / FINE_ERROR))


def _number_steps(axes: Axes, logs: Sequence[Log], scale: Timescale) -> None:
    """Above the plot, between it and its title, with a line for each flight."""
    several = [(log, c) for log, c in zip(logs, COLOURS, strict=False) if _has_steps(log)]
    for line, (log, colour) in enumerate(reversed(several)):
        last = -np.inf
        for number, rows in log.stretches("step"):
            place = float(scale.place(log.ticks["time_s"][rows.start]))
            if place - last > scale.width / 18 and place < 0.97 * scale.width:
                last, where = place, axes.get_xaxis_transform()
                height = 1.03 + 0.13 * line
                axes.text(place, height, f"step {number}", transform=where, color=colour, size=8)
    axes.set_title(axes.get_title("left"), pad=6 + 11 * len(several))


def _has_steps(log: Log) -> bool:
    return len(log.stretches("step")) > 1
