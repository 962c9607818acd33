import io
import math
import re
import sys
import threading

import pytest
from rich.cells import cell_len
from rich.console import Console

from autopilot.cli.display import instruments
from autopilot.cli.display import live as display
from autopilot.cli.display.canvas import Canvas
from autopilot.cli.display.dashboard import FlightView, draw
from autopilot.cli.display.live import LiveDisplay
from autopilot.cli.display.progress import open_progress
from autopilot.control.pointing import Pointing
from autopilot.flight.direct_link import DirectLink
from autopilot.sim.scenario import load_scenario
from autopilot.state.setpoint import Sighting
from tests.support import fly_direct, orbiter

STEPS = [f"leg {letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
WARNING = "failed: " + "the link was lost; " * 9 + "the engine may still be running"
LEAVE_SCREEN, SHOW_CURSOR = "\x1b[?1049l", "\x1b[?25h"


@pytest.fixture(scope="module")
def tick():
    _, trace, _ = fly_direct(
        orbiter(), {"throttle": 0.5}, {"point": {"toward": "up", "timeout": 1}}
    )
    return trace.ticks[-1]


def picture(view, width=80, height=24, encoding="utf-8"):
    lines = draw(view, Canvas(encoding), width, height)
    return ["".join(span.text for span in line) for line in lines]


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.drawn, self.flowing = threading.Event(), threading.Event()
        self.flowing.set()

    def isatty(self):
        return True

    def write(self, text):
        assert self.flowing.wait(30), "a tick waited for the terminal"
        if "Events" in text:
            self.drawn.set()
        return super().write(text)


def live(terminal, title="Trip"):
    environment = {"TERM": "xterm"}
    console = Console(
        file=terminal, width=80, height=24, legacy_windows=False, _environ=environment
    )
    return LiveDisplay(console, title, STEPS, ())


def test_the_dashboard_shows_the_flight(tick):
    text = "\n".join(picture(FlightView("Trip", STEPS, (), {0: 0, 1: 5}, ["lift-off"], 70, tick)))
    for shown in (
        r"Trip +T\+1:10",
        r"√  1 leg a +0:05",
        r"►  2 leg b +1:05",
        "waiting for the turn",
        r"Altitude +100\.0 km",
        "Delta-v +- ",
        "Throttle ■{6}·{7} +50%",
        "lift-off",
    ):
        assert re.search(shown, text), text


def test_delta_v_is_shown_once_the_craft_is_known():
    rocket = load_scenario("two-stage")
    outcome, _, _ = fly_direct(rocket, {"wait": 0.1}, link=DirectLink(rocket, with_craft=True))
    assert re.fullmatch(r"[3-6],\d{3} m/s", instruments.figures(outcome.final)["Delta-v"])


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp1252"])
@pytest.mark.parametrize("size", [(80, 24), (200, 60), (77, 21), (60, 16), (30, 8), (3, 2), (1, 1)])
def test_it_fits_any_terminal_and_keeps_the_current_step_in_view(tick, size, encoding):
    view = FlightView("火箭" * 50, STEPS, events=[WARNING] * 50, tick=tick._replace(step_index=20))
    lines = picture(view, *size, encoding)
    assert len(lines) <= size[1]
    assert {cell_len(line.encode(encoding).decode(encoding)) for line in lines} == {size[0]}
    assert size[0] < 30 or any("21 leg u" in line for line in lines)


@pytest.mark.parametrize(
    ("theta", "off", "mark", "down", "right"),
    [
        (0, 30, "●", 1, 0),
        (90, 30, "●", 0, -1),
        (180, 0.3, "●", -1, 0),
        (-90, 0.1, "●", 0, 1),
        (45, 170, "X", 1, -1),
    ],
)
def test_the_target_lies_where_the_pilot_sees_it(theta, off, mark, down, right):
    pointing = Pointing(math.radians(theta), math.radians(90 - off), 0.0)
    rows = instruments.polar_view(pointing, Canvas("utf-8").glyphs)
    at = {span.text: (y, x) for y, row in enumerate(rows) for x, span in enumerate(row)}
    sides = [(a > b) - (a < b) for a, b in zip(at[mark], at["+"], strict=True)]
    assert sides == [down, right]


def test_an_abort_marks_the_step_it_cut_short(tick):
    view = FlightView(
        "", STEPS[:3], ["escape"], {0: 0, 1: 1, 3: 2}, tick=tick._replace(step_index=3)
    )
    marks = re.findall(r"^(.) \d ", "\n".join(picture(view)), re.MULTILINE)
    assert marks == ["√", "×", "-", "►"]


def test_names_stay_text_and_every_event_outlasts_the_display():
    shown = live(terminal := Terminal(), "[red]:rocket:\x1b[2J")
    assert terminal.drawn.wait(30)
    events = [*(f"event {number}" for number in range(300)), WARNING]
    for event in events:
        shown.say(event)
    shown.close()
    during, after = terminal.getvalue().split(LEAVE_SCREEN)
    assert "[red]:rocket:\\x1b[2J" in during
    assert during.endswith(SHOW_CURSOR)
    assert after.splitlines() == events


def test_a_blocked_terminal_holds_up_no_tick(tick):
    terminal = Terminal()
    terminal.flowing.clear()
    shown = live(terminal)
    shown.on_tick(1.0, tick)
    shown.on_event(1.0, "lift-off")
    assert shown.view().tick is tick
    terminal.flowing.set()
    shown.close()
    assert terminal.getvalue().endswith("lift-off\n")


def test_a_fault_in_drawing_leaves_plain_lines(monkeypatch):
    tried = threading.Event()
    monkeypatch.setattr(display, "draw", lambda *_: tried.set() or 1 / 0)
    shown = live(terminal := Terminal())
    assert tried.wait(30)
    shown.say(WARNING)
    shown.close()
    assert WARNING in terminal.getvalue().split(LEAVE_SCREEN)[1]


@pytest.mark.parametrize(("stream", "term"), [(io.StringIO, "xterm"), (Terminal, "dumb")])
def test_pipes_and_dumb_terminals_get_plain_lines(monkeypatch, stream, term):
    monkeypatch.setenv("TERM", term)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setattr(sys, "stderr", written := stream())
    shown = open_progress("Trip", STEPS, ())
    shown.on_event(1.5, "lift-off")
    shown.close()
    assert written.getvalue() == "Trip\n    1.50 s  lift-off\n"


@pytest.mark.parametrize("size", [(100, 30), (50, 30)])
def test_the_landing_point_is_shown_against_the_place(tick, size):
    missing = tick._replace(setpoint=tick.setpoint._replace(miss=(-900.0, 1200.0)))
    assert "1.5 km SE of the place" in "\n".join(
        picture(FlightView("", STEPS, tick=missing), *size)
    )


@pytest.mark.parametrize("size", [(100, 30), (50, 30)])
def test_while_docking_it_shows_the_port_with_its_range_and_closing_speed(tick, size):
    port = Sighting(0.0, math.pi / 2, 4.256, 0.181)
    docking = tick._replace(setpoint=tick.setpoint._replace(port=port))
    text = "\n".join(picture(FlightView("", STEPS, tick=docking), *size))
    assert "Port" in text
    assert "4.26 m, closing 0.18 m/s" in text
