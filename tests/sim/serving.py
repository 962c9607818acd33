"""A simulator on a thread, and stock and bare clients of it."""

import socket

import krpc
import pytest
from krpc.connection import Connection
from krpc.schema import KRPC_pb2 as Schema

from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario, load_scenario
from tests.support import TIMEOUT

IS_NEW_CLIENT = hasattr(Schema.ConnectionRequest(), "protocol_version")
needs_new_client = pytest.mark.skipif(not IS_NEW_CLIENT, reason="needs the kRPC 0.7.0 client")


def with_keys(base, **keys):
    return Scenario.model_validate({**dict(load_scenario(base)), **keys})


class Bench:
    def __init__(self, stack, speed=None, base="orbiter", **keys):
        self.stack = stack
        self.server = stack.enter_context(simulator_thread(with_keys(base, **keys), speed))
        self.world = self.server.world

    def connect(self):
        ports = self.server.rpc_port, self.server.stream_port
        return self.stack.enter_context(krpc.connect(None, "127.0.0.1", *ports))

    def raw(self, port=None):
        address = ("127.0.0.1", port or self.server.rpc_port)
        return self.stack.enter_context(socket.create_connection(address, TIMEOUT))

    def is_listening(self):
        try:
            return bool(self.raw(self.server.stream_port))
        except ConnectionRefusedError:
            return False

    def greeted(self, protocol=1):
        """With no stubs, so it can stand for a client of any version."""
        link = self.link(self.server.rpc_port)
        link.send(b"\x02\x20" + bytes([protocol]))  # an older schema lacks the field
        link.greeting = link.receive_message(Schema.ConnectionResponse)
        return link

    def link(self, port):
        link = Connection("127.0.0.1", port)
        link._socket = self.raw(port)
        return link


def call(name, *arguments):
    service, procedure = name.split(".")
    return Schema.ProcedureCall(service=service, procedure=procedure, arguments=arguments)


def request(*names):
    return Schema.Request(calls=map(call, names))


def ask(link, *calls):
    link.send_message(Schema.Request(calls=calls))
    return link.receive_message(Schema.Response).results


def tick(client, count=1):
    """The first one only takes the hold. The older clients have no stub for it."""
    results = ask(client._rpc_connection, *[call("KRPC.NextTick")] * count)
    assert not any(result.HasField("error") for result in results)
