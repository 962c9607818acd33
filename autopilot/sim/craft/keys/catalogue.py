"""Stock parts, as the keys that a scenario would give for them. Values are SI.

docs/scenarios.md says which figures come from the game's files and which are estimates.
"""

from autopilot.sim.craft.keys.catalogue_air import IN_THE_AIR, Figures


def _part(kind: str, name: str, mass: float, size: tuple[float, float], **more: object) -> Figures:
    length, diameter = size
    return {"kind": kind, "name": name, "mass": mass, "length": length, "diameter": diameter} | more


def _tank(name: str, propellant: float, size: tuple[float, float]) -> Figures:
    return _part("tank", name, propellant / 8, size, propellant=propellant, crash_speed=6)


def _motor(thrust_kn: float, isp: float, sea_level_isp: float, stall_atm: float) -> Figures:
    return {
        "thrust": 1000 * thrust_kn,
        "isp": isp,
        "sea_level_isp": sea_level_isp,
        "stall_pressure": stall_atm,
    }


def _wheel(torque_knm: float, charge_per_second: float) -> Figures:
    return {"torque": 1000 * torque_knm, "wheel_charge": charge_per_second}


# fmt: off
_PARTS: dict[str, Figures] = {
    "Mk1 pod": _part("pod", "mk1pod.v2", 800, (1.05, 1.25), **_wheel(5, 0.24),
                     monopropellant=40, charge=50, crash_speed=14),
    "Mk1-3 pod": _part("pod", "mk1-3pod", 2600, (1.7, 2.5), **_wheel(15, 1.2),
                       monopropellant=120, charge=150, crew=3, crash_speed=20),
    "Mk1 lander can": _part("pod", "landerCabinSmall", 600, (1.25, 1.25), **_wheel(3, 0.25),
                            monopropellant=60, charge=50, pointed=False),
    "OKTO": _part("probe", "probeCoreOcto.v2", 100, (0.37, 0.625), **_wheel(0.3, 0.03),
                  charge=10, charge_rate=-0.02),

    "Small wheel": _part("wheel", "sasModule", 50, (0.2, 0.625), **_wheel(5, 0.25)),
    "Medium wheel": _part("wheel", "advSasModule", 100, (0.4, 1.25), **_wheel(15, 0.45),
                          wheel_response=15),
    "Large wheel": _part("wheel", "asasmodule1-2", 200, (0.5, 2.5), **_wheel(30, 0.6)),
    "RV-105": _part("rcs", "RCSBlock.v2", 40, (0.3, 0.2), **_motor(1, 240, 100, 4),
                    spare_nozzles=True),
    "FL-R120": _part("tank", "RCSFuelTank", 80, (0.6, 1.25), monopropellant=480, crash_speed=12),
    "Docking port": _part("port", "dockingPort2", 50, (0.28, 1.25), crash_speed=10),
    "Docking port Jr": _part("port", "dockingPort3", 20, (0.15, 0.625), crash_speed=10),
    "Docking port Sr": _part("port", "dockingPortLarge", 200, (0.4, 2.5), crash_speed=20),
    "Shielded port": _part("port", "dockingPort1", 100, (0.6, 1.25), crash_speed=10, pointed=True,
                           shielded=True),

    "FL-T100": _tank("fuelTankSmallFlat", 500, (0.625, 1.25)),
    "FL-T200": _tank("fuelTankSmall", 1000, (1.11, 1.25)),
    "FL-T400": _tank("fuelTank", 2000, (1.875, 1.25)),
    "FL-T800": _tank("fuelTank.long", 4000, (3.75, 1.25)),
    "X200-8": _tank("Rockomax8BW", 4000, (0.94, 2.5)),
    "X200-16": _tank("Rockomax16.BW", 8000, (1.875, 2.5)),
    "X200-32": _tank("Rockomax32.BW", 16000, (3.75, 2.5)),
    "Jumbo-64": _tank("Rockomax64.BW", 32000, (7.5, 2.5)),

    "Spark": _part("engine", "liquidEngineMini.v2", 130, (0.4, 0.625), **_motor(20, 320, 265, 7),
                   gimbal=3),
    "Terrier": _part("engine", "liquidEngine3.v2", 500, (0.8, 1.25), **_motor(60, 345, 85, 3),
                     gimbal=4, gimbal_response=30),
    "Thud": _part("engine", "radialLiquidEngine1-2", 900, (1.5, 0.6), **_motor(120, 305, 275, 9),
                  gimbal=8),
    "Swivel": _part("engine", "liquidEngine2.v2", 1500, (1.6, 1.25), **_motor(215, 320, 250, 6),
                    gimbal=3, alternator=6),
    "Reliant": _part("engine", "liquidEngine.v2", 1250, (1.6, 1.25), **_motor(240, 310, 265, 7),
                     alternator=7),
    "Poodle": _part("engine", "liquidEngine2-2.v2", 1750, (1.5, 2.5), **_motor(250, 350, 90, 3),
                    gimbal=5, gimbal_response=30, alternator=8),
    "Skipper": _part("engine", "engineLargeSkipper.v2", 3000, (2.4, 2.5),
                     **_motor(650, 320, 280, 6), gimbal=2, alternator=10),
    "Vector": _part("engine", "SSME", 4000, (1.8, 1.25), **_motor(1000, 315, 295, 12),
                    gimbal=10.5, gimbal_response=8, alternator=3),
    "Mainsail": _part("engine", "liquidEngineMainsail.v2", 6000, (3.0, 2.5),
                      **_motor(1500, 310, 285, 9), gimbal=2, alternator=12),
    "Nerv": _part("engine", "nuclearEngine", 3000, (3.1, 1.25), **_motor(60, 800, 185, 2),
                  burns_oxidizer=False, alternator=5),

    "Flea": _part("booster", "solidBooster.sm.v2", 450, (1.8, 1.25), **_motor(192, 165, 140, 6),
                  solid_fuel=1050, spool_speed=10),
    "Hammer": _part("booster", "solidBooster.v2", 750, (2.9, 1.25), **_motor(227, 195, 170, 7),
                    solid_fuel=2812.5, spool_speed=10),
    "Thumper": _part("booster", "solidBooster1-1", 1500, (7.9, 1.25), **_motor(300, 210, 175, 6),
                     solid_fuel=6150, spool_speed=8),
    "Kickback": _part("booster", "MassiveBooster", 4500, (14.9, 1.25), **_motor(670, 220, 195, 7),
                      solid_fuel=19500, spool_speed=8),
    "Sepratron": _part("booster", "sepMotor1", 12.5, (0.5, 0.15), **_motor(18, 154, 118, 6),
                       solid_fuel=60),

    "TD-12": _part("decoupler", "Decoupler.1", 40, (0.1, 1.25), impulse=1000),
    "TD-25": _part("decoupler", "Decoupler.2", 160, (0.2, 2.5), impulse=1500),
    "EP-12": _part("decoupler", "EnginePlate5", 62, (0.15, 1.25), impulse=2500, plate=True,
                   crossfeed=True),
    "TT-38K": _part("decoupler", "radialDecoupler", 25, (1.0, 0.2), impulse=2500),
    "TT-70": _part("decoupler", "radialDecoupler2", 50, (1.5, 0.5), impulse=2600),
    "Manifold": _part("decoupler", "radialDecoupler1-2", 400, (1.5, 0.3), impulse=4500),
    "Clamp": _part("clamp", "launchClamp1", 0, (0.5, 0.5), charge_rate=1, crash_speed=100),
    "Fuel duct": _part("duct", "fuelLine", 50, (0.1, 0.1)),

    "Mk16": _part("parachute", "parachuteSingle", 100, (0.36, 0.625), crash_speed=12),
    "Mk16-XL": _part("parachute", "parachuteLarge", 300, (0.7, 1.25), crash_speed=12),
    "Mk2-R": _part("parachute", "parachuteRadial", 100, (0.7, 0.25), crash_speed=12),
    "Mk25": _part("parachute", "parachuteDrogue", 200, (0.6, 1.25), crash_speed=12),
    "Mk12-R": _part("parachute", "radialDrogue", 75, (0.4, 0.15), crash_speed=12),
    "Fairing": _part("fairing", "fairingSize1", 75, (0.4, 1.25), shell_mass=31.16, crash_speed=9),
    "Heat shield": _part("structure", "HeatShield1", 100, (0.2, 1.25), ablator=200,
                         crossfeed=False, crash_speed=9),
    "Heat shield 2.5": _part("structure", "HeatShield2", 500, (0.3, 2.5), ablator=800,
                             crossfeed=False, crash_speed=9),
    "Nose cone": _part("structure", "noseCone", 30, (0.7, 1.25), pointed=True, crossfeed=False,
                       crash_speed=10),
    "Adapter": _part("structure", "largeAdapter", 100, (1.5, 2.5), crash_speed=6),
    "Basic fin": _part("fin", "basicFin", 10, (0.8, 0.5), lift_coefficient=0.12, crash_speed=4),
    "AV-R8": _part("fin", "R8winglet", 100, (1.2, 1.0), lift_coefficient=0.5, deflection=15,
                   crash_speed=12),
    "Z-100": _part("structure", "batteryPack", 5, (0.3, 0.15), charge=100),
    "OX-STAT": _part("structure", "solarPanels5", 5, (0.4, 0.3), solar_charge=0.35, crash_speed=8),
    "SP-L": _part("structure", "solarPanels2", 25, (0.5, 0.3), solar_charge=1.64, unfolds=True,
                  crash_speed=8),
    "LT-05": _part("leg", "miniLandingLeg", 15, (0.9, 0.15), crash_speed=10),
    "LT-1": _part("leg", "landingLeg1", 50, (1.5, 0.2), crash_speed=12),
    "LT-2": _part("leg", "landingLeg1-2", 100, (2.0, 0.3), crash_speed=12),
}
# fmt: on
CATALOGUE = {title: figures | IN_THE_AIR.get(title, {}) for title, figures in _PARTS.items()}
