"""Where a game's Physics.cfg, or a mod's patch of it, differs from the stock one."""

import math
import os
from itertools import pairwise
from statistics import fmean

from autopilot.gamefiles.config_node import Node
from autopilot.gamefiles.install import Install
from autopilot.sim.craft.keys.physics import STOCK_CURVES, WING_CURVES, Curve, PhysicsKeys
from autopilot.sim.scenario.importer.configs.air import CURVE_SETS
from autopilot.sim.scenario.importer.game_part import Keys
from autopilot.sim.scenario.importer.notes import Notes

_DRAG_CURVES = ("tip", "surface", "tail", "multiplier", "cd", "cd_power", "pseudo_reynolds")
_STOCK_HEAT = {
    "machConvectionFactor": 7,
    "machTemperatureScalar": 21,
    "machTemperatureVelocityExponent": 0.75,
    "newtonianConvectionFactorTotal": 4,
    "radiationFactor": 1,
    "standardSpecificHeatCapacity": 800,
}


def physics_keys(install: Install, heat_scale: float, notes: Notes) -> Keys:
    node, stock = install.physics, PhysicsKeys()
    if not node.keys():
        notes.add("This game has no Physics.cfg, so the stock air is used")
    if any(node.number(key, usual) != usual for key, usual in _STOCK_HEAT.items()):
        notes.add("This game's heat constants have been changed, but the stock ones are used")
    if os.path.isdir(install.folder / "GameData" / "Kopernicus"):
        notes.add("This game has Kopernicus, but the simulator's planets are the stock ones")
    factors = {
        "cube_drag": node.number("dragMultiplier", 8) * node.number("dragCubeMultiplier", 0.1),
        "body_lift": node.number("bodyLiftMultiplier", 18),
        "wing_lift": 1000 * node.number("liftMultiplier", 0.036),
        "wing_drag": 1000 * node.number("liftDragMultiplier", 0.015),
        "heat_scale": heat_scale,
    }
    keys: Keys = {k: f for k, f in factors.items() if not _close(f, getattr(stock, k))}
    read = {name: _curve(listed) for name, listed in _curve_nodes(node).items()}
    curves = {n: c for n, c in read.items() if c and not _same(c, STOCK_CURVES[n])}
    return keys | ({"curves": curves} if curves else {})


def _curve_nodes(physics: Node) -> dict[str, Node]:
    nodes = {name: physics.node(f"DRAG_{name.upper()}") for name in _DRAG_CURVES}
    nodes["pseudo_reynolds"] = physics.node("DRAG_PSEUDOREYNOLDS")
    sets = {s.text("name"): s for s in physics.node("LIFTING_SURFACE_CURVES").children}
    for title, ours in CURVE_SETS.items():  # the first set to use a curve gives it
        for name, key in zip(
            WING_CURVES[ours], ("lift", "liftMach", "drag", "dragMach"), strict=True
        ):
            if title in sets and name != "none":
                nodes.setdefault(name, sets[title].node(key))
    return nodes


def _curve(node: Node) -> Curve:
    """A key with no slopes takes the mean of the chords beside it."""
    given = (node.numbers_in("key", text, 2) for text in node.texts("key"))
    keys = sorted({key[0]: key for key in given}.values())
    chords = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(keys)] or [0.0]
    return tuple(
        tuple(key[:4]) if len(key) > 3 else (*key[:2], fmean(chords[max(0, n - 1) : n + 1]))
        for n, key in enumerate(keys)
    )


def _same(one: Curve, other: Curve) -> bool:
    def figures(curve: Curve) -> list[float]:
        """The slopes beyond the ends have no effect."""
        slopes = [slope for key in curve for slope in (key[2], key[-1])]
        return [number for key in curve for number in key[:2]] + slopes[1:-1]

    return len(one) == len(other) and all(map(_close, figures(one), figures(other)))


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-4, abs_tol=1e-9)
