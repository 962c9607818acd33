"""Explains YAML's syntax errors, and reads past them to find what else is wrong in a file.

A file that needed mending is always refused. The mended text serves only to list more problems,
and every line of it keeps its number.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import yaml

from autopilot.files.errors import Problem
from autopilot.files.parsing.document import BLANK, MAX_VALUES, Node, UnreadableError, compose
from autopilot.files.text import FULL_WIDTH_COLON, FULL_WIDTH_COMMA

# Each try parses the text again, and a refusal must stay quick even in pure Python.
MAX_TRIES, MAX_CHARACTERS_TRIED = 12, 60_000

_TAB = re.compile(r" *\t\s*[^\s#]")
_ITEM = re.compile(r"\s*-(\s|$)")
_TOP_KEY = re.compile(r"\w[\w -]*:")


class _Slip(NamedTuple):
    sign: re.Pattern[str]
    cause: str
    wrong: str
    right: str


_SLIPS = (
    # It replaces nothing: `_mend_slips` has to guess the depth that a tab stood for.
    _Slip(_TAB, "a tab in the indentation; YAML needs spaces", "^$", ""),
    _Slip(
        re.compile(rf"[\s-]*\w[\w -]*(:\s*\{{[^#]*)?{FULL_WIDTH_COLON}", re.ASCII),
        "a full-width colon; type a plain ':' and a space",
        FULL_WIDTH_COLON,
        ": ",
    ),
    _Slip(
        re.compile(rf"[^#{{]*\{{[^#]*{FULL_WIDTH_COMMA}"),
        "a full-width comma; type a plain ','",
        FULL_WIDTH_COMMA,
        ", ",
    ),
    _Slip(
        re.compile(r"[\s-]*[A-Za-z_]+:[^\s/\\]"),
        "a space is needed after the colon",
        r"^([^:]*):",
        r"\1: ",
    ),
    _Slip(re.compile(r"\s*-[A-Za-z]"), "a space is needed after the dash", r"^(\s*)-", r"\1- "),
    _Slip(
        re.compile(r"\s*```"),
        "a Markdown fence came along with the text; delete this line",
        ".+",
        "",
    ),
)


class Reading(NamedTuple):
    root: Node
    problems: list[Problem]
    guessed_lines: frozenset[int] = frozenset()
    """Lines that are no longer as they were typed."""

    def is_sure_of(self, problem: Problem) -> bool:
        """False for what may come only from the mending."""
        if BLANK in problem.cause or problem.line in self.guessed_lines:
            return False
        return not (self.guessed_lines and " is missing" in problem.cause)


def read(text: str, most_values: int = MAX_VALUES) -> Reading:
    """The tree, and the problems that did not prevent it. Raises UnreadableError."""
    try:
        return Reading(*compose(text, most_values))
    except yaml.MarkedYAMLError as error:
        lines = text.rstrip().split("\n")
        first = _explain(error, len(lines))
    # The parser stops at its first surprise, often lines after the slip, so look for those.
    slips = list(_slips(lines))
    problems = [Problem(index + 1, slip.cause) for index, slip in slips]
    unexplained = [] if any(slip.line <= first.line for slip in problems) else [first]
    guessed = _mend_slips(lines, slips)
    for attempt in range(min(MAX_TRIES, MAX_CHARACTERS_TRIED // len(text))):
        try:
            root, others = compose("\n".join(lines))
        except UnreadableError as error:
            problems += error.problems
            break
        except yaml.MarkedYAMLError as error:
            problem = _explain(error, len(lines))
            # Below an entry at the wrong depth, every sound one looks out of line.
            knock_on = problem.line - 1 in guessed and "did not find expected key" in problem.cause
            if problem.line not in guessed and not knock_on:
                problems.append(problem if attempt or not unexplained else first)
            if not (blanked := _blank_entry(lines, problem.line - 1)):
                break
            guessed.update(blanked)
        else:
            if problems:
                return Reading(root, problems + others, frozenset(guessed))
            break
    raise UnreadableError(*problems, *unexplained)


def _slips(lines: list[str]) -> Iterator[tuple[int, _Slip]]:
    for index, line in enumerate(lines[:MAX_VALUES]):
        for slip in _SLIPS:
            if slip.sign.match(line[:200]):
                yield index, slip


def _mend_slips(lines: list[str], slips: list[tuple[int, _Slip]]) -> set[int]:
    """Returns the numbers of the lines whose depth had to be guessed."""
    for index, slip in slips:
        lines[index] = re.sub(slip.wrong, slip.right, lines[index])
    tabbed = {index for index, slip in slips if slip.sign is _TAB}
    spaced = [line for line in lines if re.match(r" +[^\s#]", line)]
    if not spaced:  # tabs throughout are as clear as spaces
        for index in tabbed:
            lines[index] = lines[index].expandtabs(4)
        return set()
    item_depth = next((_depth(line) for line in lines if re.match(" *- ", line)), 2)
    key_depth, guessed = 2, set()
    for index, line in enumerate(lines):
        if index in tabbed:
            line = lines[index] = (
                " " * (item_depth if _ITEM.match(line) else key_depth) + line.lstrip()
            )
            if not _ITEM.match(line):
                guessed.add(index + 1)
        if code := line.partition("#")[0].rstrip():
            item_depth = _depth(line) if _ITEM.match(line) else item_depth
            key_depth = len(code) - len(code.lstrip(" -")) + 2 * code.endswith(":")
    return guessed


def _blank_entry(lines: list[str], index: int) -> range:
    """Blanks the list item or outermost key that holds a line. Returns the lines' numbers."""
    starts = (n for n in range(index, -1, -1) if _ITEM.match(lines[n]) or _TOP_KEY.match(lines[n]))
    start = next(starts, None)
    if start is not None and lines[start].endswith(BLANK):  # so its depth is what is wrong
        start = next(starts, None)
    if start is None:
        return range(0)
    key, depth = _TOP_KEY.match(lines[start]), _depth(lines[start])
    end = index + 1
    while end < len(lines) and (
        not lines[end].partition("#")[0].strip()
        or _depth(lines[end]) > depth
        or (key and _ITEM.match(lines[end]))
    ):
        end += 1
    lines[start:end] = [f"{key[0] if key else ' ' * depth + '-'} {BLANK}"] + [""] * (
        end - start - 1
    )
    return range(start + 1, end + 1)


def _depth(line: str) -> int:
    return len(line) - len(line.lstrip(" "))


def _explain(error: yaml.MarkedYAMLError, last_line: int) -> Problem:
    problem, context = error.problem or "", error.context or ""
    mark = error.problem_mark
    if "flow" in context and error.context_mark:
        mark, advice = error.context_mark, "check the commas and the closing bracket"
    elif "quoted scalar" in context and error.context_mark:
        mark, advice = error.context_mark, "close the quote; write paths with / or in 'single' ones"
    elif "simple key" in context and error.context_mark:
        mark, advice = error.context_mark, "write 'key: value', or start a comment with #"
    elif "mapping values" in problem:
        advice = "check the indentation and the line above; put text with a colon in quotes"
    else:
        advice = "check the indentation; put text that starts with a sign in quotes"
    number = min(mark.line + 1, last_line) if mark else 1
    return Problem(number, f"not valid YAML ({problem}); {advice}")
