"""The report's words and numbers as HTML. Whatever comes from a log goes through `text`."""

import html
import math
from collections.abc import Sequence

import numpy as np

from autopilot.files.text import printable
from autopilot.flightlog.delta_v import Budget, budgets
from autopilot.flightlog.reader import Log, LoggedStep
from autopilot.flightlog.timescale import clock

_MOST_EVENTS = 400
_BUDGET_HEADS = ("Spent", "Gravity", "Drag", "Steering", "Back pressure")


def text(value: object) -> str:
    return html.escape(printable(str(value)))


def mission_name(log: Log) -> str:
    return text(log.header.mission.get("name") or "Flight")


def badge(index: int, count: int) -> str:
    """The letter and colour that tell one flight from the other."""
    return f'<span class="badge flight{index}">{"AB"[index]}</span> ' if count > 1 else ""


def outcome(log: Log, label: str) -> str:
    header, summary = log.header, log.summary
    status, reason = "unfinished", "the log ends before the flight does"
    if summary is not None:
        status, reason = summary.status, summary.reason
        if summary.ticks_lost:
            reason += f" (a slow disk lost {summary.ticks_lost:,} ticks of the log)"
    where = f"Simulated: {header.scenario}" if header.simulated else "Flown over kRPC"
    facts = "".join(f"<div><dt>{key}</dt><dd>{value}</dd></div>" for key, value in _facts(log))
    versions = header.software | {"krpc_mod": summary.krpc_mod if summary else None}
    software = ", ".join(f"{k.replace('_', ' ')} {v}" for k, v in versions.items() if v)
    started = header.started[:19].replace("T", " ")
    return (
        f'<div class="card"><h1>{label}{mission_name(log)}</h1>'
        f'<p>{_status(status)} <span class="tag">{text(where)}</span> {text(reason)}</p>'
        f'<dl>{facts}</dl><p class="note">{text(started)} · {text(software)}</p></div>'
    )


def steps(logs: Sequence[Log]) -> str:
    """The steps of each flight, with their times and their delta-v."""
    rows = []
    for index, log in enumerate(logs):
        label, by_step, times = badge(index, len(logs)), budgets(log), log.ticks["time_s"]
        spans = {
            number: (times[ticks.start], times[min(ticks.stop, len(times) - 1)])
            for number, ticks in log.stretches("step")
        }
        listed = _steps(log, max(spans, default=0))
        for number in sorted({*listed, *spans}):
            step = listed.get(number, LoggedStep(description="abort step", status="unfinished"))
            cells = "<td></td>" * (2 + len(_BUDGET_HEADS))
            if number in spans:
                start, end = spans[number]
                cells = _cells(clock(start), clock(end - start), *map(_number, by_step[number]))
            title = f"{label}{number}. {text(step.description)}"
            rows.append(f"<tr><th>{title}</th><th>{_status(step.status)}</th>{cells}</tr>")
        if len(by_step) > 1:
            cells = _cells("", clock(times[-1]), *map(_number, _total(by_step)))
            rows.append(f'<tr class="total"><th>{label}Total</th><th></th>{cells}</tr>')
    heads = _cells("Start", "Lasted", *_BUDGET_HEADS)
    return _table(f"<thead><tr><th>Step</th><th></th>{heads}</tr></thead>" + "".join(rows))


def timeline(log: Log, label: str) -> str:
    rows = [
        f"<tr><td>{clock(event.game_seconds)}</td><th>{text(event.text)}</th></tr>"
        for event in log.events
    ]
    if (extra := len(rows) - _MOST_EVENTS) > 0:
        gap = f"<tr><td></td><th>and {extra:,} more, in events.jsonl</th></tr>"
        rows[_MOST_EVENTS // 2 : -_MOST_EVENTS // 2] = [gap]
    return f'<div class="events">{label}{_table("".join(rows))}</div>'


def _facts(log: Log) -> list[tuple[str, str]]:
    if not len(times := log.ticks["time_s"]):
        return []
    facts = [
        ("Game time", clock(log.summary.game_seconds if log.summary else times[-1])),
        ("Delta-v spent", f"{_number(_total(budgets(log)).spent)} m/s"),
    ]
    if (peak := np.nan_to_num(log.ticks["dynamic_pressure_pa"]).max()) > 0:
        facts.append(("Peak dynamic pressure", f"{peak / 1e3:,.1f} kPa"))
    if log.summary and (hot := log.summary.hottest_part):
        margin = f"{_number(hot.margin)} K under its limit of {_number(hot.limit)} K"
        facts.append(("Hottest part", f"{text(hot.name)}, {margin}"))
    final = (log.summary.final if log.summary else None) or {}
    body = text(final.get("body") or log.bodies[int(log.ticks["body"][-1])].name)
    low, high = final.get("periapsis"), final.get("apoapsis")
    if isinstance(low, float) and isinstance(high, float) and low > 0:
        facts.append((f"Final orbit of {body}", f"{low / 1e3:,.1f} × {high / 1e3:,.1f} km"))
    elif log.ticks["grounded"][-1] == 1:
        facts.append(("Ended", f"on {body}"))
    else:
        facts.append((f"Last altitude at {body}", f"{log.ticks['altitude_m'][-1] / 1e3:,.1f} km"))
    return facts


def _steps(log: Log, reached: int) -> dict[int, LoggedStep]:
    if log.summary is not None:
        return dict(enumerate(log.summary.steps, start=1))
    # After an abort, a later step's number does not show that the earlier ones were done.
    done = "completed" if reached <= len(log.header.steps) else "unknown"
    return {
        number: LoggedStep(
            description=description,
            status=done if number < reached else "unfinished" if number == reached else "pending",
        )
        for number, description in enumerate(log.header.steps, start=1)
    }


def _total(by_step: dict[int, Budget]) -> Budget:
    return Budget(*map(sum, zip(*by_step.values(), strict=True)))


def _status(status: str) -> str:
    look = status if status in ("completed", "failed", "pending") else "stopped"
    return f'<span class="tag {look}">{text(status)}</span>'


def _number(value: float) -> str:
    return f"{round(value):,}".replace("-", "−") if math.isfinite(value) else "–"


def _cells(*cells: str) -> str:
    return "".join(f"<td>{cell}</td>" for cell in cells)


def _table(rows: str) -> str:
    return f'<div class="scroll"><table>{rows}</table></div>'
