"""One TCP connection, which never blocks the server."""

import socket

from autopilot.sim.protocol import wire

LARGEST_BACKLOG = 8 << 20
"""Bytes waiting in either direction, past which the peer is taken for stalled and dropped."""
_READ_SIZE = 1 << 16


class Channel:
    def __init__(self, connection: socket.socket, carries_streams: bool, opened_at: float) -> None:
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = connection
        self.carries_streams = carries_streams
        self.opened_at = opened_at
        self.broken = False
        self._incoming = bytearray()
        self._outgoing = bytearray()

    def receive(self) -> None:
        try:
            data = self.socket.recv(_READ_SIZE)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        self._incoming += data
        if not data or len(self._incoming) > LARGEST_BACKLOG:
            self.broken = True

    def take_message(self) -> bytes | None:
        if not self._incoming:
            return None
        try:
            return wire.take_message(self._incoming)
        except wire.MalformedError:
            self.broken = True  # there is no telling where the next message starts
            return None

    def send(self, message: bytes) -> None:
        self._outgoing += wire.sized(message)
        self.flush()

    def flush(self) -> None:
        if not self._outgoing:
            return
        try:
            del self._outgoing[: self.socket.send(self._outgoing)]
        except BlockingIOError:
            pass
        except OSError:
            self.broken = True
        if len(self._outgoing) > LARGEST_BACKLOG:
            self.broken = True
