"""The served procedures against the stubs that the stock client was generated with."""

import importlib
import inspect
import re
from importlib import metadata

import pytest
from krpc.error import RPCError

from autopilot.sim.services.table import PROCEDURES, TABLES
from tests.sim.serving import needs_new_client

# Only the older stubs list the parameters' names.
INVOKE = re.compile(
    r'_client\._invoke\(\s*"(\w+)",\s*"(\w+)",\s*\[.*?\],\s*(?:\[["\w, ]*\],\s*)?(\[.*\]),\s+(.*)\n'
)
ONCE_TUPLES = r"struct\(SpaceCenter, (AxisRange|BoundingBox|Wrench)\)"
VECTOR = "tuple(double, double, double)"
EVERY_MODULE = [
    {"part": name, "stage": 0} for name in ("Mk16", "Fairing", "TD-12", "Flea", "Clamp")
] + ["RV-105", "LT-1", "AV-R8", "Docking port", "SP-L"]


def plain(text):
    return re.sub(r'(self|cls)\._client\._types\.|_type|"|, (?=\])', "", text)


def test_names_and_types_are_those_of_the_mod_that_suits_the_client():
    version = metadata.version("krpc")
    table = TABLES[version]
    stubs = {
        (service, name): plain(f"{parameters} {returns}")
        for module in {service.lower() for service, _ in table}
        for service, name, parameters, returns in INVOKE.findall(
            inspect.getsource(importlib.import_module(f"krpc.services.{module}"))
        )
    }
    served = {
        key: f"[{', '.join(kind.name for kind in procedure.parameters)}] "
        + (procedure.returns.name if procedure.returns else "None")
        for key, procedure in table.items()
    }
    if table is not PROCEDURES:
        pair = f"tuple({VECTOR}, {VECTOR})"
        served = {key: re.sub(ONCE_TUPLES, pair, text) for key, text in served.items()}
    assert len(served) > 500
    assert {
        key: (text, stubs.get(key)) for key, text in served.items() if text != stubs.get(key)
    } == {}


@needs_new_client
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_served_property_can_be_read(start):
    bench = start(vessel={"parts": ["Mk1 pod", *EVERY_MODULE]}, orbit=None)
    client = bench.connect()
    center, canvas = client.space_center, client.ui.stock_canvas
    vessel = center.active_vessel
    frame, parts, panel = vessel.reference_frame, vessel.parts, canvas.add_panel()
    vessel.auto_pilot.target_roll, vessel.auto_pilot.engaged = 0, True
    motor = next(m for m in parts.engines[0].part.modules if m.name == "ModuleEngines")
    owners = [client.krpc, center, client.ui, vessel, vessel.control, vessel.flight(), parts]
    owners += [vessel.auto_pilot, parts.root, vessel.resources, vessel.orbit, vessel.orbit.body]
    for listed in (
        *(parts.engines, parts.decouplers, parts.parachutes, parts.launch_clamps, parts.fairings),
        *(parts.reaction_wheels, parts.rcs, parts.legs, parts.control_surfaces, parts.solar_panels),
        *(parts.docking_ports, parts.engines[0].propellants, parts.engines[0].thrusters),
        *(vessel.crew, vessel.stages, vessel.resources.all),
        *([motor], motor.event_list, motor.action_list, motor.field_list),
    ):
        owners.append(listed[0])
    owners += [vessel.control.add_node(100, 10), vessel.orbit.next_closest_approach(vessel.orbit)]
    owners += [canvas, panel, panel.rect_transform, panel.layout_element, panel.add_grid_layout()]
    owners += [
        panel.add_text(""),
        panel.add_button(""),
        panel.add_input_field(),
        panel.add_slider(),
    ]
    owners += [
        client.drawing.add_direction((0, 1, 0), frame),
        client.drawing.add_polygon([], frame),
    ]
    owners.append(client.drawing.add_text("", frame, (0, 0, 0), (0, 0, 0, 1)))
    answered, refusals = 0, []
    for owner in owners:
        for name, _ in inspect.getmembers(type(owner), lambda m: isinstance(m, property)):
            try:
                getattr(owner, name)
                answered += 1
            except NotImplementedError:  # a property that can only be set
                pass
            except RPCError as error:
                answered += "until a client has set it" in str(error)
                refusals.append(str(error))
    assert [text for text in refusals if not re.search("not have the proc|until a", text)] == []
    assert answered == sum(bool(re.search("(^|_)get_", name)) for _, name in PROCEDURES)
    with pytest.raises(RPCError, match=r"SpaceCenter\.Vessel_Recover"):
        vessel.recover()
