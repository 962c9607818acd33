"""The game's files, through the command line and Python."""

import json
import shutil

import numpy as np
import pytest

import autopilot
from autopilot.capture.from_install import add_filed_figures
from autopilot.sim.craft.craft import Craft
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.scenario.importer.game_part import GamePart
from autopilot.sim.scenario.importer.listing import list_parts
from autopilot.sim.scenario.importer.notes import Notes
from tests.sim.rockets import loads
from tests.small_game import Part, craft, rocket, save, vessel, write
from tests.support import fly_direct, port_flags, run_autopilot


@pytest.fixture
def outside(tmp_path):
    return write(tmp_path / "My Rocket.craft", craft(rocket()))


def test_hold_flies_a_save_and_leaves_the_games_folder_alone(game):
    path = write(game / "saves/mine/quicksave.sfs", save(vessel(rocket())))
    before = sorted(game.rglob("*"))
    hold = "hold", "prograde", "--for", "1s", "--sim", "--scenario", path
    flown = run_autopilot(*hold, "--json", cwd=game)
    assert json.loads(flown.stdout)["final"]["body"] == "Mun"
    assert "Read Test One: 6 parts, 12.25 t" in flown.stderr
    for command in ((*hold, "--log", "logs"), ("capture", "my.yaml", "--from", path)):
        refused = run_autopilot(*command, cwd=game)
        assert refused.returncode == 2
        assert "in the game's folder" in refused.stderr
    assert sorted(game.rglob("*")) == before


def test_a_mission_names_a_craft_and_its_runs_repeat_with_the_same_game(game, outside):
    text = f"scenario: {outside.name}\nsteps:\n  - wait: {{until: altitude > 1km, timeout: 1s}}\n"
    mission = write(outside.with_name("m.yaml"), text)
    assert run_autopilot("check", mission, "--ksp", game).returncode == 0
    runs = run_autopilot("fly", mission, "--sim", "--runs", 1, "--ksp", game)
    assert runs.returncode == 1
    assert f"--ksp {game} --seed 1" in runs.stdout.replace('"', "")


def test_bad_input_exits_with_2(game, outside):
    write(outside, craft(rocket())[:-30])
    serve = ["sim", "--rpc-port", 0, "--stream-port", 0]
    for command in (serve, ["check"], ["fly", "--sim"], ["fly", "orbit", "--sim", "--scenario"]):
        refused = run_autopilot(*command, outside, "--ksp", game)
        assert refused.returncode == 2
        assert refused.stderr.startswith(f"{outside}:")
        assert refused.stderr.count("\n") == 1


def test_a_captured_craft_of_many_parts_needs_no_game(game, outside):
    parts = rocket()
    parts += [Part("fin", n / 99, on=parts[1], joint=None, x=1, rot="1,2,3,4") for n in range(450)]
    direct = load_scenario(write(outside, craft(parts, ship='a: "b" #')), game)
    copy = outside.with_name("my.yaml")
    assert run_autopilot("capture", copy, "--from", outside, "--ksp", game).returncode == 0
    shutil.rmtree(game)
    assert load_scenario(copy) == direct
    assert "# - Engines are taken" in copy.read_text(encoding="utf-8")


def test_python_takes_a_craft(game, outside):
    said = []
    result = autopilot.fly(
        [{"wait": "1s"}], sim=True, scenario=outside, ksp=game, on_event=said.append
    )
    assert result.final["mass"] == pytest.approx(12_250)
    assert said[0].startswith("Read Test One")
    with pytest.raises(autopilot.FileError, match="give --ksp or set KSP_DIR"):
        autopilot.fly("orbit", sim=True, scenario=outside)


def test_a_live_capture_takes_what_it_can_from_the_files(game, tmp_path):
    chutes = [{"kind": "parachute", "name": n, "mass": 200, "stage": 0} for n in ("drogue", "odd")]
    live = Scenario.model_validate({"vessel": {"parts": ["Mk1 pod", *chutes]}})
    with simulator_thread(live) as server:
        done = run_autopilot("capture", tmp_path / "my.yaml", "--ksp", game, *port_flags(server))
    pod, known, unknown = load_scenario(tmp_path / "my.yaml").vessel.parts
    assert (known.canopy_sides, known.canopy_max_temperature) == ((3, 0.4, 8, 1.5), 1500)
    assert (pod.part, unknown.canopy_area) == ("Mk1 pod", 16)
    assert "as small as a drogue: odd" in done.stdout


def test_a_live_capture_of_a_craft_meets_the_air_as_the_craft_does(game, outside, tmp_path):
    filed = load_scenario(outside, game)
    with simulator_thread(filed) as server:
        run_autopilot("capture", tmp_path / "my.yaml", "--ksp", game, *port_flags(server))
    copy = load_scenario(tmp_path / "my.yaml")
    first, second = (np.concatenate(loads(Craft.build(s.vessel), 2, 8)) for s in (filed, copy))
    assert second == pytest.approx(first, rel=0.02, abs=0.01)


def test_a_live_part_keeps_its_mass_where_the_game_has_it(game):
    pod = GamePart("test.pod", "Pod", 800, roles={"command"}, rotation=(0, 0, 0, 1))
    fin = GamePart("fin", "Fin", 20, (1, -2, 0), parent=pod, rotation=(0, 0.6, 0, 0.8))
    add_filed_figures([pod, fin], game, Notes())
    (first, second), _ = list_parts([pod, fin], 0, 820, True, Notes())
    assert (first["mass_offset"], second["position"]) == ([0, -0.1, 0], [1, -2.1, 0])
    assert (second["lift_coefficient"], second["rotation"]) == (0.4, [0, 0.6, 0, 0.8])


@pytest.mark.long
def test_a_craft_reaches_orbit(game, outside):
    outcome, _, world = fly_direct(load_scenario(outside, game), {"launch": "80km"})
    assert outcome.status == "completed"
    assert world.vessel.altitude == pytest.approx(80e3, abs=2000)
