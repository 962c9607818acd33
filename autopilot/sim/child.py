"""The embedded simulator's process: a scenario comes in on stdin, and the ports go out."""

import os
import pickle
import sys
import threading

from autopilot.sim.errors import SimulatorError
from autopilot.sim.server.loop import Server
from autopilot.sim.world import World


def main() -> None:
    try:
        scenario, speed = pickle.load(sys.stdin.buffer)
        server = Server(World(scenario), speed)
        threading.Thread(target=_stop_with_parent, args=(server,), daemon=True).start()
        print(server.rpc_port, server.stream_port, flush=True)
    except SimulatorError as error:
        # In UTF-8, as the parent reads it: on Windows a pipe would get the local code page.
        os.write(sys.stdout.fileno(), f"{error}\n".encode(errors="replace"))
    except (EOFError, BrokenPipeError):
        os._exit(0)  # the parent has gone already; a plain exit would try the pipe again
    else:
        server.run()


def _stop_with_parent(server: Server) -> None:
    """The pipe closes however the parent ends, even when it is killed."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    server.stop()
