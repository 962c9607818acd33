"""Connecting, with whichever client is installed, to each mod and to what is not one."""

import os
import subprocess
from dataclasses import replace

import pytest

from autopilot.errors import LinkError
from autopilot.ksp.link import open_link
from autopilot.ksp.rpc import versions
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.services.dialects import DIALECTS
from tests.support import COMMAND, endpoint_of, next_telemetry, orbiter, refusing_port, started

CLIENT = versions.installed("krpc")


def link_to(server, **changes):
    return open_link(replace(endpoint_of(server), **changes))


@pytest.mark.parametrize("mod", versions.SUPPORTED)
def test_a_mod_is_flown_or_the_pip_command_is_given(mod):
    with simulator_thread(orbiter(server={"version": mod}), speed=1) as server:
        if (mod == "0.7.0") == (CLIENT == "0.7.0"):
            link = link_to(server)
            assert next_telemetry(link).body.name == "Kerbin"
            link.release_control()
        else:
            with pytest.raises(LinkError, match=f'-m pip install "krpc=={mod}"$'):
                link_to(server)


def test_a_late_allow_is_waited_for_and_a_missing_one_is_not():
    """https://github.com/krpc/krpc/issues/557"""
    with simulator_thread(orbiter(server={"accept_after": 1}), speed=1) as server:
        link_to(server).release_control()
        with pytest.raises(LinkError, match="Accept the client"):
            link_to(server, connect_timeout=0.2)


def test_a_closed_stream_port_and_swapped_ports_have_their_own_hints():
    with simulator_thread(orbiter(), speed=1) as server, refusing_port() as closed:
        with pytest.raises(LinkError, match=r"stream port \d+ is closed"):
            link_to(server, stream_port=closed)
        with pytest.raises(LinkError, match="refused the client"):
            link_to(server, rpc_port=server.stream_port, stream_port=server.rpc_port)


def test_a_client_that_will_not_import_is_explained_and_the_rest_still_works(tmp_path):
    """https://github.com/krpc/krpc/issues/506"""
    (tmp_path / "krpc.py").write_text("raise TypeError('Descriptors cannot be created directly')")
    options = {"env": os.environ | {"PYTHONPATH": str(tmp_path)}, "text": True}
    flight, check = (
        subprocess.run([*COMMAND, *words], capture_output=True, timeout=60, **options)
        for words in (["fly", "attitude", "--sim"], ["check", "orbit"])
    )
    assert (flight.returncode, check.returncode) == (3, 0)
    assert f'pip install --force-reinstall "krpc=={CLIENT}" "protobuf>=' in flight.stderr
    assert "Traceback" not in flight.stderr
    with started("sim", "orbiter", "--rpc-port", 0, "--stream-port", 0, **options) as server:
        assert "Serving" in server.stdout.readline()


def test_a_server_that_lacks_a_procedure_is_named_with_the_versions(monkeypatch):
    monkeypatch.delitem(DIALECTS[CLIENT].table, ("SpaceCenter", "Vessel_get_Orbit"))
    with (
        simulator_thread(orbiter(), speed=1) as server,
        pytest.raises(LinkError, match=f"Vessel_get_Orbit.*client is {CLIENT} and the mod is"),
    ):
        link_to(server)
