"""A listening port on the loopback address, which can turn clients away for a while."""

import errno
import os
import socket

from autopilot.sim.errors import SimulatorError

ADDRESS = "127.0.0.1"


class Port:
    def __init__(self, number: int, purpose: str) -> None:
        self._purpose = purpose
        self.socket = self._bind(number, listen=True)
        self.number: int = self.socket.getsockname()[1]

    def refuse(self) -> None:
        """Until `socket.listen()`. The port stays bound, so that nobody else takes it."""
        self.socket.close()
        self.socket = self._bind(self.number, listen=False)

    def _bind(self, number: int, listen: bool) -> socket.socket:
        bound = socket.socket()
        try:
            if os.name == "posix":  # on Windows it would let two servers share the port
                bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            bound.bind((ADDRESS, number))
            if listen:
                bound.listen()
        except (OSError, OverflowError) as error:
            bound.close()
            if getattr(error, "errno", None) == errno.EADDRINUSE:
                cause = "is in use, perhaps by the game or another simulator"
            else:
                cause = f"cannot be opened: {error}"
            raise SimulatorError(
                f"The {self._purpose} port {number} on {ADDRESS} {cause}. "
                f"Choose another with --{self._purpose.lower()}-port; 0 takes a free one."
            ) from error
        bound.setblocking(False)
        return bound
