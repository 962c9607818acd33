"""The SpaceCenter service's time warp."""

from collections.abc import Iterator

from autopilot.sim.physics.warp import FASTEST_PHYSICS_WARP, RAILS_RATES
from autopilot.sim.protocol.composites import enumeration
from autopilot.sim.protocol.kinds import BOOL, DOUBLE, FLOAT, SINT32
from autopilot.sim.protocol.procedures import Service
from autopilot.sim.world import World

_RAILS, _PHYSICS, _NO_WARP = range(3)

service = Service("SpaceCenter")
service.add("get_WarpRate", (), FLOAT, lambda world: world.warp_rate)
service.add("get_WarpFactor", (), FLOAT, lambda w: w.warp.factor)
service.add("get_RailsWarpFactor", (), SINT32, lambda world: world.warp.rails_factor)
service.add("set_RailsWarpFactor", [SINT32], None, World.set_rails_warp_factor)
service.add("get_PhysicsWarpFactor", (), SINT32, lambda world: world.warp.physics_factor)
service.add("set_PhysicsWarpFactor", [SINT32], None, lambda w, n: w.warp.request_physics(n))
service.add("get_MaximumRailsWarpFactor", (), SINT32, lambda world: world.warp.highest_settable())


@service.procedure("get_WarpMode", returns=enumeration("SpaceCenter", "WarpMode"))
def warp_mode(world: World) -> int:
    """It goes by the factor, so it says none while the rate is still coming down."""
    if world.warp.rails_factor:
        return _RAILS
    return _PHYSICS if world.warp.factor else _NO_WARP


@service.procedure("CanRailsWarpAt", SINT32, returns=BOOL)
def can_rails_warp_at(world: World, factor: int = 1) -> bool:
    return 0 <= factor <= world.warp.highest_reported()


@service.procedure("WarpTo", DOUBLE, FLOAT, FLOAT)
def warp_to(
    world: World, ut: float, max_rails_rate: float = 100_000.0, max_physics_rate: float = 2.0
) -> Iterator[None]:
    """Aims to be always about a real second from `ut`. The throttle is left alone."""
    warp = world.warp
    while world.ut < ut:
        wanted = min(ut - world.ut, max_rails_rate)
        if warp.highest_reported():
            fitting = sum(rate <= wanted for rate in RAILS_RATES[1:])
            if fitting < warp.rails_factor:
                warp.request_rails(warp.rails_factor - 1)
            elif fitting > warp.rails_factor and not warp.is_ramping:
                warp.request_rails(warp.rails_factor + 1)
        else:
            warp.request_physics(int(min(wanted, max_physics_rate, FASTEST_PHYSICS_WARP)) - 1)
        yield
    warp.request_rails(0)
