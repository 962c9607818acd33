"""Turns Ctrl-C and its kin into a request to stop."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@contextlib.contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """Yields a function that says whether a signal has come.

    An exception raised in the middle of a call would leave half a message on the connection
    that has to close the throttle, and a second Ctrl-C would cut the clean-up short.
    """
    received: list[int] = []
    if threading.current_thread() is not threading.main_thread():  # only it may take signals
        yield lambda: False
        return
    previous = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name))
    }
    try:
        yield lambda: bool(received)
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
