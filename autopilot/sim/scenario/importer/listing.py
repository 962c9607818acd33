"""The scenario's parts list, with no more keys than it needs."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from autopilot.files.text import printable
from autopilot.sim.craft.keys.part import PartKeys
from autopilot.sim.scenario.importer.figures import STOCK, Describer, stock_figures
from autopilot.sim.scenario.importer.game_part import GamePart, Keys
from autopilot.sim.scenario.importer.layout import Placed, lay_out
from autopilot.sim.scenario.importer.notes import Notes
from autopilot.vectors import Quaternion, Vector, conjugate, dot, rotate, subtract

_LONGEST_NAME = 60
_DEFAULTS = {key: field.default for key, field in PartKeys.model_fields.items()}


def list_parts(
    parts: Sequence[GamePart], current_stage: int, mass: float, grounded: bool, notes: Notes
) -> tuple[list[Keys], int]:
    """The entries, and how many stages to fire at the start. `mass` is the whole vessel's."""
    _weigh_small_parts(parts, mass, notes)
    tree = lay_out(parts, notes)
    describer = Describer(parts, current_stage, grounded, notes)
    ids = _ids(tree)
    axis = min((each.centre for each in tree), key=lambda centre: math.hypot(*centre[::2]))
    entries = []
    for placed in tree:
        part = placed.part
        entry: Keys = {"id": ids[part]} if part in ids else {}
        entry |= _shortened(part, describer.describe(placed) | _joint(placed))
        if placed.parent is not None:
            offset = subtract(placed.centre, placed.parent.centre)
            entry["parent"] = ids[placed.parent.part]
            entry["position"] = [round(metres, 3) + 0.0 for metres in offset]
        elif (off_axis := subtract(placed.centre, axis))[::2] != (0, 0):
            entry["position"] = [round(off_axis[0], 3), 0, round(off_axis[2], 3)]
        if sources := [ids[source] for source in part.fed_by if source is not part]:
            entry["fed_by"] = sources
        entries.append(entry)
    return entries, int(any(entry.get("stage") == describer.fired_stage for entry in entries))


def plain_name(text: str) -> str:
    return printable(text).strip()[:_LONGEST_NAME]


def rounded(value: object) -> object:
    """To six figures, and without the dust that the game's single precision leaves."""
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    if not isinstance(value, float):
        return value
    number = float(f"{value:.6g}") if abs(value) >= 5e-6 else 0.0
    return int(number) if number.is_integer() else number


def _joint(placed: Placed) -> Keys:
    part, parent = placed.part, placed.parent
    keys: Keys = {}
    if part.rotation and abs(part.rotation[3]) < 1 - 1e-10:
        keys["rotation"] = part.rotation
    if parent is None or placed.on_surface is None:
        return keys
    if not placed.on_surface:
        for key, near, far in (("node", placed, parent), ("parent_node", parent, placed)):
            node = near.part.nodes.get(far.part)
            if node and not _is_usual(node, near.part.rotation, subtract(far.centre, near.centre)):
                keys[key] = node
    return keys | {"surface": placed.on_surface}


def _is_usual(node: Vector, rotation: Quaternion | None, toward: Vector) -> bool:
    """The end that points plainly at the other part needs no saying."""
    own = rotate(conjugate(rotation), toward) if rotation else toward
    return abs(node[1]) > 0.9999 and dot(node, own) > 0.01


def _weigh_small_parts(parts: Sequence[GamePart], mass: float, notes: Notes) -> None:
    """The game reports no mass for them, though the vessel's may include it."""
    aboard = [part for part in parts if "clamp" not in part.roles]
    small = [part for part in aboard if "massless" in part.roles and not part.dry_mass]
    missing = mass - sum(part.mass for part in aboard)
    if small and missing > 1:
        notes.add(f"{missing:.0f} kg that no part owns up to is shared among the small parts")
        for part in small:
            part.dry_mass = missing / len(small)
    elif small:
        notes.add(f"The game gives no mass for {len(small)} small parts, so they have none")


def _ids(tree: Sequence[Placed]) -> dict[GamePart, str]:
    """For the parts that others name. Ids match whatever their case and hyphens, hence the dot."""
    named = {each.parent.part for each in tree if each.parent}
    named |= {source for each in tree for source in each.part.fed_by}
    ids, counts = {}, Counter[str]()
    for part in (each.part for each in tree if each.part in named):
        words = re.sub("[^a-z0-9]", "", STOCK.get(part.name, part.title).lower())[:16]
        stem = words if words[:1].isalpha() else f"part{words}"
        counts[stem] += 1
        ids[part] = f"{stem}.{counts[stem]}"
    return ids


def _shortened(part: GamePart, keys: Keys) -> Keys:
    """A catalogue part gives what kRPC cannot, and only what was measured otherwise is listed."""
    stock = stock_figures(part)
    if stock.get("kind") == keys["kind"]:
        entry: Keys = {"part": STOCK[part.name]}
    else:
        stock, entry = {}, {"name": plain_name(part.name)}
        if part.title not in ("", part.name):
            entry["title"] = plain_name(part.title)
    usual = _DEFAULTS | {"crossfeed": keys["kind"] != "decoupler"} | stock
    for key, exact in keys.items():
        value, given = rounded(exact), usual[key]
        if isinstance(exact, float) and given and math.isclose(exact, given, rel_tol=1e-4):
            continue
        if value != (list(given) if isinstance(given, tuple) else given):
            entry[key] = value
    return entry
