"""What the player is told of the heat, and how a flight avoids it."""

import json

import pytest
from typer.testing import CliRunner

import autopilot
from autopilot.cli.app import app
from mission_suite.flying import fly_steps, scenario_keys
from tests.players_craft import said

FAST = {"flight": {"altitude": 25e3, "horizontal_speed": 1700}}
CORE = ["Mk1 pod", {"part": "FL-T800", "count": 3, "id": "core"}, {"part": "Swivel", "stage": 0}]
STEPS = [{"point": "surface_prograde"}, "stage", {"wait": 12}]


def test_the_summary_and_the_report_give_the_hottest_parts_margin(tmp_path):
    tip = {"kind": "structure", "name": "<b>Tip", "mass": 50, "max_temperature": 1900}
    scenario = tmp_path / "fast.yaml"
    scenario.write_text(json.dumps({"vessel": {"parts": [tip | {"pointed": True}, *CORE]}, **FAST}))
    result = autopilot.fly(STEPS, sim=True, scenario=scenario, log=tmp_path)
    hot = json.loads((result.log / "summary.json").read_text())["hottest_part"]
    assert (hot["name"], hot["limit"], hot["margin"]) == ("<b>Tip", 1900, 1900 - hot["temperature"])
    page = tmp_path / "report.html"
    assert CliRunner().invoke(app, ["report", str(result.log), "-o", str(page)]).exit_code == 0
    assert f"&lt;b&gt;Tip, {hot['margin']:,} K under its limit" in page.read_text(encoding="utf-8")


def test_the_hottest_part_is_the_simulators():
    def sample(world):
        return max(p.temperatures.skin / p.keys.skin_limit for p in world.vessel.craft.parts)

    flight = fly_steps({"vessel": {"parts": CORE}, **FAST}, STEPS, sample, served=True)
    (told,) = said(flight, "overheating: Mk1 pod")
    assert float(told.split("at ")[-1].split()[0]) == pytest.approx(
        2200 * max(flight.samples), abs=30
    )


def test_parts_that_burn_off_are_told_of_and_the_flight_goes_on():
    fins = {"part": "Basic fin", "beside": "core", "symmetry": 4, "height": 0}
    scenario = {"vessel": {"parts": [*CORE, fins]}, "stages_fired": 1, **FAST}
    flight = fly_steps(scenario, [STEPS[0], {"wait": 15}, "stage"], served=True, on_failure="stop")
    assert said(flight, "without staging")
    assert "no stage left" in flight.reason


def test_drogues_are_fired_early_and_save_a_capsule_that_is_too_heavy_without_them():
    mains = {"part": "Mk2-R", "stage": 0, "beside": "pod", "symmetry": 3}
    parts = [{"part": "Mk25", "stage": 1}, {"part": "Mk1 pod", "mass": 4000, "id": "pod"}, mains]
    start = {"altitude": 9000, "vertical_speed": -520}
    keys = {"flight": start, "attitude": {"pitch": 90}, "terrain": {"flat": 0}}
    flight = fly_steps({"vessel": {"parts": parts}, **keys}, ["reenter"])
    assert (flight.status, flight.intact) == ("completed", True)
    drogue, main = (int(note.split()[4]) for note in said(flight, "opening the"))
    assert drogue > 400 > 350 > main


@pytest.mark.long
def test_a_flatter_ascent_spares_a_frail_part():
    flight = fly_steps(scenario_keys("boosters"), [{"launch": "80km"}])
    assert flight.status == "completed"
    assert [text for _, text in flight.events if "overheated" in text] == []
