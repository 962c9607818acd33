import json
import shutil
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from autopilot.cli.commands.report import report
from autopilot.files.errors import FileError
from autopilot.flightlog.page import render
from autopilot.flightlog.reader import read_log
from autopilot.flightlog.timescale import BUCKETS, Timescale, peaks
from tests.support import run_autopilot

VERSION_1 = Path(__file__).with_name("version_1")
NAME = '"><script>=1+1 $x^$ 月'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.words = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.words.append(data)


def test_two_flights_share_a_page_on_which_names_stay_text(tmp_path, capsys):
    odd = Path(shutil.copytree(VERSION_1, tmp_path / "flights" / "odd"))
    for path in odd.glob("*.json*"):
        text = path.read_text()
        for word in ("Short burn", "Kerbin", "Orbiter", "completed", "throttle 100"):
            text = text.replace(word, json.dumps(NAME)[1:-1])
        path.write_text(text)
    report(VERSION_1, odd.parent, tmp_path / "page.html")
    page = Page((tmp_path / "page.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert {"Short burn", NAME, f"Around {NAME}"} <= {word.strip() for word in page.words}
    assert "Simulated: Orbiter" in page.words
    assert {link[:19] for link in page.links} == {"data:image/svg+xml;"}
    assert "is odd" in capsys.readouterr().out


def test_a_flight_killed_before_its_first_tick_still_has_a_page():
    log = read_log(VERSION_1)
    log = replace(log, summary=None, ticks={name: column[:0] for name, column in log.ticks.items()})
    assert "unfinished" in Page(render([log])).words


def test_an_existing_page_is_kept(tmp_path):
    (tmp_path / "page.html").write_text("mine")
    run = run_autopilot("report", VERSION_1, "-o", tmp_path / "page.html")
    assert (run.returncode, (tmp_path / "page.html").read_text()) == (2, "mine")
    assert "already exists" in run.stderr


def test_a_folder_without_flights_makes_no_page(tmp_path):
    with pytest.raises(FileError, match="not a flight log"):
        report(tmp_path, None, tmp_path / "page.html")
    assert not any(tmp_path.iterdir())


def test_thinning_keeps_one_tick_peaks_and_gaps():
    values = np.sin(np.arange(750_000) / 1e4)
    values[[123_457, 400_001, 600_003]] = 9, -9, np.nan
    rows = peaks(np.arange(len(values)), values)
    assert {0, 123_457, 400_001, 600_003, 749_999} <= set(rows)
    assert len(rows) <= 3 * BUCKETS


def test_warp_is_squeezed_except_where_the_other_flight_was_flying():
    def flight(times, rates):
        ticks = {"time_s": np.array(times), "warp_rate": np.array(rates)}
        return replace(read_log(VERSION_1), ticks=ticks)

    warped = flight([0, 100, 5e4, 1e5, 1e5 + 100], [1, 1, 1000, 1, 1])
    scale = Timescale([warped])
    assert scale.place(100) > 0.45 * scale.width
    assert Timescale([warped, flight([0, 300], [1, 1])]).place(300) == 300


def test_the_landing_point_is_drawn_only_for_a_flight_that_has_one():
    log = read_log(VERSION_1)
    closing = np.geomspace(5000, 0.5, len(log.ticks["time_s"]))
    aimed = replace(log, ticks=log.ticks | {"miss_north_m": closing, "miss_east_m": -closing})
    assert ["Landing point" in Page(render([each])).words for each in (log, aimed)] == [False, True]
