"""Turns Ctrl-C and its kin into a request to stop."""

import contextlib
import ctypes
import signal
import sys
import threading
from collections.abc import Callable, Iterator

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_CLOSE, _LOGOFF, _SHUTDOWN = 2, 5, 6  # Windows's console control events
CLOSING_GRACE = 5.0  # Windows itself waits no longer for a console that is closing


@contextlib.contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """Yields a function that says whether a signal has come, or the console is closing.

    An exception raised in the middle of a call would leave half a message on the connection
    that has to close the throttle, and a second Ctrl-C would cut the clean-up short.
    """
    received: list[int] = []
    cleaned_up = threading.Event()

    def on_console_event(event: int) -> bool:
        # Windows calls this on a thread of its own, and ends the process once it has returned.
        if event in (_CLOSE, _LOGOFF, _SHUTDOWN):
            received.append(event)
            cleaned_up.wait(CLOSING_GRACE)
        return False  # on to the other handlers, one of which makes a signal of Ctrl-C

    with _signal_handler(received.append), _console_handler(on_console_event):
        try:
            yield lambda: bool(received)
        finally:
            cleaned_up.set()  # first, because removing a handler waits for it to return


@contextlib.contextmanager
def ctrl_c_held() -> Iterator[None]:
    """A process started inside inherits this, so a Ctrl-C during its imports prints no traceback.

    Windows cannot hold one back and drops it, so keep the block short.
    """
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def _signal_handler(handle: Callable[[int], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # only it may take signals
        yield
        return
    numbers = {name: getattr(signal, name) for name in _NAMES if hasattr(signal, name)}
    previous = {
        number: signal.signal(number, lambda number, _: handle(number))
        for name, number in numbers.items()
        if name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN  # as under nohup
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextlib.contextmanager
def _console_handler(handle: Callable[[int], bool]) -> Iterator[None]:
    """A closing console never gets as far as a Python signal handler."""
    if sys.platform == "win32":
        routine = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(routine, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(routine, False)
    else:
        yield
