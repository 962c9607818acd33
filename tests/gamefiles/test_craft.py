import math
import random
import re

import pytest

from autopilot.files.errors import FileError
from autopilot.vectors import rotate
from tests.small_game import FULL, Part, craft, module, node, resource, rocket, save, turned, vessel


def drops(vessel):
    return [
        (p.keys.title, p.decouple_stage) for p in sorted(vessel.craft.parts, key=lambda p: -p.top)
    ]


def last(vessel):
    return vessel.craft.parts[-1].keys


def test_a_rocket_has_its_files_figures(read):
    parts = rocket()
    parts[-1].children = (
        module("ModuleEngines", thrustPercentage=50),
        module("ModuleGimbal", gimbalLimiter=25),
    )
    vessel, notes = read(craft(parts))
    pod, tank, upper, ring, _, lower = (part.keys for part in vessel.craft.parts)
    assert "Test One: 6 parts, 12.25 t" in notes
    assert (vessel.mass, vessel.current_stage, vessel.pre_launch) == (12_250, 3, True)
    assert (pod.title, pod.kind, pod.torque, pod.max_skin_temperature) == (
        "Test Pod",
        "pod",
        8000,
        2300,
    )
    assert (tank.title, tank.propellant, tank.length, tank.diameter) == ("Réservoir", 4000, 4, 1.25)
    assert (tank.position, pod.mass_offset) == ((0, -2.6, 0), (0, -0.1, 0))
    assert (lower.thrust, lower.isp, lower.sea_level_isp, lower.stall_pressure) == (
        2e5,
        330,
        280,
        7,
    )
    assert (lower.thrust_limit, lower.gimbal, upper.gimbal, ring.impulse) == (0.5, 1, 4, 1000)
    assert (upper.cube[:2], upper.shrouded_cube[:2]) == ((0.6, 0.7), (1.25, 0.75))


@pytest.mark.parametrize(
    ("name", "joints", "stage"),
    [
        ("ring", ("top", "bottom"), 1),
        ("ring", ("bottom", "top"), -1),
        ("splitter", ("bottom", "top"), 1),
    ],
)
@pytest.mark.parametrize("root", ["pod", "tank"])
def test_which_side_a_decoupler_leaves_with(read, name, joints, stage, root):
    up, down = joints
    pod, tank = Part("test.pod", 3), Part("tank", 0)
    middle = Part(name, 2.2, istg=1, rot=turned("z", 180 * (up == "bottom")))
    if root == "pod":
        parts = [pod, middle, tank]
        middle.joint, tank.joint = (up, "bottom"), ("top", down)
    else:
        parts = [tank, middle, pod]
        middle.joint, pod.joint = (down, "top"), ("bottom", up)
    middle.parent, parts[2].parent = parts[0], middle
    assert drops(read(craft(parts))[0]) == [("Test Pod", -1), (name, stage), ("Réservoir", 1)]


def test_an_engine_plate_keeps_its_engines_and_its_fuel(read):
    pod, tank, *_ = rocket()
    plate = Part("plate", 5.4, on=tank, istg=1)
    motors = [Part("engine", 4.8, on=plate, joint=("top", f"N{x}"), x=x, istg=0) for x in (-1, 1)]
    lower = Part("tank", 2, *FULL, on=plate)
    vessel, _ = read(craft([pod, tank, plate, *motors, lower]))
    assert [stage for _, stage in drops(vessel)] == [-1, -1, -1, -1, -1, 1]
    assert [engine.reachable_mass for engine in vessel.engines] == pytest.approx([4000, 4000])


def test_a_drop_tank_feeds_through_its_line(read):
    parts = rocket()
    strap = Part("strap", 2, on=parts[4], joint=None, x=0.7, istg=1)
    side = Part("tank", 2, *FULL, on=strap, joint=None, x=1.4)
    pipe = Part("pipe", 2, node("PARTDATA", tgt=104), on=side, joint=None, x=1)
    clamp = Part("clamp", 1, on=parts[4], joint=None, x=-1, istg=2)
    vessel, _ = read(craft([*parts, strap, side, pipe, clamp]))
    assert vessel.craft.is_clamped
    assert vessel.mass == 12_250 + 30 + 4500 + 10
    assert vessel.engines[1].reachable_mass == pytest.approx(12_000)


@pytest.mark.parametrize("staged", [True, False])
def test_a_docking_port_lets_go_only_if_staged(read, staged):
    pod = Part("test.pod", 3)
    setting = module("ModuleDockingNode", stagingEnabled=staged)
    port = Part("port", 3.6, setting, on=pod, joint=("bottom", "top"), istg=0)
    vessel, _ = read(craft([pod, port, Part("tank", 6, on=port, joint=("bottom", "top"))]))
    assert drops(vessel) == [("Réservoir", 0 if staged else -1), ("port", -1), ("Test Pod", -1)]
    assert [keys.kind for keys in vessel.craft.keys.parts if keys.title == "port"] == [
        "decoupler" if staged else "port"
    ]


def test_a_fin_faces_as_it_was_placed(read):
    parts, setting = rocket(), module("ModuleControlSurface", authorityLimiter=50, ignoreRoll=True)
    fin = Part("fin", 1, setting, on=parts[-1], joint=None, x=1, rot=turned("y", 90))
    keys = last(read(craft([*parts, fin]))[0])
    assert (keys.kind, keys.lift_coefficient, keys.deflection) == ("fin", 0.4, 10)
    assert (keys.steers, keys.cube_drag, keys.surface) == (("pitch", "yaw"), False, True)
    assert rotate(keys.rotation, keys.lift_direction) == pytest.approx((1, 0, 0), abs=1e-5)


SECTIONS = [node("XSECTION", h=h, r=r) for h, r in ((0, 0.6), (2, 0.9), (3, 0.2))]
TWEAK = module("TweakScale", currentScale=2.5, defaultScale=1.25)


@pytest.mark.parametrize(
    ("part", "expected", "said"),
    [
        (
            Part("shell", 0, module("ModuleProceduralFairing", *SECTIONS), modMass=0.04, istg=0),
            {"shell": ((0.2, 0.6), (2.2, 0.9), (3.2, 0.2)), "shell_mass": 40, "mass": 100},
            "",
        ),
        (
            Part("shell", 0, module("ModuleProceduralFairing", *SECTIONS)),
            {"kind": "fairing"},
            "stays on",
        ),
        (
            Part("drogue", 0, module("ModuleParachute", automateSafeDeploy=2), istg=0),
            {"canopy_sides": (3, 0.4, 8, 1.5), "open_height": 2500, "open_when_safe": False},
            "",
        ),
        (Part("bay", 0), {"encloses": True, "length": 1}, ""),
        (
            Part("bay", 0, module("ModuleAnimateGeneric", animTime=1)),
            {"encloses": False, "length": 3},
            "",
        ),
        (Part("leg", 0), {"kind": "leg", "length": 3}, "legs"),
        (Part("oldTank", 0), {"mass": 250, "length": 2, "diameter": 1.25}, "no drag cube"),
        (Part("tank", 0, TWEAK, modMass=3.5), {"mass": 4000, "length": 8}, "TweakScale"),
        (Part("tank", 0, resource("Oxidizer", 20, flowState=False)), {"mass": 600}, "locked"),
        (Part("tank", 0, resPri=2), {"mass": 500}, "priority"),
        (Part("tank", 0, resource("Snacks", 5)), {"mass": 500}, "no resource Snacks"),
        (Part("ion", 0, resource("XenonGas", 700), istg=0), {"propellant": 70}, "XenonGas"),
        (Part("hybrid", 0, istg=0), {"thrust": 150_000}, "one mode"),
        (Part("jet", 0, istg=0), {"kind": "structure"}, "air-breathing"),
    ],
)
def test_parts_of_every_sort(read, part, expected, said):
    parts = rocket()
    part.parent = parts[-1]
    vessel, notes = read(craft([*parts, part]))
    assert {key: getattr(last(vessel), key) for key in expected} == expected
    assert said in notes


def test_a_turned_pod_stands_as_it_was_built(read):
    def side_part(degrees):
        parts = rocket()
        parts[0].rotation = turned("y", degrees)
        vessel, _ = read(craft([*parts, Part("fin", 1, on=parts[-1], joint=None, x=1)]))
        offset = last(vessel).position
        return offset, rotate(vessel.rotation.attitude, offset)

    (_, straight), (own, in_world) = side_part(0), side_part(90)
    assert math.dist(straight, in_world) < 1e-3
    assert own == (0, 1.2, 1)


@pytest.mark.parametrize(("count", "said"), [(1, "is tilted by 5°"), (6, "leaning by 5°")])
def test_the_nose_is_along_the_stack_whatever_is_tilted(read, count, said):
    parts = rocket()
    for part in parts[:count]:
        part.rotation = turned("z", 5)
    vessel, notes = read(craft(parts))
    assert last(vessel).rotation is None
    assert said in notes


def test_a_reversed_control_point_is_kept(read):
    parts = rocket()
    parts[0].children = (module("ModuleCommand", activeControlPointName="reverse"),)
    vessel, notes = read(craft(parts))
    assert vessel.control_point.to_craft((0, 1, 0)) == (0, -1, 0)
    assert "'backward'" in notes


def test_a_subassembly_gets_a_core(read):
    parts = rocket()[3:]
    parts[0].parent = None
    vessel, notes = read(craft(parts, type="None"))
    assert vessel.mass == 5751
    assert "No pod or probe core" in notes


def test_all_missing_parts_are_named_at_once(read):
    parts = rocket()
    parts[1].name, parts[2].name, parts[4].name = "mod.b", "mod.a\x1b[2J", "mod.b"
    with pytest.raises(FileError, match=re.escape(r"lacks these parts: mod.a\x1b[2J, mod.b. ")):
        read(craft(parts))


def test_planes_are_refused(read):
    with pytest.raises(FileError, match=r"Test.craft:3: .* Hangar, and planes cannot"):
        read(craft(rocket(), type="SPH"))
    parts = rocket()
    parts[-1].rotation = turned("x", 90)
    with pytest.raises(FileError, match="takes off along the ground"):
        read(craft([*parts, Part("wheel", 0, on=parts[-1], joint=None)]))
    parts[-1].name = "jet"
    with pytest.raises(FileError, match="breathe air"):
        read(craft(parts))


@pytest.mark.parametrize(
    ("sound", "damaged", "cause"),
    [
        ("pos = 0,5,0", "pos = 0,5", "'pos' needs 3 numbers"),
        ("link = ring_103", "link = ring_999", "'ring_999' is not in the file"),
        ("link = ring_103", "link = tank_101", "'tank_101' has two parents"),
        ("part = ring_103", "part = tank_101 ", "'tank_101' is listed twice"),
        ("istg = 1", "istg = one", "'istg' needs a number"),
    ],
)
def test_damage_gets_its_line(read, sound, damaged, cause):
    text = craft(rocket())
    line = text[: text.index(sound)].count("\n") + 1
    with pytest.raises(FileError, match=f"Test.craft:{line}: .*{cause}"):
        read(text.replace(sound, damaged))


@pytest.mark.parametrize("write", [craft, lambda parts: save(vessel(parts))])
def test_any_damage_is_refused_or_makes_a_vessel(read, write):
    values = ["", "-1", "0", "1", "7", "1e14", "-1e14", "x", "0,0,0", "1e9,0,0", "1,1,1,1", "top,0"]
    outcomes = set()
    for seed in range(200):
        dice, parts = random.Random(seed), rocket()
        for part in dice.sample(parts, 2):
            part.name = dice.choice(["plate", "port", "strap", "clamp", "shell", "drogue", "pipe"])
        lines = write(parts).split("\n")
        for index in dice.sample(range(2, len(lines)), dice.randint(0, 3)):
            changed = f"{lines[index].partition('=')[0]}= {dice.choice(values)}"
            lines[index] = dice.choice([changed, changed, changed, "", dice.choice(lines)])
        try:
            outcomes.add(0 < read("\n".join(lines))[0].mass < math.inf)
        except FileError as error:
            outcomes.add(re.sub(r".*\.(craft|sfs):\d+: .+", "refused", str(error)))
    assert outcomes == {True, "refused"}
