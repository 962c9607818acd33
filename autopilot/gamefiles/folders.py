"""Finding the game's folder, and keeping out of it."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from autopilot.files.errors import FileError
from autopilot.files.text import printable

_IN_LIBRARY = Path("steamapps", "common", "Kerbal Space Program")
_STEAM_UNDER_HOME = (
    "Library/Application Support/Steam",
    ".steam/steam",
    ".local/share/Steam",
    ".var/app/com.valvesoftware.Steam/.local/share/Steam",
    "snap/steam/common/.local/share/Steam",
)
# Steam once listed its libraries by number, and now gives each a "path".
_LIBRARY = re.compile(r'"(?:path|\d{1,3})"[ \t]+"([^"\n\0]*[/\\][^"\n\0]*)"')
_BESIDE_GAME_DATA = ("Physics.cfg", "PartDatabase.cfg", "settings.cfg", "buildID64.txt")


def is_game_file(path: str | Path) -> bool:
    return Path(path).suffix.lower() in (".craft", ".sfs")


def find_game(named: Path | None, file: Path | None = None) -> Path | None:
    """The folder that is named, else the one that holds the file, else KSP_DIR, else Steam's.

    Raises FileError if a folder is named that is not the game's.
    """
    if named is not None:
        return _checked(named, "--ksp")
    # A saves folder is often a link to a cloud drive, so the path as typed comes first.
    paths = [os.path.abspath(file), os.path.realpath(file)] if file else []
    if holder := next((f for path in paths for f in Path(path).parents if _has_parts(f)), None):
        return holder
    if variable := os.environ.get("KSP_DIR", "").strip('" '):
        return _checked(Path(variable), "KSP_DIR")
    return next(filter(_has_parts, (each / _IN_LIBRARY for each in _steam_libraries())), None)


def check_outside_game(path: Path) -> None:
    """Raises FileError for a place that is in any copy of the game."""
    real = Path(os.path.realpath(path))
    for folder in (real, *real.parents):
        if _has_parts(folder) and any(os.path.exists(folder / n) for n in _BESIDE_GAME_DATA):
            raise FileError(printable(f"{path}: is in the game's folder, where nothing is written"))


def _has_parts(folder: Path) -> bool:
    return os.path.isdir(folder / "GameData")


def _checked(named: Path, by: str) -> Path:
    folder = Path(os.path.abspath(os.path.expanduser(named)))
    if folder.name in ("GameData", "KSP.app"):
        folder = folder.parent
    if not _has_parts(folder):
        raise FileError(printable(f"{named}: has no GameData; {by} must name the game's folder"))
    return folder


def _steam_libraries() -> Iterator[Path]:
    for steam in _steam_folders():
        yield steam
        for listing in (steam / place / "libraryfolders.vdf" for place in ("steamapps", "config")):
            try:
                text = listing.read_text(encoding="utf-8", errors="replace")
            except OSError:
                continue
            yield from (Path(path.replace("\\\\", "\\")) for path in _LIBRARY.findall(text))


def _steam_folders() -> Iterator[Path]:
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(winreg.HKEY_CURRENT_USER, r"Software\Valve\Steam") as key:
                yield Path(str(winreg.QueryValueEx(key, "SteamPath")[0]))
        except OSError:
            pass
    for variable in ("ProgramFiles(x86)", "ProgramFiles"):
        if programs := os.environ.get(variable):
            yield Path(programs, "Steam")
    yield from (Path(os.path.expanduser("~"), place) for place in _STEAM_UNDER_HOME)
