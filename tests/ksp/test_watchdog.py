"""The watchdog where, as on Windows, looking for a hang-up can block."""

import socket
import threading
from types import SimpleNamespace

import pytest

from autopilot.errors import LinkError
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Connection


def test_a_call_times_out_while_the_look_for_a_hang_up_is_blocked(monkeypatch):
    blocked, released = threading.Event(), threading.Event()

    def look(client):
        blocked.set()
        released.wait(5)
        return False

    monkeypatch.setattr(versions, "is_closed_by_server", look)
    ours, frozen = socket.socketpair()
    with ours, frozen:
        ours.settimeout(2)
        rpc = SimpleNamespace(_socket=ours)
        connection = Connection(SimpleNamespace(_rpc_connection=rpc, _stream_connection=None))

        def call():
            ours.recv(1)
            raise OSError("Connection closed")

        with pytest.raises(LinkError, match="no answer"), connection.calls("waiting", 0.5):
            call()
    released.set()
    assert blocked.is_set()
