"""Works out which stage drops each part, from where the separators cut the tree of parts.

kRPC's own `decouple_stage` cannot be trusted. Mod 0.5.4 misses a cut made by a decoupler that stays
aboard, every version counts a heat shield whose staging is off and misses a docking port whose
staging is on, and all take the root's side for the one that flies on.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from autopilot.state.craft import Part


class Separator(NamedTuple):
    part: int
    lets_go_of: int | None = None
    """None if the game will not say."""
    is_omni: bool = False


def with_drop_stages(
    parts: Sequence[Part], separators: Sequence[Separator], stage: int, flown: int
) -> tuple[list[Part], list[int]]:
    """`parts` come with kRPC's labels, and `flown` is the one that the vessel is controlled from.

    Also gives the joints that can be cut, each by its part on the far side from the root.
    """
    children: dict[int | None, list[int]] = defaultdict(list)
    for index, part in enumerate(parts):
        children[part.parent].append(index)
    cuts: dict[int, int] = {}
    mended = list(parts)
    for separator in (*separators, *_clamps_and_ports(parts, children)):
        own, below = parts[separator.part], children[separator.part]
        for joint in _joints_cut(separator, parts, below):
            cuts[joint] = max(cuts.get(joint, -1), own.stage if own.stage < stage else -1)
            if joint in below and len(below) > 1:  # it keeps some, so it is an engine plate
                mended[joint] = mended[joint]._replace(sealed=True)

    drop_stages, waiting = {flown: -1}, [flown]
    while waiting:
        index = waiting.pop()
        joints = [(child, child) for child in children[index]] + [(parts[index].parent, index)]
        for other, joint in joints:
            if other is not None and other not in drop_stages:
                drop_stages[other] = max(drop_stages[index], cuts.get(joint, -1))
                waiting.append(other)
    return [p._replace(drop_stage=drop_stages.get(i, -1)) for i, p in enumerate(mended)], list(cuts)


def _joints_cut(separator: Separator, parts: Sequence[Part], below: list[int]) -> list[int]:
    index, other, is_omni = separator
    own = parts[index]
    if is_omni:
        return [index, *below]
    if other is not None:
        return [index if other == own.parent else other]
    if own.drop_stage >= own.stage:
        return [index]
    return [child for child in below if not parts[child].engine] or below


def _clamps_and_ports(
    parts: Sequence[Part], children: dict[int | None, list[int]]
) -> Iterator[Separator]:
    for index, part in enumerate(parts):
        if part.role == "clamp":
            yield Separator(index, part.parent)
        elif part.role == "port" and part.stage not in (-1, _inherited_stage(parts, part)):
            yield Separator(index, next(iter(children[index]), part.parent))


def _inherited_stage(parts: Sequence[Part], part: Part) -> int:
    """What a part whose staging is off reports."""
    while part.parent is not None:
        part = parts[part.parent]
        if part.stage >= 0:
            return part.stage
    return 0
