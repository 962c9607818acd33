"""The two listening ports, the handshake, and the clients that have passed it."""

import selectors
import time

from autopilot.polling import Poller
from autopilot.sim.errors import SimulatorError
from autopilot.sim.protocol.messages import read_greeting
from autopilot.sim.protocol.wire import MalformedError
from autopilot.sim.server.channel import Channel
from autopilot.sim.server.client import Client, Game
from autopilot.sim.server.greeting import RefusedError, Status, check, welcome
from autopilot.sim.server.ports import Port

HANDSHAKE_TIMEOUT = 10.0  # a client greets as soon as it connects; this frees a silent socket
MOST_CONNECTIONS = 200  # Windows can select on 512 sockets, and macOS opens 256 files


class Network:
    def __init__(self, game: Game, rpc_port: int, stream_port: int) -> None:
        if rpc_port and rpc_port == stream_port:
            raise SimulatorError(f"The RPC and stream ports must differ; both are {rpc_port}.")
        self._rpc = Port(rpc_port, "RPC")
        try:
            self._stream = Port(stream_port, "stream")
        except SimulatorError:
            self._rpc.socket.close()
            raise
        self.rpc_port, self.stream_port = self._rpc.number, self._stream.number
        self.clients = game.clients
        self._game = game
        self._owners: dict[Channel, Client | None] = {}
        self._selector, self._poller = selectors.DefaultSelector(), Poller()
        self.listen()

    def exchange(self, timeout: float) -> bool:
        """Serves each client one request at most. False if nothing came within `timeout`."""
        served = self._serve_requests()
        events = self._poller.wait(self._selector.select, 0 if served else timeout)
        for key, _ in events:
            if key.data is None:
                self._accept(carries_streams=key.fileobj is self._stream.socket)
            else:
                key.data.receive()
        for channel, owner in list(self._owners.items()):
            channel.flush()
            if owner is None:
                self._greet(channel)
        if events and not served:
            self._serve_requests()
        for channel in [channel for channel in self._owners if channel.broken]:
            self._drop(channel)
        return served or bool(events)

    def listen(self) -> None:
        for port in (self._rpc, self._stream):
            port.socket.listen()
            self._selector.register(port.socket, selectors.EVENT_READ)

    def hang_up(self) -> None:
        """Closes every connection, and refuses new ones until `listen`."""
        for port in (self._rpc, self._stream):
            self._selector.unregister(port.socket)
            port.refuse()
        self._drop_all()

    def close(self) -> None:
        self._drop_all()
        self._selector.close()
        self._rpc.socket.close()
        self._stream.socket.close()

    def _drop_all(self) -> None:
        for channel in list(self._owners):
            self._drop(channel)

    def _serve_requests(self) -> bool:
        served = False
        for client in self.clients:
            served |= client.serve()
        return served

    def _accept(self, carries_streams: bool) -> None:
        listener = self._stream.socket if carries_streams else self._rpc.socket
        try:
            channel = Channel(listener.accept()[0], carries_streams, time.monotonic())
        except OSError:  # the peer has given up already
            return
        if len(self._owners) >= MOST_CONNECTIONS:  # idle sockets must not lock a client out
            idle = (each for each, owner in self._owners.items() if not owner and not each.broken)
            next(idle, channel).broken = True
        self._owners[channel] = None
        self._selector.register(channel.socket, selectors.EVENT_READ, channel)

    def _greet(self, channel: Channel) -> None:
        waited = time.monotonic() - channel.opened_at
        if not channel.carries_streams and waited < self._game.world.server_keys.accept_after:
            return
        try:
            if (message := channel.take_message()) is not None:
                channel.send(self._admit(channel, message))
            elif waited > HANDSHAKE_TIMEOUT:
                raise RefusedError(Status.TIMEOUT, "No connection request came")
        except RefusedError as refusal:
            channel.send(refusal.reply)
            channel.broken = True

    def _admit(self, channel: Channel, message: bytes) -> bytes:
        try:
            greeting = read_greeting(message)
        except MalformedError:
            raise RefusedError(Status.MALFORMED_MESSAGE, "Not a kRPC greeting") from None
        dialect = self._game.dialect_for(greeting.protocol_version)
        check(greeting, channel.carries_streams, dialect)
        if channel.carries_streams:
            waiting = {c.identifier: c for c in self.clients if c.stream_channel is None}
            if greeting.client_identifier not in waiting:
                raise RefusedError(Status.MALFORMED_MESSAGE, "No such client")
            client = waiting[greeting.client_identifier]
            client.stream_channel = channel
        else:
            client = Client(self._game, greeting.client_name, channel, dialect)
            self.clients.append(client)
            # A vessel has one delay, so among mixed clients the slowest dialect sets it.
            delay = max(each.dialect.extra_delay for each in self.clients)
            self._game.world.vessel.controls.set_extra_delay(delay)
        self._owners[channel] = client
        return welcome(client.identifier, client.dialect)

    def _drop(self, channel: Channel) -> None:
        """Closes a channel, and with it the rest of its client."""
        if channel not in self._owners:
            return
        client = self._owners[channel]
        channels = (
            [channel] if client is None else [c for c, o in self._owners.items() if o is client]
        )
        for each in channels:
            del self._owners[each]
            self._selector.unregister(each.socket)
            each.socket.close()
        if client is not None:
            self.clients.remove(client)
            client.leave()
