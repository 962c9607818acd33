"""A small copy of the game, with craft and saves for it. Every part here is made up."""

import math


def node(title, /, *children, **values):
    """A list gives its key once for each item."""
    lines = [
        f"{key} = {item}"
        for key, value in values.items()
        for item in (value if isinstance(value, list) else [value])
    ]
    body = "\n".join([*lines, *children]).replace("\n", "\n\t")
    return f"{title}\n{{\n\t{body}\n}}"


def module(name, *children, **values):
    return node("MODULE", *children, name=name, **values)


def resource(name, amount, **values):
    return node("RESOURCE", name=name, amount=amount, **values)


def cube(name, side, end, size, centre="0,0,0"):
    sides, ends = "{},{},0.5".format(*side), "{},{},0.5".format(*end)
    return ", ".join([name, sides, sides, ends, ends, sides, sides, centre, size])


def _can(length, name="Default"):
    return cube(name, (1.25 * length, 0.75), (1.2, 0.95), f"1.25,{length},1.25")


def _stacked(name, tonnes, length, *children, **values):
    ends = {"node_stack_top": f"0,{length / 2},0, 0,1,0, 1"}
    ends["node_stack_bottom"] = f"0,{-length / 2},0, 0,-1,0, 1"
    return node("PART", *children, name=name, mass=tonnes, rescaleFactor=1, **ends, **values)


def _motor(kilonewtons, *propellants, name="ModuleEngines", **values):
    burned = [node("PROPELLANT", name=each, ratio=1) for each in propellants]
    curve = node("atmosphereCurve", key=["0 330", "1 280", "7 0.001"])
    return module(name, *burned, curve, maxThrust=kilonewtons, **values)


_WHEEL = module("ModuleReactionWheel", PitchTorque=8, YawTorque=8, RollTorque=8)
_REVERSE = node("CONTROLPOINT", name="reverse", orientation="0,0,180")
_ROCKET = "LiquidFuel", "Oxidizer"
PARTS = [
    _stacked(
        "test_pod", 0.8, 1, module("ModuleCommand", _REVERSE, minimumCrew=1), _WHEEL,
        title="#autoLOC_1 //#autoLOC_1 = Test Pod", maxTemp=1300, skinMaxTemp=2300,
    ),
    _stacked("tank", 0.5, 4, title="#autoLOC_2"),
    _stacked(
        "engine", 1.2, 1, _motor(200, *_ROCKET), module("ModuleGimbal", gimbalRange=4),
        module("ModuleJettison", bottomNodeName="bottom"),
    ),
    _stacked("ion", 0.2, 1, _motor(2, "XenonGas", "ElectricCharge", name="ModuleEnginesFX")),
    _stacked("jet", 1, 1, _motor(100, "LiquidFuel", "IntakeAir")),
    _stacked(
        "hybrid", 2, 1, module("MultiModeEngine", primaryEngineID="Air", secondaryEngineID="Shut"),
        _motor(100, "LiquidFuel", "IntakeAir", engineID="Air"),
        _motor(150, *_ROCKET, engineID="Shut"),
    ),
    _stacked("ring", 0.05, 0.2, module("ModuleDecouple", explosiveNodeID="top", ejectionForce=100)),
    _stacked("splitter", 0.05, 0.2, module("ModuleDecouple", isOmniDecoupler="true")),
    _stacked("plate", 0.1, 0.2, module("ModuleDecouple", explosiveNodeID="bottom")),
    _stacked("port", 0.05, 0.2, module("ModuleDockingNode", stagingEnabled="False")),
    _stacked("strap", 0.03, 1, module("ModuleAnchoredDecoupler", explosiveNodeID="srf")),
    _stacked("pipe", 0.01, 1, module("CModuleFuelLine"), node("DRAG_CUBE", none="True")),
    _stacked("clamp", 0.1, 1, module("LaunchClamp")),
    _stacked("wheel", 0.1, 1, module("ModuleWheelBrakes")),
    _stacked("leg", 0.05, 1, module("ModuleWheelBase", wheelType="LEG")),
    _stacked("shell", 0.1, 0.4, module("ModuleProceduralFairing", pivot="0,0.2,0")),
    _stacked("drogue", 0.2, 0.4, module("ModuleParachute", deployAltitude=2500, chuteMaxTemp=1500)),
    _stacked(
        "bay", 0.1, 1, module("ModuleAnimateGeneric"), module("ModuleCargoBay", closedPosition=0)
    ),
    _stacked(
        "fin", 0.02, 1,
        module("ModuleControlSurface", deflectionLiftCoeff=0.4, ctrlSurfaceRange=20),
        dragModelType="none",
    ),
]  # fmt: skip
CUBES = {
    "test_pod": [cube("Default", (1, 0.7), (1.2, 0.5), "1.25,1,1.25", "0,0.1,0")],
    "tank": [_can(4)],
    "engine": [_can(1, "Fairing"), cube("Clean", (0.6, 0.7), (1.1, 0.8), "1.25,1,1.25")],
    "bay": [_can(3, "A"), _can(1, "B")],
    "leg": [cube("Deployed", (1, 1), (1, 1), "0.2,3,0.2", "0,-1.5,0"), _can(1, "Retracted")],
    "drogue": [
        _can(0.4, "PACKED"),
        cube("SEMIDEPLOYED", (3, 0.4), (1, 1), "1,9,1"),
        cube("DEPLOYED", (8, 1.5), (20, 9), "5,9,5"),
    ],
} | {name: [_can(0.2)] for name in ("ring", "splitter", "plate", "port", "shell", "fin", "strap")}
RESOURCES = {"LiquidFuel": 0.005, "Oxidizer": 0.005, "XenonGas": 0.0001, "ElectricCharge": 0}
FULL = resource("LiquidFuel", 360), resource("Oxidizer", 440)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def install(folder):
    data = folder / "GameData"
    for number, text in enumerate(PARTS):
        write(data / "Squad" / "Parts" / f"{number}.cfg", text)
    write(data / "Squad" / "zDeprecated" / "old.cfg", _stacked("oldTank", 0.25, 2))
    words = node("Localization", node("en-us", **{"#autoLOC_2": "Réservoir"}))
    write(data / "Squad" / "Localization" / "dictionary.cfg", words)
    defined = (node("RESOURCE_DEFINITION", name=n, density=d) for n, d in RESOURCES.items())
    write(data / "Squad" / "resources.cfg", "\n".join(defined))
    rendered = (
        node("PART", node("DRAG_CUBE", cube=cubes), url=f"Squad/Parts/x/{name}")
        for name, cubes in CUBES.items()
    )
    write(folder / "PartDatabase.cfg", "\n".join(rendered))
    write(folder / "Physics.cfg", "dragMultiplier = 8\ndragCubeMultiplier = 0.1\n")
    return folder


def turned(axis, degrees):
    half = math.radians(degrees) / 2
    return ",".join(map(str, [*(math.sin(half) * (axis == a) for a in "xyz"), math.cos(half)]))


class Part:
    """`joint` is its own node and its parent's; with none, it is on its parent's surface."""

    def __init__(self, name, y, *children, on=None, joint=("top", "bottom"), x=0, **values):
        self.name, self.place, self.children = name, (x, y, 0), children
        self.parent, self.joint, self.values = on, joint, {"istg": -1} | values
        self.rotation = self.values.pop("rot", "0,0,0,1")


def _joints(part, parts, label):
    ends = [(part.joint[0], part.parent)] if part.parent and part.joint else []
    ends += [(each.joint[1], each) for each in parts if each.parent is part and each.joint]
    surface = [f"srfAttach,{label(part.parent)}"] if part.parent and not part.joint else []
    return {"attN": [f"{end},{label(other)}" for end, other in ends], "srfN": surface}


def craft(parts, **header):
    def label(part):
        return f"{part.name}_{100 + parts.index(part)}"

    nodes = [
        node(
            "PART",
            *part.children,
            part=label(part),
            pos=",".join(map(str, part.place)),
            rot=part.rotation,
            link=[label(each) for each in parts if each.parent is part],
            **_joints(part, parts, label),
            **part.values,
        )
        for part in parts
    ]
    header = {"ship": "Test One", "version": "1.12.5", "type": "VAB"} | header
    return "\n".join([*(f"{key} = {value}" for key, value in header.items()), *nodes]) + "\n"


MUN_ORBIT = {"SMA": 250e3, "ECC": 0, "INC": 0, "LPE": 0, "LAN": 0, "MNA": 0, "EPH": 0, "REF": 2}


def vessel(parts, *more, orbit=MUN_ORBIT, **values):
    nodes = [
        node(
            "PART",
            *part.children,
            name=part.name,
            uid=500 + index,
            parent=parts.index(part.parent or part),
            position=",".join(map(str, part.place)),
            rotation=part.rotation,
            **_joints(part, parts, parts.index),
            **part.values,
        )
        for index, part in enumerate(parts)
    ]
    usual = {"name": "Test One", "sit": "ORBITING", "lat": 0, "lon": 0, "alt": 5e4, "stg": 3}
    return node(
        "VESSEL", node("ORBIT", **orbit), *nodes, *more, **usual | {"rot": "0,0,0,1"} | values
    )


def save(*vessels, ut=0, active=0, heat=1):
    flight = node("FLIGHTSTATE", *vessels, UT=ut, activeVessel=active)
    return node("GAME", node("PARAMETERS", node("DIFFICULTY", ReentryHeatScale=heat)), flight)


def rocket():
    """Two stages, of 12,250 kg."""
    pod = Part("test.pod", 10)
    upper = Part("tank", 7.5, *FULL, on=pod)
    motor = Part("engine", 5, on=upper, istg=0)
    ring = Part("ring", 4.4, on=motor, istg=1)
    lower = Part("tank", 2.3, *FULL, on=ring)
    return [pod, upper, motor, ring, lower, Part("engine", -0.2, on=lower, istg=2)]
