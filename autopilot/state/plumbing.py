"""Which tanks each engine can draw from."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from autopilot.state.craft import Part

# These reach every engine, whatever lies between, and these none but their own part's.
VESSEL_WIDE = ("MonoPropellant", "XenonGas")
UNPIPED = ("SolidFuel",)
# The game's figure for what an engine reaches, and ours, agree if they are within this share.
AGREEMENT = 0.01

_Joints = tuple[tuple[int, int | None, bool, tuple[int, ...]], ...]


class Plumbing:
    """Of the parts that are still aboard once `stage` has fired."""

    def __init__(self, parts: Sequence[Part], stage: int) -> None:
        self._parts = parts
        aboard = [(index, part) for index, part in enumerate(parts) if part.drop_stage < stage]
        self._everything = frozenset(index for index, _ in aboard)
        self._piped = _piped(
            tuple(
                (index, None if part.sealed else part.parent, part.crossfeed, part.fed_by)
                for index, part in aboard
            ),
            tuple(index for index, part in aboard if part.engine),
        )

    def sources(self, index: int, propellant: str) -> frozenset[int]:
        if propellant in UNPIPED:
            return frozenset([index])
        if propellant in VESSEL_WIDE or self._parts[index].reaches_all:
            return self._everything
        return self._piped[index]


@lru_cache(maxsize=64)  # the tanks are read far more often than the joints change
def _piped(joints: _Joints, engines: tuple[int, ...]) -> dict[int, frozenset[int]]:
    passing = {index for index, _, crossfeed, _ in joints if crossfeed}
    neighbours: dict[int, set[int]] = defaultdict(set)
    for index, parent, _, fed_by in joints:
        neighbours[index].update(fed_by)
        if parent is not None:
            neighbours[index].add(parent)
            neighbours[parent].add(index)
    piped = {}
    for engine in engines:
        seen, waiting = {engine}, [engine]
        while waiting:
            found = (neighbours[waiting.pop()] & passing) - seen
            seen |= found
            waiting += found
        piped[engine] = frozenset(seen)
    return piped


def fit_to_game(
    parts: Sequence[Part], joints: Sequence[int], reach: Mapping[tuple[int, str], float]
) -> list[Part]:
    """Mend the plumbing until each engine reaches, in kg of a propellant, what the game says.

    kRPC does not show whether a separator's own joint passes fuel. `joints` are those in doubt,
    each by its part on the far side from the root.
    """
    aboard = max(part.drop_stage for part in parts) + 1

    def errors(trial: Sequence[Part]) -> dict[tuple[int, str], float]:
        plumbing = Plumbing(trial, aboard)
        return {
            (index, name): sum(
                trial[i].resources.get(name, 0.0) for i in plumbing.sources(index, name)
            )
            - told
            for (index, name), told in reach.items()
        }

    def misfit(trial: Sequence[Part]) -> float:
        return sum(abs(kg) for key, kg in errors(trial).items() if abs(kg) > AGREEMENT * reach[key])

    fitted, least = list(parts), misfit(parts)
    for joint in joints:
        trial = list(fitted)
        trial[joint] = trial[joint]._replace(sealed=not trial[joint].sealed)
        if least and (left := misfit(trial)) < least:
            fitted, least = trial, left
    for (index, name), kg in errors(fitted).items():
        total = sum(part.resources.get(name, 0.0) for part in parts)
        if -kg > AGREEMENT * total and reach[index, name] > (1 - AGREEMENT) * total:
            fitted[index] = fitted[index]._replace(reaches_all=True)
    return fitted
