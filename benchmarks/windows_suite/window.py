"""Runs on Windows: `window.py TRIGGER ARGUMENTS...` runs Python on this console, as a shell would.

Once the file TRIGGER exists it closes the console. Wine 8 sends no event for that, so this does
what Windows does: it runs each process's control handlers on a new thread, newest process first,
and ends the process when they return or their time is up.
"""

import ctypes
import signal
import subprocess
import sys
import time
from ctypes import wintypes
from pathlib import Path

CTRL_CLOSE_EVENT = 2
PROCESS_ALL_ACCESS = 0x1FFFFF
STATUS_CONTROL_C_EXIT = 0xC000013A
GRACE_MILLISECONDS = 5000
TIMEOUT = 600.0

kernel = ctypes.WinDLL("kernel32", use_last_error=True)
kernel.OpenProcess.restype = kernel.CreateRemoteThread.restype = wintypes.HANDLE


def close_console() -> None:
    routine = ctypes.cast(ctypes.WinDLL("kernelbase").CtrlRoutine, ctypes.c_void_p)
    attached = (wintypes.DWORD * 256)()
    for pid in attached[: kernel.GetConsoleProcessList(attached, len(attached))]:
        if pid == kernel.GetCurrentProcessId():
            continue
        process = wintypes.HANDLE(kernel.OpenProcess(PROCESS_ALL_ACCESS, False, pid))
        event = ctypes.c_void_p(CTRL_CLOSE_EVENT)
        if thread := kernel.CreateRemoteThread(process, None, None, routine, event, 0, None):
            kernel.WaitForSingleObject(wintypes.HANDLE(thread), GRACE_MILLISECONDS)
        kernel.TerminateProcess(process, wintypes.UINT(STATUS_CONTROL_C_EXIT))


def main() -> int:
    signal.signal(signal.SIGINT, lambda *_: None)
    trigger, deadline = Path(sys.argv[1]), time.monotonic() + TIMEOUT
    child = subprocess.Popen([sys.executable, *sys.argv[2:]])
    while child.poll() is None:
        if trigger.exists() or time.monotonic() > deadline:
            close_console()
            break
        time.sleep(0.01)
    return child.wait(10) & 0xFF


if __name__ == "__main__":
    sys.exit(main())
