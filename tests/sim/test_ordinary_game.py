"""What the game does to an ordinary player, and the values that kRPC's own tests assert."""

import math

import krpc
import pytest

from autopilot.sim.craft.balance import Balance
from autopilot.sim.craft.keys.part import PartKeys
from autopilot.sim.craft.parts import MONOPROPELLANT, Part, Pool, Tank
from autopilot.sim.craft.rcs import Thrusters
from autopilot.sim.world import World
from autopilot.vectors import angle_between
from tests.sim.rockets import IN_ORBIT, UPPER_STAGE, bundled, lit, rocket, run, run_until, served
from tests.sim.serving import needs_new_client


@pytest.mark.parametrize(("fixes", "is_zero"), [(True, True), (False, False)])
def test_inertia_reads_zero_on_rails_only_with_community_fixes(fixes, is_zero):
    world = World(bundled("orbiter", quirks={"community_fixes": fixes}))
    world.set_rails_warp_factor(2)
    run(world, 1)
    assert (world.reported_inertia(world.vessel) == (0, 0, 0)) == is_zero


def test_a_packed_vessel_drifts_a_degree_a_minute_low_over_kerbin():
    world = World(rocket(UPPER_STAGE, orbit={"altitude": "80km"}))
    nose = world.vessel.nose
    world.set_rails_warp_factor(3)
    run(world, 600)
    assert math.degrees(angle_between(nose, world.vessel.nose)) == pytest.approx(10, rel=0.02)


def test_physics_warp_ramps_down_after_its_mode_says_none():
    world = World(bundled("orbiter", quirks={"physics_warp": 4}))
    world.warp.request_physics(0)
    for _ in range(10):
        world.step()
    assert (world.warp.factor, world.on_rails) == (0, False)
    assert 1.5 < world.warp_rate < 3
    for _ in range(15):  # kRPC's own test finds it back at 1× after half a real second
        world.step()
    assert world.warp_rate == 1


def test_a_tank_that_a_small_engine_has_drained_reads_zero():
    parts = ["OKTO", {"part": "FL-T100", "fill": 0.013}, {"part": "Spark", "stage": 0}]
    world = lit(rocket(parts, **IN_ORBIT))
    run(world, 3)
    assert [tank.amount for tank in world.vessel.craft.parts[1].tanks.values()] == [0, 0]


@pytest.mark.parametrize(
    ("axes", "force", "torque", "flow"),
    [
        ((0, 0, 0, 1, 0, 0), (0, 4000, 0), (0, 0, 0), 1.70),
        ((0, 0, 0, 0, 1, 0), (2000, 0, 0), (0, 0, -1000), 0.85),
        ((1, 0, 0, 0, 0, 0), (0, 0, -2000), (-2789, 0, 0), 1.61),
    ],
)
def test_four_thruster_blocks_give_the_worked_figures(axes, force, torque, flow):
    core = Part(PartKeys(kind="probe", mass=1000), (0, 0, 0), 1)
    pool = Pool(-1, 100, 100, [(core, 1.0)])
    core.tanks[MONOPROPELLANT] = Tank(pool, 1, 100)
    keys = PartKeys(kind="rcs", mass=0, thrust=1000, isp=240)
    angles = [n * math.pi / 2 for n in range(4)]
    parts = [core, *(Part(keys, (math.cos(a), 0.5, math.sin(a)), 0.1, a) for a in angles)]
    thrusters = Thrusters(parts)
    push, twist = thrusters.fire(axes, 0, Balance(parts), 1)
    assert push == pytest.approx(force, abs=1)
    assert [-value for value in twist] == pytest.approx(torque, abs=1)
    assert 4 * (100 - pool.amount) == pytest.approx(flow, abs=0.01)
    assert thrusters.available_torque((0, 0, 0), 0)[0] == pytest.approx(3000)


def test_the_kerbal_x_capsule_survives_its_own_parachute():
    start = {"pad": None, "flight": {"height": 1100, "vertical_speed": -100}, "stages_fired": 8}
    world = World(bundled("kerbal-x", **start, terrain={"flat": 0}))
    run_until(world, lambda: world.vessel.landed or world.vessel.destroyed, 300)
    assert world.vessel.destroyed is None
    assert any(part.keys.ablator for part in world.vessel.craft.parts)


def test_mixed_engines_are_weighted_by_their_present_thrust():
    engines = [{"part": "Terrier", "stage": 0}, {"part": "Swivel", "stage": 0}]
    with served(rocket(["Mk1 pod", "FL-T400", *engines], stages_fired=1, **IN_ORBIT)) as connect:
        center = connect().space_center
        isp = center.active_vessel.kerbin_sea_level_specific_impulse
        assert isp == pytest.approx((60 + 215) / (60 / 85 + 215 / 250), rel=1e-5)
        assert center.bodies["Mun"].surface_gravity == pytest.approx(1.6290, abs=5e-5)


@needs_new_client
def test_mission_time_runs_after_a_teleport_from_the_pad():
    with served(rocket(UPPER_STAGE)) as connect:
        connection = connect()
        connection.debug.set_circular_orbit(connection.space_center.bodies["Kerbin"], 100e3)
        assert connection.space_center.active_vessel.met > 0


@pytest.mark.skipif(krpc.__version__ >= "0.7", reason="client 0.7.0 refuses an older mod")
@pytest.mark.parametrize(
    ("mod", "error"), [("0.5.4", krpc.error.RPCError), ("0.6.0", RuntimeError)]
)
def test_a_write_to_a_removed_node_raises_each_old_mods_own_error(mod, error):
    with served(bundled("orbiter", server={"version": mod})) as connect:
        node = connect().space_center.active_vessel.control.add_node(100, 10)
        node.remove()
        with pytest.raises(RuntimeError) as raised:
            node.prograde = 5
        assert raised.type is error
