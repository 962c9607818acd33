"""The game's aerodynamics, against figures worked out from its formulas by another program."""

import random

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from autopilot.sim.craft.air.cubes import surfaces_of
from autopilot.sim.craft.air.curves import Curves
from autopilot.sim.craft.craft import Craft
from autopilot.sim.craft.keys.physics import STOCK_CURVES, PhysicsKeys
from autopilot.sim.craft.keys.vessel import CraftKeys
from autopilot.sim.curves import Hermite
from autopilot.sim.scenario import load_scenario
from tests.sim.rockets import loads

UNSEEN = {"kind": "probe", "mass": 1e5, "cube_drag": False}
UPRIGHT = {"rotation": (0, 0, 0, 1)}
CURVES = {name: Hermite(*keys).at for name, keys in STOCK_CURVES.items()}


def craft_of(*parts, **keys):
    return Craft.build(CraftKeys(parts=parts, **keys))


def areas(craft, mach, degrees=0.0):
    return [np.linalg.norm(each) for each in loads(craft, mach, degrees)[:2]]


def test_the_drag_curves_have_the_games_values():
    curves = Curves(PhysicsKeys())
    found = curves.cd.at(0.55), curves.cd_power.at(0.552), curves.tip.at(0.552)
    assert found == pytest.approx((0.23086, 1.0821, 1.0488), rel=1e-4)
    assert curves.reynolds.at(163.69) == pytest.approx(0.8740, rel=1e-4)


def test_a_parachute_hides_the_top_of_its_pod():
    pod = surfaces_of(craft_of({"part": "Mk16", "stage": 0}, "Mk1 pod").parts)[0]
    assert pod.faces[2][1:] == pytest.approx((0.9365, 0.3051), rel=1e-3)


@pytest.mark.parametrize(
    ("mach", "degrees", "drag", "lift"),
    [(0.5, 0, 0.907, 0), (2, 0, 1.838, 0), (2, 10, 1.89, 0.064)],
)
def test_the_drag_and_lift_of_a_lone_tank(mach, degrees, drag, lift):
    found = areas(craft_of(UNSEEN, "FL-T200"), mach, degrees)
    assert found == pytest.approx([drag, lift], rel=0.01, abs=1e-9)


def test_the_force_on_a_fin_at_ten_degrees():
    drag, lift, _ = loads(craft_of(UNSEEN, {"part": "Basic fin"} | UPRIGHT), 0.5, 10)
    assert drag + lift == pytest.approx((0, -0.0072, -0.5061), rel=0.01, abs=1e-9)


def test_the_drag_and_lift_of_the_two_stage_rocket():
    craft = Craft.build(load_scenario("two-stage").vessel)
    assert craft.balance.mass == pytest.approx(12_060)
    drags = [areas(craft, mach)[0] for mach in (0.5, 1, 1.1, 2, 3)]
    assert drags == pytest.approx([0.678, 0.481, 0.301, 0.126, 0.098], rel=0.01)
    assert areas(craft, 2, 7.8) == pytest.approx([0.776, 0.984], rel=0.01)


def at_one_part(cube, way, mach):
    """The formulas as they stand, face by face, in the part's own axes."""
    drag, lift = 0.0, np.zeros(3)
    normals = [sign * axis for axis in np.eye(3) for sign in (1, -1)]
    for normal, area, c in zip(normals, cube[::2], cube[1::2], strict=True):
        k, surface = normal @ way, CURVES["surface"](mach)
        weight = surface + abs(k) * (CURVES["tip" if k > 0 else "tail"](mach) - surface)
        drag += area * weight * (CURVES["cd"](c) ** CURVES["cd_power"](mach) if c < 1 else c)
        lift -= normal * max(k, 0) * area * c * CURVES["body_lift"](k)
    lift *= 18 * CURVES["body_lift_mach"](mach)
    return -way * drag * 0.8 * CURVES["multiplier"](mach), lift - way * (lift @ way)


@pytest.mark.parametrize("seed", range(8))
def test_the_sums_are_those_of_each_force_at_its_own_part(seed):
    dice = random.Random(seed)

    def vector(size=3):
        return np.array([dice.uniform(-2, 2) for _ in range(size)])

    entries = [
        {"kind": "structure", "mass": 50, "parent": "core", "surface": True}
        | {key: tuple(vector()) for key in ("position", "drag_offset", "lift_offset")}
        | {"rotation": tuple(vector(4)), "cube": [dice.uniform(0.1, 1.1) for _ in range(12)]}
        for _ in range(5)
    ]
    craft = craft_of(UNSEEN | {"id": "core"}, *entries)
    way, mach = vector(), dice.uniform(0.1, 6)
    way /= np.linalg.norm(way)
    force, torque = np.zeros(3), np.zeros(3)
    for entry in entries:
        turn = Rotation.from_quat(entry["rotation"])
        middle = np.add(craft.root.centre, entry["position"]) - craft.balance.centre
        own = at_one_part(entry["cube"], turn.inv().apply(way), mach)
        for push, key in zip(turn.apply(own), ("drag_offset", "lift_offset"), strict=True):
            force += push
            torque += np.cross(middle + turn.apply(entry[key]), push)
    drag, lift, found = loads(craft, mach, way=way)
    assert [*(drag + lift), *found] == pytest.approx([*force, *torque], rel=2e-3, abs=0.01)


def test_fins_resist_a_roll_by_their_own_lift():
    ring = {"part": "Basic fin", "beside": "core", "symmetry": 4}
    craft = craft_of(UNSEEN | {"id": "core"}, ring)
    radius, speed = (1.25 + 0.5) / 2, 150
    lift = 36 * 0.12 * CURVES["wing_lift"](radius / speed) * CURVES["wing_lift_mach"](0.5)
    assert loads(craft, 0.5, rates=(0, 1, 0))[2][1] == pytest.approx(-4 * lift * radius, rel=0.01)


def test_a_fairing_shields_its_payload_until_it_goes():
    fins = {"part": "AV-R8", "beside": "pod", "symmetry": 2}
    fairing = {"part": "Fairing", "stage": 0, "under": "pod"}
    craft = craft_of({"part": "Mk1 lander can", "id": "pod"}, fins, fairing, "FL-T400")
    assert [each.is_shielded for each in surfaces_of(craft.parts)] == [True] * 3 + [False] * 2
    craft = craft_of({"part": "Mk1 lander can", "id": "pod"}, fairing, "FL-T400")
    closed = areas(craft, 2)[0]
    craft.activate([craft.parts[1]])
    assert areas(craft, 2)[0] > 4 * closed


def test_a_given_shell_and_a_bay_shield_only_what_is_inside():
    shell = {"part": "Fairing", "stage": 0, "shell": [[0.2, 0.6], [0.9, 0.6]]}
    bay = {"kind": "structure", "mass": 100, "id": "bay", "encloses": True}
    inside = {"part": "Z-100", "parent": "bay", "position": [0.2, 0, 0]}
    parts = craft_of(
        "FL-T100", "OKTO", shell, bay, inside, {"part": "Z-100", "beside": "bay"}
    ).parts
    shielded = [each.part.keys.title for each in surfaces_of(parts) if each.is_shielded]
    assert sorted(shielded) == ["FL-T100", "OKTO", "Z-100"]


def test_a_part_of_ones_own_is_much_like_the_stock_one_of_its_shape():
    own = {"kind": "tank", "mass": 250, "length": 3.8, "diameter": 2.5}
    # The game's curve is steep at a cylinder's side, where a hundredth is 8% of the drag.
    for degrees, within in ((0, 0.05), (90, 0.25)):
        stock = areas(craft_of(UNSEEN, "X200-32"), 0.5, degrees)[0]
        assert areas(craft_of(UNSEEN, own), 0.5, degrees)[0] == pytest.approx(stock, rel=within)


def test_a_mod_may_change_the_physics():
    physics = {"cube_drag": 1.6, "curves": {"multiplier": [[0, 1.5, 0]]}}
    found = areas(craft_of(UNSEEN, "FL-T200", physics=physics), 0.5)[0]
    assert found == pytest.approx(0.907 * 2 * 3, rel=0.01)
