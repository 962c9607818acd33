"""A simulator outside Wine that stands for the game, and a link to it that can be cut."""

import contextlib
import re
import select
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import krpc

from windows_suite.wine import ROOT, STOP_TIMEOUT

ADDRESS = "127.0.0.1"
START_TIMEOUT = 60.0


class Relay:
    """Passes a free port on to one of the simulator's."""

    def __init__(self, target: int) -> None:
        self._target = target
        self._listener = socket.create_server((ADDRESS, 0))
        self._sockets: list[socket.socket] = []
        self.port: int = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self) -> None:
        """Ends the connections there are; new ones still get through."""
        for each in list(self._sockets):
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        self._sockets.append(self._listener)
        self.cut()
        for each in self._sockets:
            each.close()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                far = socket.create_connection((ADDRESS, self._target))
                self._sockets += near, far
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=_pass_on, args=ends, daemon=True).start()


def _pass_on(source: socket.socket, sink: socket.socket) -> None:
    with contextlib.suppress(OSError):
        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while data := source.recv(1 << 16):
            sink.sendall(data)
    with contextlib.suppress(OSError):
        sink.shutdown(socket.SHUT_RDWR)


class Game(NamedTuple):
    centre: Any
    """The space center, over a link of the check's own."""
    rpc: Relay
    stream: Relay

    def throttle(self) -> float:
        return float(self.centre.active_vessel.control.throttle)


@contextlib.contextmanager
def open_game() -> Iterator[Game]:
    command = [sys.executable, "-m", "autopilot", "sim", "orbiter"]
    command += ["--rpc-port=0", "--stream-port=0"]
    with contextlib.ExitStack() as stack:
        server = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
        stack.callback(server.wait, STOP_TIMEOUT)
        stack.callback(server.kill)
        if not select.select([stack.enter_context(server.stdout)], [], [], START_TIMEOUT)[0]:
            raise TimeoutError("the simulator did not start")
        ports = [int(port) for port in re.findall(r"port (\d+)", server.stdout.readline())]
        # The client has no timeout, but its calls end with the server.
        limit = threading.Timer(5 * START_TIMEOUT, server.kill)
        limit.start()
        stack.callback(limit.cancel)
        client = stack.enter_context(krpc.connect("Windows check", ADDRESS, ports[0], None))
        relays = [stack.enter_context(contextlib.closing(Relay(port))) for port in ports]
        yield Game(client.space_center, *relays)
