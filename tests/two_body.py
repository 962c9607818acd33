"""A coast by SciPy's integrator, for tests of the package's own orbits."""

import numpy as np
from scipy.integrate import solve_ivp


def integrate(mu, state, span, rtol=1e-12, atol=1e-9, **keys):
    """SciPy's solution. A state is the position and then the velocity, as six numbers."""

    def slope(_, y):
        return [*y[3:], *(-mu * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    return solve_ivp(slope, span, state, "DOP853", rtol=rtol, atol=atol, **keys)


def state_after(mu, position, velocity, duration, **keys):
    end = integrate(mu, [*position, *velocity], (0, duration), **keys).y[:, -1]
    return end[:3], end[3:]
