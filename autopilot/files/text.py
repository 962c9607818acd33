"""Users' words: matching them loosely, and showing them safely."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Collection

from autopilot.files.parsing import error_budget

_LONGEST_QUOTE = 60
_SEPARATORS = re.compile(r"[\s_-]+")
FULL_WIDTH_COLON = "\N{FULLWIDTH COLON}"
FULL_WIDTH_COMMA = "\N{FULLWIDTH COMMA}"


def printable(text: str) -> str:
    """One line that cannot move the cursor, recolour a terminal or reverse what follows it."""
    if text.isprintable():
        return text
    return "".join(
        char
        if char.isprintable() or unicodedata.category(char) == "Zs"
        else char.encode("unicode_escape").decode("ascii")
        for char in text
    )


def quote(value: object) -> str:
    """A user's value, fit to stand in a message."""
    if isinstance(value, dict):
        return "a group of keys"
    if isinstance(value, list | tuple):
        return "a list"
    if value is None:
        return "nothing"
    text = str(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "..."
    return f"'{printable(text)}'"


@functools.lru_cache(maxsize=1024)
def fold(word: str) -> str:
    """What is left of a word without its case, width, spaces, hyphens and underscores."""
    return _SEPARATORS.sub("", unicodedata.normalize("NFKC", word)).casefold()


def match(word: object, choices: Collection[str]) -> str | None:
    """The choice that `word` is a spelling of."""
    if not isinstance(word, str):
        return None
    if word in choices:
        return word
    return _by_fold(tuple(choices)).get(fold(word))


@functools.lru_cache(maxsize=64)
def _by_fold(choices: tuple[str, ...]) -> dict[str, str]:
    return {fold(choice): choice for choice in reversed(choices)}  # the first of a kind wins


def nearest(word: str, choices: Collection[str]) -> str | None:
    """The choice that `word` is most likely a slip for."""
    if error_budget.is_spent():
        return None
    error_budget.spend(1)
    by_fold = _by_fold(tuple(choices))
    close = difflib.get_close_matches(fold(word)[:_LONGEST_QUOTE], by_fold, n=1, cutoff=0.7)
    return by_fold[close[0]] if close else None


def unknown(what: str, word: object, choices: Collection[str]) -> str:
    """Why `word` is not one of the choices, and what to write instead."""
    listing = f"choose from {', '.join(choices)}" if choices else "there are none"
    if not isinstance(word, str):
        return f"expected the name of a {what}, found {quote(word)}; {listing}"
    if slip := punctuation_slip(word):
        return slip
    guess = nearest(word, choices)
    return f"unknown {what} {quote(word)}; " + (f"did you mean '{guess}'?" if guess else listing)


def choose(what: str, word: object, choices: Collection[str]) -> str:
    """The choice that `word` spells, or a ValueError that offers the nearest."""
    choice = match(word, choices)
    if choice is None:
        raise ValueError(unknown(what, word, choices))
    return choice


def punctuation_slip(text: str) -> str | None:
    """Explains text that YAML took for one word where a key and a value were meant."""
    if FULL_WIDTH_COLON in text:
        return f"{quote(text)} has a full-width colon; type a plain ':' and a space"
    if FULL_WIDTH_COMMA in text:
        return f"{quote(text)} has a full-width comma; type a plain ','"
    if re.match(r"[A-Za-z][\w -]*:\S", text):
        return f"{quote(text)} needs a space after the colon"
    return None
