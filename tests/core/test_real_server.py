"""Against kRPC's own server core, the 0.5.4 TestServer under mono. It has no SpaceCenter service.

These run when KRPC_TEST_SERVER names TestServer.exe, as .ci/run arranges.
"""

import contextlib
import os
import re
import subprocess

import pytest

from autopilot.errors import LinkError
from autopilot.ksp.pacing import Pacer
from autopilot.ksp.rpc import versions
from autopilot.ksp.rpc.connection import Endpoint, connect
from autopilot.ksp.rpc.streams import StreamSet
from tests.support import port_flags, run_autopilot

SERVER = os.environ.get("KRPC_TEST_SERVER")
NEWEST_CLIENT = versions.installed("krpc") == "0.7.0"
pytestmark = pytest.mark.skipif(not SERVER, reason="needs mono and kRPC's TestServer")
older_clients = pytest.mark.skipif(NEWEST_CLIENT, reason="client 0.7.0 refuses this server")


@pytest.fixture
def server():
    command = ["mono", SERVER, "--bind=127.0.0.1", "--rpc-port=0", "--stream-port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            ports = {}
            for line in process.stdout:  # ends with the process, or with the test's timeout
                ports.update(re.findall(r"(rpc|stream)_port = (\d+)", line))
                if "Server started successfully" in line:
                    break
            yield process, Endpoint("127.0.0.1", int(ports["rpc"]), int(ports["stream"]))
        finally:
            process.kill()


@pytest.mark.parametrize("command", [["fly", "attitude"], ["doctor"]], ids=str)
def test_a_server_that_cannot_be_flown_is_explained_without_a_traceback(server, command):
    _, endpoint = server
    run = run_autopilot(*command, *port_flags(endpoint))
    expected = 'pip install "krpc==0.5.4"' if NEWEST_CLIENT else "SpaceCenter service"
    assert expected in run.stderr + run.stdout
    assert run.returncode != 0
    assert "Traceback" not in run.stderr


@older_clients
def test_streams_batches_and_a_dropped_server(server):
    process, endpoint = server
    with contextlib.closing(connect(endpoint, "test")) as connection:
        assert connection.mod_version == "0.5.4"
        name, identifier = versions.call(
            connection.client, [("KRPC", "GetClientName", ()), ("KRPC", "GetClientID", ())]
        )
        assert (name, len(identifier)) == (b"\x04test", 17)

        streams = StreamSet(connection)
        streams.add("count", (connection.client.test_service.counter, "a"))
        streams.add("absent", (getattr, connection.client.space_center, "ut"), default=-1)
        snapshots = list(filter(None, (streams.take(0.2) for _ in range(8))))
        assert snapshots[-1]["count"] > snapshots[0]["count"]
        assert snapshots[-1]["absent"] == -1

        pacer = Pacer(connection, lockstep=False)
        process.kill()

        def wait_for_ticks():
            for _ in range(100):
                streams.take(0.05)
                pacer.heard_nothing()

        with pytest.raises(LinkError, match="was lost"):
            wait_for_ticks()
