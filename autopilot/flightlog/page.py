"""The report: one HTML page that needs no network and no scripts."""

import base64
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from autopilot.flightlog import charts, drawing, tables, trajectory
from autopilot.flightlog.reader import Log
from autopilot.flightlog.timescale import Timescale

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_CSS = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2530; background: #fff;
  max-width: 1040px; margin: 24px auto; padding: 0 16px; overflow-wrap: anywhere }
h1 { font-size: 24px; margin: 0 } h2 { font-size: 18px; margin: 32px 0 6px }
p { margin: 8px 0 } img { width: 100%; display: block } figure { margin: 0 }
figcaption { font-weight: 600; margin-top: 8px }
.note, dt, thead { color: #5b6675; font-size: 13px }
.pair { display: grid; gap: 12px 24px;
  grid-template-columns: repeat(auto-fit, minmax(min(400px, 100%), 1fr)) }
.pair figure { max-width: 520px } .middle { align-items: center }
.card { background: #f4f6f9; border-radius: 10px; padding: 16px 20px 8px }
dl { display: flex; flex-wrap: wrap; gap: 8px 36px; margin: 12px 0 }
dd { margin: 0; font-size: 19px; font-weight: 600 }
.tag, .badge { border-radius: 5px; padding: 2px 8px; font-size: 13px; font-weight: 600;
  background: #dfe4ea } .badge { color: #fff; vertical-align: middle }
.completed { background: #d5f0dc; color: #14602b } .failed { background: #fbdcda; color: #9d1c14 }
.stopped { background: #fdeec4; color: #6f4e00 }
.scroll { overflow-x: auto } table { border-collapse: collapse; width: 100% }
th, td { padding: 4px 8px; border-bottom: 1px solid #e3e7ec; vertical-align: top }
th { text-align: left; font-weight: 400; overflow-wrap: break-word }
td { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.total > * { font-weight: 600 } .events { font-size: 14px }
.events td { width: 1%; color: #5b6675 }
""" + "".join(f".flight{i} {{ background: {colour} }}" for i, colour in enumerate(drawing.COLOURS))

_DELTA_V = (
    "In m/s. <b>Spent</b> is what the fuel burnt would give in vacuum. Of that, <b>gravity</b> "
    "went on climbing or on stopping a fall, <b>steering</b> on thrust across the path, and "
    "<b>back pressure</b> on running engines in air. <b>Drag</b> is the speed that the air took, "
    "with the engines on or off."
)
_TRAJECTORY = (
    "Thick lines are burns, light blue is air, and a triangle marks the ground. Around a body, "
    "the path runs from the open dot to the full one, and the final orbit is dashed."
)
_LANDING = (
    "Each dot is where the vessel would have landed, had it been steered no more from that moment. "
    "The place that was asked for is at the centre, and the triangle marks the last one. Under "
    "parachutes, the dot is the ground right below."
)
_POLAR = (
    "Each dot is where the aim lay at one moment, as the pilot would see it, with the nose at the "
    "centre. θ is the clock angle from the belly. The rings give the angle off the nose, 90° − φ, "
    "on a logarithmic scale: a steady hold is a cloud near the centre, and a turn is a line "
    "running in toward it."
)


def render(logs: Sequence[Log]) -> str:
    """The page for one flight, or for two overlaid."""
    title = " and ".join(dict.fromkeys(map(tables.mission_name, logs)))
    with drawing.style(), np.errstate(all="ignore"):
        return document(f"{title}: flight report", "\n".join(_sections(logs)))


def document(title: str, body: str) -> str:
    """Both are HTML."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_CSS}</style></head>\n"
        f"<body>\n{body}\n</body></html>\n"
    )


def _sections(logs: Sequence[Log]) -> Iterator[str]:
    labelled = [(log, tables.badge(index, len(logs))) for index, log in enumerate(logs)]
    yield _pair(*(tables.outcome(log, label) for log, label in labelled))
    yield f"<h2>Delta-v by step</h2>{tables.steps(logs)}{_note(_DELTA_V)}"
    if any(len(log.ticks["time_s"]) for log in logs):
        yield from _plots(logs)
    else:
        yield "<p>No tick was recorded, so there is nothing to plot.</p>"
    yield "<h2>Timeline</h2>" + _pair(*(tables.timeline(log, label) for log, label in labelled))


def _plots(logs: Sequence[Log]) -> Iterator[str]:
    scale = Timescale(logs)

    def against_time(*series: charts.Series) -> str:
        description = "; ".join(one.title for one in series)
        return image(charts.against_time(logs, scale, series), description)

    yield f"<h2>Trajectory</h2>{_note(_TRAJECTORY)}"
    yield _pair(*(_captioned(view, caption) for caption, view in trajectory.views(logs)))
    yield against_time(charts.ALTITUDE, charts.SPEED)

    if any(np.isfinite(charts.MISS.read(log)).any() for log in logs):
        closing = image(charts.around_the_place(logs), "The predicted landing point, from above")
        yield "<h2>Landing point</h2>"
        yield f'<div class="pair middle"><figure>{closing}</figure><p>{_LANDING}</p></div>'
        yield against_time(charts.MISS)

    yield "<h2>Dynamic pressure</h2>"
    pressures = np.concatenate([log.ticks["dynamic_pressure_pa"] for log in logs])
    if (pressures > 0).any():
        yield against_time(charts.PRESSURE)
    elif np.isnan(pressures).all():
        yield _note("Not recorded: no step of the mission reads the air.")
    else:
        yield _note("None: the flight met no air.")

    polar = image(charts.around_the_nose(logs), "The aim in the roll-axis polar frame")
    yield "<h2>Attitude error</h2>"
    yield f'<div class="pair middle"><figure>{polar}</figure><p>{_POLAR}</p></div>'
    holds_roll = any(np.nan_to_num(log.ticks["roll_error_deg"]).any() for log in logs)
    yield against_time(charts.NOSE_ERROR, *[charts.ROLL_ERROR] * holds_roll)
    yield "<h2>Controls</h2>" + against_time(*charts.CONTROLS)


def image(figure: Figure, description: str) -> str:
    data = base64.b64encode(drawing.svg(figure)).decode()
    return f'<img alt="{tables.text(description)}" src="data:image/svg+xml;base64,{data}">'


def _captioned(figure: Figure, caption: str) -> str:
    words = f"<figcaption>{tables.text(caption)}</figcaption>"
    return f"<figure>{words}{image(figure, caption)}</figure>"


def _pair(*blocks: str) -> str:
    return f'<div class="pair">{"".join(blocks)}</div>'


def _note(words: str) -> str:
    return f'<p class="note">{words}</p>'
