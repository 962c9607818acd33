"""Loads a file into a model, or says at once everything that is wrong with it."""

import logging
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError, ValidationInfo

from autopilot.files.errors import MAX_PROBLEMS_SHOWN, FileError, Problem
from autopilot.files.model import Fault, FileModel, faults_in
from autopilot.files.parsing import error_budget, syntax
from autopilot.files.parsing.document import BLANK, MAX_VALUES, Node, UnreadableError
from autopilot.files.parsing.encoding import decode
from autopilot.files.text import match, printable, quote
from autopilot.files.units import parse_whole

FORMAT_VERSION = 1
MAX_BYTES = 1_000_000
_BYTES_PER_VALUE = 5
# Enough for every problem that is shown: each takes up to two guesses, and one for each level.
ERROR_BUDGET = 6 * MAX_PROBLEMS_SHOWN

M = TypeVar("M", bound=FileModel)


def load_model(path: Path, model: type[M], most_bytes: int = MAX_BYTES) -> M:
    """Raises FileError. Any file may give a `version`, whether or not its model keeps it."""
    text, code_page = decode(read_bytes(path, most_bytes))
    try:
        # A file that may be long may have as many values as its own text can spell out.
        spelt_out = len(text) // _BYTES_PER_VALUE if most_bytes > MAX_BYTES else 0
        reading = syntax.read(text, max(MAX_VALUES, spelt_out))
    except UnreadableError as error:
        raise FileError.at(path, error.problems) from None
    root, problems = reading.root, reading.problems
    if root.content is None:
        raise FileError.at(path, problems or [Problem(1, "the file is empty")])

    values = root.plain()
    if isinstance(values, dict) and (key := match("version", values)):
        # A later format's other problems would only mislead, so this one stands alone.
        if values[key] != BLANK and (cause := _version_problem(values[key])):
            raise FileError.at(path, [_locate(root, Fault((key,), cause))])
        if "version" not in model.model_fields:
            del values[key]
    try:
        with error_budget.limited_to(ERROR_BUDGET):
            loaded = model.model_validate(values, context={"path": path})
    except ValidationError as error:
        located = (_locate(root, fault) for fault in faults_in(error))
        problems += filter(reading.is_sure_of, located)
    if code_page and (doubtful := next(_beyond_ascii(root), None)):
        warning = (
            f"{path}:{doubtful.line}: warning: the file is not UTF-8, so it was read as "
            f"{code_page}. If {quote(doubtful.content)} is not what you typed, save it as UTF-8"
        )
        logging.getLogger(__name__).warning(printable(warning))
    if problems:
        raise FileError.at(path, problems)
    return loaded


def has_key(path: Path, key: str) -> bool:
    """At the top level. False too for a file that cannot be read."""
    try:
        values = syntax.read(decode(read_bytes(path, MAX_BYTES))[0], MAX_VALUES).root.plain()
    except (FileError, UnreadableError):
        return False
    return isinstance(values, dict) and bool(match(key, values))


def parse_model(values: Mapping[str, object], model: type[M]) -> M:
    """Like `load_model`, for values that come from no file, such as a command's flags."""
    try:
        return model.model_validate(dict(values))
    except ValidationError as error:
        lines = (": ".join([*map(str, where[-1:]), cause]) for where, cause in faults_in(error))
        raise FileError("\n".join(map(printable, lines))) from None


def source_path(info: ValidationInfo) -> Path | None:
    """For validators: the file being loaded, if there is one."""
    return info.context.get("path") if isinstance(info.context, dict) else None


def read_bytes(path: Path, most_bytes: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise FileError(printable(f"{path}: cannot be read: {error.strerror}")) from None
    if len(data) > most_bytes:
        raise FileError(printable(f"{path}: larger than the limit of {most_bytes} bytes"))
    return data


def _beyond_ascii(node: Node) -> Iterator[Node]:
    """The values that hang on the code page. A degree sign that is misread is refused anyway."""
    if isinstance(node.content, str):
        if not node.content.replace("°", "").isascii():
            yield node
    elif node.content is not None:
        for item in node.content.values() if isinstance(node.content, dict) else node.content:
            yield from _beyond_ascii(item)


def _version_problem(value: object) -> str | None:
    try:
        version = parse_whole(value)
    except ValueError:
        version = 0
    if version > FORMAT_VERSION:
        return (
            f"the file is in format {version} and this autopilot reads format {FORMAT_VERSION}; "
            "upgrade navball-autopilot"
        )
    return None if version >= 1 else f"must be {FORMAT_VERSION}, not {quote(value)}"


def _locate(root: Node, fault: Fault) -> Problem:
    """Follows a fault's location down the tree, past the parts that a short form left out."""
    node, label = root, ""
    for part in fault.location:
        if isinstance(node.content, dict) and (key := match(part, node.content)):
            node, label = node.content[key], key
        elif isinstance(node.content, list) and isinstance(part, int) and part < len(node.content):
            node = node.content[part]
        elif isinstance(node.content, str) and match(part, [node.content]):
            label = node.content  # a lone word that stands for a key with no value
    if not label or quote(label) in fault.cause:
        return Problem(node.line, fault.cause)
    return Problem(node.line, f"{label}: {fault.cause}")
