"""Finds a mission or a scenario: the user's own file, or one that ships with the package."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from autopilot.files.errors import FileError
from autopilot.files.text import match, nearest, printable, unknown

_SUFFIXES = (".yaml", ".yml", ".json")
_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the files inside the package; a checkout keeps them beside it.
_CONFIGS = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


def missions() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_CONFIGS.glob("*.yaml"))}


def scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_CONFIGS / "scenarios").glob("*.yaml"))}


def mission_schema() -> Path:
    return _CONFIGS / "mission.schema.json"


def find_mission(name_or_path: str | Path) -> Path:
    return _find("mission", name_or_path, missions(), Path())


def find_scenario(name_or_path: str | Path, folder: Path = Path()) -> Path:
    """A relative path is taken from `folder`."""
    return _find("scenario", name_or_path, scenarios(), folder)


def _find(what: str, name_or_path: str | Path, bundled: Mapping[str, Path], folder: Path) -> Path:
    # os.path answers False where pathlib raises: for a name too long, or a folder closed to us.
    given = str(name_or_path)
    path = folder / os.path.expanduser(given)
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    if name := match(given, bundled):
        return bundled[name]
    for suffix in _SUFFIXES:
        if os.path.isfile(f"{path}{suffix}"):
            return Path(f"{path}{suffix}")

    if given and os.path.isdir(path):
        cause = f"{path}: is a folder, not a {what} file"
    elif Path(given).suffix or Path(given).name != given:
        cause = f"{path}: no such file{_suggestion(path, what, bundled)}"
    else:
        cause = unknown(what, given, bundled)
    raise FileError(printable(cause))


def _suggestion(path: Path, what: str, bundled: Mapping[str, Path]) -> str:
    try:
        # Notepad may have saved `name.yaml` as `name.yaml.txt`, and Explorer hides that.
        names = sorted(
            name for name in os.listdir(path.parent) if re.search(r"\.(ya?ml|craft|sfs)", name)
        )
    except (OSError, ValueError):
        names = []
    if name := match(path.stem, bundled):
        return f"; the bundled {what} is called '{name}'"
    by_stem = {name.partition(".")[0]: name for name in names}
    if stem := nearest(path.name.partition(".")[0], by_stem):
        return f"; did you mean '{by_stem[stem]}'?"
    return ""
