"""What a copy of the game knows: its parts and their cubes, its resources and its physics."""

import contextlib
import os
import re
from collections.abc import Collection, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from autopilot.files.errors import FileError
from autopilot.gamefiles.config_node import Node, Source, parse, read_text

_NAME = re.compile(r"name[ \t]*=([^\n/{}]*)")


def part_name(text: str) -> str:
    """As craft, saves and kRPC spell it."""
    return text.strip().replace("_", ".")


class PartConfig(NamedTuple):
    node: Node
    cubes: Node
    """Its DRAG_CUBE, which is empty if the game has none on file."""


class Install:
    """Reads only the parts that are wanted. Those it lacks are missing from `parts`."""

    def __init__(self, folder: Path, wanted: Collection[str]) -> None:
        self.folder = folder
        self.physics = _read(folder / "Physics.cfg")
        self._configs: dict[str, Node] = {}
        self._resources: dict[str, Node] = {}
        self._missing = set(wanted)
        self._search_cache(folder / "GameData" / "ModuleManager.ConfigCache")
        # A cache outlives ModuleManager, and knows nothing of what was added after the last start.
        if self._missing:
            for path in _config_files(folder / "GameData"):
                self._search(path)
        rendered = {
            part_name(entry.text("url").rpartition("/")[2]): entry.node("DRAG_CUBE")
            for entry in _read(folder / "PartDatabase.cfg").nodes("PART")
        }
        self.parts: dict[str, PartConfig] = {}
        for name, node in self._configs.items():
            own = node.node("DRAG_CUBE")
            is_final = own.text("cube") or own.flag("none")
            self.parts[name] = PartConfig(node, own if is_final else rendered.get(name, own))

    def density(self, resource: str) -> float | None:
        """In kg per unit."""
        definition = self._resources.get(resource)
        return None if definition is None else 1000 * definition.number("density", 0.0)

    def translated(self, node: Node, key: str) -> str:
        """Empty for a tag that has no words."""
        text = node.text(key)
        if not re.fullmatch(r"#\w*LOC[\w.-]*|#\w+_[\w.-]+", text, re.IGNORECASE):
            return text
        return node.source.translations.get(text) or self._dictionary.translations.get(text, "")

    @cached_property
    def _dictionary(self) -> Source:
        return _read(self.folder / "GameData/Squad/Localization/dictionary.cfg").source

    def _may_be_of_use(self, text: str) -> bool:
        if "RESOURCE_DEFINITION" in text or "PHYSICSGLOBALS" in text:
            return True
        return "PART" in text and not self._missing.isdisjoint(map(part_name, _NAME.findall(text)))

    def _search_cache(self, path: Path) -> None:
        """It can be 100 MB. Of the entries that are no use, only the count of lines is kept."""
        entries = (read_text(path) if os.path.isfile(path) else "").split("\nUrlConfig")
        kept = (text if self._may_be_of_use(text) else "\n" * text.count("\n") for text in entries)
        for entry in parse(path, "\n".join(kept), forgiving=True).children:
            self.physics = next(iter(entry.nodes("PHYSICSGLOBALS")), self.physics)
            self._take(entry)

    def _search(self, path: Path) -> None:
        """A file that is no use must not stand in the way, whatever is wrong with it."""
        with contextlib.suppress(FileError):
            if self._may_be_of_use(text := read_text(path)):
                self._take(parse(path, text, forgiving=True))

    def _take(self, holder: Node) -> None:
        for node in holder.children:
            if node.name == "RESOURCE_DEFINITION":
                self._resources.setdefault(node.text("name"), node)
            elif node.name == "PART" and (name := part_name(node.text("name"))) in self._missing:
                self._missing.remove(name)
                self._configs[name] = node


def _read(path: Path) -> Node:
    return parse(path, read_text(path) if os.path.isfile(path) else "", forgiving=True)


def _config_files(game_data: Path) -> Iterator[Path]:
    """In the game's order, by which the retired parts in zDeprecated come last."""
    seen = set()
    for folder, below, names in os.walk(game_data, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            below.clear()
            continue
        seen.add(real)
        below[:] = sorted((name for name in below if name != "PluginData"), key=str.lower)
        paths = (Path(folder, name) for name in sorted(names) if name.lower().endswith(".cfg"))
        yield from filter(os.path.isfile, paths)
