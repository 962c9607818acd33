"""The served procedures against the stubs that the stock client was generated with."""

import inspect
import re

import krpc
import pytest
from krpc.services import krpc as core
from krpc.services import spacecenter

from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario
from autopilot.sim.services.table import PROCEDURES
from tests.sim.serving import needs_new_client

pytestmark = needs_new_client

INVOKE = re.compile(
    r'_client\._invoke\(\s+"(\w+)",\s+"(\w+)",\s+.*\n\s+(\[.*\]),\s+(.*)\n', re.MULTILINE
)
EVERY_MODULE = [
    {"part": name, "stage": 0} for name in ("Mk16", "Fairing", "TD-12", "Flea", "Clamp")
] + ["RV-105", "LT-1", "AV-R8", "Docking port"]


def plain(text):
    return re.sub(r'(self|cls)\._client\._types\.|_type|"|, (?=\])', "", text)


def test_names_and_types_are_the_real_mods():
    from krpc.services import debug

    stubs = {
        (service, name): (plain(parameters), plain(returns))
        for module in (core, spacecenter, debug)
        for service, name, parameters, returns in INVOKE.findall(inspect.getsource(module))
    }
    served = {
        key: (
            f"[{', '.join(kind.name for kind in procedure.parameters)}]",
            procedure.returns.name if procedure.returns else "None",
        )
        for key, procedure in PROCEDURES.items()
    }
    assert len(served) > 150
    assert served == {key: stubs.get(key) for key in served}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_served_property_can_be_read():
    with (
        simulator_thread(Scenario(vessel={"parts": ["Mk1 pod", *EVERY_MODULE]})) as server,
        krpc.connect(None, "127.0.0.1", server.rpc_port, server.stream_port) as connection,
    ):
        center = connection.space_center
        vessel = center.active_vessel
        owners = [connection.krpc, center, vessel, vessel.control, vessel.flight()]
        parts = vessel.parts
        owners += [parts, parts.root, parts.engines[0], parts.decouplers[0], parts.parachutes[0]]
        owners += [parts.launch_clamps[0], parts.fairings[0], vessel.resources]
        owners += [parts.reaction_wheels[0], parts.rcs[0], parts.legs[0], parts.control_surfaces[0]]
        owners += [parts.docking_ports[0], *parts.engines[0].propellants]
        owners += parts.engines[0].thrusters
        owners.append(vessel.control.add_node(100, 10))
        read, refusals = 0, []
        for owner in [*owners, vessel.orbit, vessel.orbit.body]:
            for name, _ in inspect.getmembers(type(owner), lambda m: isinstance(m, property)):
                try:
                    getattr(owner, name)
                    read += 1
                except NotImplementedError:  # a property that can only be set
                    pass
                except krpc.error.RPCError as error:
                    refusals.append(str(error))
        assert read == sum("get_" in name for _, name in PROCEDURES)
        assert [text for text in refusals if "does not have the procedure" not in text] == []
        with pytest.raises(krpc.error.RPCError, match=r"SpaceCenter\.Vessel_Recover"):
            vessel.recover()
