"""Loading a scenario: a bundled one, the player's own, or a craft or a save of the game's."""

from collections.abc import Callable
from pathlib import Path

from autopilot.files.bundled import find_scenario
from autopilot.files.reader import load_model
from autopilot.gamefiles.folders import is_game_file
from autopilot.sim.scenario.format import Scenario

MAX_BYTES = 2_500_000
"""A captured part takes some 500."""


def load_scenario(
    name_or_path: str | Path,
    ksp: str | Path | None = None,
    tell: Callable[[str], object] = lambda line: None,
) -> Scenario:
    """`ksp` is the game's folder, and `tell` hears what was estimated. Raises FileError."""
    path = find_scenario(name_or_path)
    if not is_game_file(path):
        return load_model(path, Scenario, MAX_BYTES)
    from autopilot.sim.scenario.importer.game_file import import_game_file

    imported = import_game_file(path, None if ksp is None else Path(ksp))
    tell(f"Read {imported.headline}. Estimated or left out:")
    for note in imported.notes:
        tell(f"  - {note}")
    return imported.scenario
