"""How the catalogue's parts meet the air: figures of KSP 1.12.5.

A part that is mounted on a surface has its x axis toward its host.
"""

Figures = dict[str, object]


def _figures(**figures: object) -> Figures:
    return figures


def _box(*faces: float) -> tuple[float, ...]:
    """For each of x, y and z: the area, and the coefficients of the + and the − face."""
    axes = (faces[start : start + 3] for start in (0, 3, 6))
    return tuple(value for area, plus, minus in axes for value in (area, plus, area, minus))


def _round(side: float, coefficient: float, *ends: float) -> tuple[float, ...]:
    return _box(side, coefficient, coefficient, *ends, side, coefficient, coefficient)


def _acts_at(mass: float, drag: float, lift: float) -> Figures:
    """Each is above the part's middle."""
    return _figures(mass_offset=(0, mass, 0), drag_offset=(0, drag, 0), lift_offset=(0, lift, 0))


def _capsule(lift_coefficient: float) -> Figures:
    """A blunt base lifts while it is bare and leads."""
    base = _figures(lift_direction=(0, -1, 0), lift_node=(0, -1, 0), one_sided=True)
    law = _figures(lift_curves="capsule", wing_drag=False, perpendicular_lift=True)
    return base | law | _figures(lift_coefficient=lift_coefficient)


_ENGINE = _figures(emissivity=0.8, skin_conduction=4, conductivity=0.06)
_SOLID = _ENGINE | _figures(emissivity=0.5)
_CHUTE = _figures(max_temperature=2500, emissivity=0.7, body_lift=0)
_DROGUE = _figures(open_pressure=0.02, open_height=2500, opening_rates=(0.5, 0.16667))

# fmt: off
IN_THE_AIR: dict[str, Figures] = {
    "Mk1 pod": _figures(cube=_round(1.06, 0.7142, 1.213, 0.4635, 0.9675),
        **_acts_at(-0.12, 0.38, -0.47), max_temperature=1200, max_skin_temperature=2200,
        skin_conduction=0.625, conductivity=0.1, **_capsule(0.35), shield_stops_lift=True),
    "Mk1-3 pod": _figures(cube=_round(3.357, 0.7248, 4.645, 0.5403, 0.939),
        **_acts_at(-0.36, 0.24, -0.81), max_temperature=1400, max_skin_temperature=2400,
        **_capsule(1.4), shield_stops_lift=True),
    "Mk1 lander can": _figures(cube=_round(1.997, 0.8029, 2.214, 0.9475, 0.9456),
        max_temperature=1000, max_skin_temperature=2000),
    "OKTO": _figures(cube=_round(0.2648, 0.7918, 0.3945, 0.9742, 0.9742), max_temperature=1200),
    "Small wheel": _figures(cube=_round(0.1158, 0.7609, 0.3063, 0.9467, 0.9466)),
    "Medium wheel": _figures(cube=_round(0.5389, 0.7786, 1.281, 0.9797, 0.9798)),
    "Large wheel": _figures(cube=_round(1.245, 0.7777, 4.643, 0.9184, 0.959)),
    "RV-105": _figures(
        cube=_box(0.0837, 0.8601, 0.6553, 0.0605, 0.8352, 0.8376, 0.06036, 0.8067, 0.8069),
        max_temperature=1500),
    "FL-T100": _figures(cube=_round(0.8515, 0.7481, 1.213, 0.9103, 0.9103)),
    "FL-T200": _figures(cube=_round(1.451, 0.7645, 1.213, 0.9103, 0.9103)),
    "FL-T400": _figures(cube=_round(2.431, 0.7695, 1.213, 0.9103, 0.9103)),
    "FL-T800": _figures(cube=_round(4.779, 0.7737, 1.213, 0.9103, 0.9103)),
    "X200-8": _figures(cube=_round(2.482, 0.7308, 4.853, 0.942, 0.9419)),
    "X200-16": _figures(cube=_round(4.778, 0.7549, 4.853, 0.942, 0.9417)),
    "X200-32": _figures(cube=_round(9.454, 0.7642, 4.853, 0.9398, 0.9419)),
    "Jumbo-64": _figures(cube=_round(18.69, 0.7817, 4.853, 0.942, 0.9419)),
    "Spark": _figures(cube=_round(0.1401, 0.7032, 0.3033, 0.7551, 0.6383),
        shrouded_cube=_round(0.2502, 0.781, 0.3033, 0.7551, 0.7237), **_acts_at(0.2, 0.2, 0.2),
        **_ENGINE),
    "Terrier": _figures(cube=_round(0.7096, 0.71, 1.25, 0.8731, 0.7881),
        shrouded_cube=_round(1.04, 0.7696, 1.25, 0.8731, 0.8512), **_acts_at(0.41, 0.41, 0.41),
        **_ENGINE),
    "Thud": _figures(cube=_box(1.181, 0.7387, 0.8629, 0.5936, 0.362, 0.8692, 0.9289, 0.7063, 0.707),
        **_ENGINE),
    "Swivel": _figures(
        cube=_box(0.9307, 0.7168, 0.7145, 1.213, 0.9359, 0.8416, 1.142, 0.7373, 0.7378),
        shrouded_cube=_round(2.111, 0.7809, 1.225, 0.9363, 0.8691), **_acts_at(0.81, 0.81, 0.81),
        **_ENGINE),
    "Reliant": _figures(
        cube=_box(1.145, 0.7209, 0.7232, 1.213, 0.9359, 0.8052, 1.355, 0.7387, 0.7387),
        shrouded_cube=_round(2.227, 0.7794, 1.225, 0.9364, 0.8365), **_acts_at(0.81, 0.81, 0.81),
        **_ENGINE),
    "Poodle": _figures(
        cube=_box(1.453, 0.7459, 0.7459, 2.872, 0.7317, 0.8048, 2.233, 0.7365, 0.7354),
        shrouded_cube=_round(3.783, 0.7801, 4.853, 0.992, 0.7858), **_acts_at(0.75, 0.75, 0.75),
        **_ENGINE),
    "Skipper": _figures(
        cube=_box(3.405, 0.642, 0.6477, 4.853, 0.953, 0.6776, 3.495, 0.6591, 0.6536),
        shrouded_cube=_round(6.058, 0.7759, 4.856, 0.9524, 0.7137), **_acts_at(0.17, 0.17, 0.17),
        **_ENGINE),
    "Vector": _figures(
        cube=_box(1.892, 0.7237, 0.7394, 1.123, 0.6401, 0.4488, 1.924, 0.6843, 0.747),
        shrouded_cube=_round(2.45, 0.7671, 1.312, 0.5917, 0.5301), **_acts_at(0.8, 0.8, 0.8),
        emissivity=0.8),
    "Mainsail": _figures(
        cube=_box(5.359, 0.7194, 0.7193, 4.853, 0.958, 0.571, 4.807, 0.6795, 0.6821),
        shrouded_cube=_round(7.553, 0.776, 4.856, 0.9574, 0.5916), **_acts_at(0.47, 0.47, 0.47),
        **_ENGINE),
    "Nerv": _figures(**_acts_at(0.19, 0.19, 0.19), max_temperature=2500, emissivity=0.85,
        skin_conduction=4, conductivity=0.06),
    "Flea": _figures(cube=_round(1.938, 0.7511, 1.246, 0.9521, 0.7793),
        shrouded_cube=_round(2.248, 0.7716, 1.246, 0.9521, 0.7738), **_acts_at(0.12, 0.12, 0.12),
        **_SOLID),
    "Hammer": _figures(cube=_round(3.303, 0.7601, 1.246, 0.9445, 0.7793),
        shrouded_cube=_round(3.582, 0.7785, 1.246, 0.9445, 0.7738), **_acts_at(0.14, 0.14, 0.14),
        **_SOLID),
    "Thumper": _figures(
        cube=_box(9.669, 0.7725, 0.7726, 1.432, 0.8568, 0.6525, 10.07, 0.794, 0.7936),
        max_temperature=2200, **_SOLID),
    "Kickback": _figures(cube=_round(17.47, 0.7949, 1.801, 0.7979, 0.7129), max_temperature=2200,
        **_SOLID),
    "Sepratron": _figures(
        cube=_box(0.07122, 0.7373, 0.7302, 0.02303, 0.8427, 0.8937, 0.0765, 0.7496, 0.7498),
        emissivity=0.5, skin_conduction=4, conductivity=0.04),
    "TD-12": _figures(cube=_round(0.1988, 0.7445, 1.217, 0.9952, 0.9952)),
    "TD-25": _figures(cube=_round(0.7952, 0.7449, 4.87, 0.9796, 0.9796)),
    "TT-38K": _figures(
        cube=_box(0.4423, 0.9407, 0.8848, 0.05084, 0.9894, 0.9894, 0.2117, 0.8606, 0.8599)),
    "TT-70": _figures(
        cube=_box(0.6205, 0.9363, 0.8718, 0.1413, 0.8402, 0.869, 0.3594, 0.7679, 0.7658)),
    "Manifold": _figures(
        cube=_box(0.8153, 0.9193, 1, 0.1055, 0.9795, 0.9795, 0.2815, 0.8699, 0.8701)),
    "Fuel duct": _figures(skin_mass=20, conductivity=20),
    "Mk16": _figures(
        cube=_box(0.1569, 0.6558, 0.6558, 0.2765, 0.6424, 0.8647, 0.1612, 0.6492, 0.6764), **_CHUTE,
        canopy_area=606, canopy_sides=(7.508, 0.2756, 73.15, 7.53)),
    "Mk16-XL": _figures(cube=_round(0.6256, 0.6347, 1.108, 0.7327, 0.9454), **_CHUTE,
        canopy_area=879, canopy_sides=(15.35, 0.2139, 52.6, 13.17)),
    "Mk2-R": _figures(
        cube=_box(0.4112, 0.9454, 0.7407, 0.08433, 0.6915, 0.7866, 0.1455, 0.8318, 0.8291),
        **_CHUTE, canopy_area=451, canopy_sides=(4.41, 0.3423, 15, 30.82)),
    "Fairing": _figures(cube=_round(0.567, 0.7207, 1.338, 0.9256, 0.9391), max_temperature=2600,
        emissivity=0.8, thermal_mass=2, skin_mass=4, skin_conduction=0.25),
    "Heat shield": _figures(cube=_round(0.181, 0.468, 1.27, 0.9574, 0.9507),
        shrouded_cube=_round(0.3875, 0.7461, 1.435, 0.9658, 0.9675), **_acts_at(0.07, 1.07, -0.08),
        max_temperature=3300, **_capsule(0.35)),
    "Heat shield 2.5": _figures(cube=_round(0.7025, 0.4649, 4.982, 0.9555, 0.9499),
        shrouded_cube=_round(1.436, 0.7497, 5.323, 0.9648, 0.9747), **_acts_at(0.17, 1.27, -0.19),
        max_temperature=3300, **_capsule(1.5)),
    "Nose cone": _figures(
        cube=_box(0.561, 0.04118, 0.5357, 1.213, 0.3225, 0.04211, 0.5609, 0.04129, 0.5358),
        max_temperature=2400, emissivity=0.7, thermal_mass=6),
    "Adapter": _figures(cube=_round(2.918, 0.7173, 4.853, 0.529, 0.958)),
    "Basic fin": _figures(
        cube=_box(0.04573, 0.9754, 0.2997, 0.02582, 0.2292, 0.2819, 0.5039, 0.9864, 0.9864),
        max_temperature=934, emissivity=0.95),
    "AV-R8": _figures(
        cube=_box(0.128, 0.4349, 0.3524, 0.124, 0.3936, 0.07488, 2.033, 0.9728, 0.9736),
        max_temperature=2400, emissivity=0.95, thermal_mass=8, moving_share=0.95),
    "Z-100": _figures(
        cube=_box(0.08953, 0.9882, 0.8255, 0.062, 0.8696, 0.9857, 0.08917, 0.9024, 0.9023),
        max_temperature=1200),
    "LT-05": _figures(
        cube=_box(0.09182, 0.7622, 0.7342, 0.09183, 0.9392, 0.9142, 0.1212, 0.7876, 0.7883),
        max_temperature=1200, emissivity=0.8),
    "LT-1": _figures(
        cube=_box(0.3126, 0.7892, 0.8679, 0.1419, 0.5514, 0.4463, 0.2769, 0.7984, 0.7975),
        emissivity=0.8, thermal_mass=3),
    "LT-2": _figures(
        cube=_box(0.5057, 0.679, 0.7584, 0.4052, 0.5802, 0.5889, 0.4164, 0.8241, 0.8239),
        emissivity=0.8, thermal_mass=3),
    "Mk25": _figures(cube=_round(0.587, 0.6253, 1.108, 0.7807, 0.9454), **_CHUTE, canopy_area=16,
        canopy_sides=(2.169, 0.2638, 6.079, 1.869), **_DROGUE, canopy_max_temperature=1600,
        canopy_heat_base=0.25),
    "Mk12-R": _figures(
        cube=_box(0.1028, 0.9454, 0.7407, 0.02108, 0.6915, 0.7866, 0.03638, 0.8318, 0.8291),
        **_CHUTE, canopy_area=16.5, canopy_sides=(1.103, 0.8559, 3.749, 4.252), **_DROGUE,
        canopy_max_temperature=1100, canopy_heat_base=0.5),
}
# fmt: on
