"""A limit on the effort spent explaining a bad file, which may hold thousands of problems."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

_left: ContextVar[int | None] = ContextVar("error_budget", default=None)


@contextlib.contextmanager
def limited_to(amount: int) -> Iterator[None]:
    """Outside this there is no limit."""
    token = _left.set(amount)
    try:
        yield
    finally:
        _left.reset(token)


def spend(amount: int) -> None:
    """Only ever for what is wrong, so that a sound file is checked to its end."""
    if (left := _left.get()) is not None:
        _left.set(max(0, left - amount))


def is_spent() -> bool:
    return _left.get() == 0
