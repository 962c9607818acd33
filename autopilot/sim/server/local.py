"""The server's procedures for one caller in the same process, with no socket and no thread."""

from autopilot.sim.errors import SimulatorError
from autopilot.sim.server.client import Client, Game
from autopilot.sim.services.dialects import chooser
from autopilot.sim.world import World

_LONGEST_BLOCK = 500  # ticks


class LocalServer:
    """The caller steps the world, except while one of its calls blocks."""

    def __init__(self, world: World, protocol_version: int) -> None:
        game = Game(world, chooser(world, on_demand=True))
        dialect = game.dialect_for(protocol_version)
        self._client = Client(game, "direct", self, dialect)
        game.clients.append(self._client)
        world.vessel.controls.set_extra_delay(dialect.extra_delay)
        self.broken = False
        self._request: bytes | None = None
        self._response = b""

    def answer(self, request: bytes) -> bytes:
        self._request = request
        self._client.serve()
        for _ in range(_LONGEST_BLOCK):
            if not self._client.blocked:
                return self._response
            self._client.game.world.step()
            self._client.resume()
        raise SimulatorError(f"A call has blocked for {_LONGEST_BLOCK} ticks.")

    def take_message(self) -> bytes | None:
        request, self._request = self._request, None
        return request

    def send(self, message: bytes) -> None:
        self._response = message
