"""Child processes that talk through their pipes, and end when this process does."""

import subprocess
import sys
from contextlib import suppress

STOP_TIMEOUT = 5.0


def start_child(module: str) -> "subprocess.Popen[bytes]":
    """Runs the module's `main`. Unlike multiprocessing, it never imports the user's own script."""
    # The child takes our import path, so that no file in the working folder shadows a module.
    code = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import main; main()"
    # In a group of its own it misses the terminal's Ctrl-C, and so outlives the client's clean-up.
    # On Windows it needs a hidden console of its own too, or closing ours would end it first.
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    return subprocess.Popen(
        [sys.executable, "-c", code, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=sys.platform != "win32",
        creationflags=flags,
    )


def stop_child(child: "subprocess.Popen[bytes]", timeout: float = STOP_TIMEOUT) -> None:
    """A child ends when its input does. One that has not after `timeout` is killed."""
    assert child.stdin is not None
    assert child.stdout is not None
    with suppress(OSError):
        child.stdin.close()
    try:
        child.wait(timeout)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait(STOP_TIMEOUT)
    child.stdout.close()
