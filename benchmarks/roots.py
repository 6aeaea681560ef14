"""SciPy's root finder, and how the cost of a root grows with the grid and the mode."""

import numpy as np
from scipy import optimize, special

import ellipcav as ec

from .everyday import MODES


def random_u0(size):
    return np.random.default_rng(0).uniform(0.3, 1.6, size)


class SciPyRoot:
    """The unit of comparison: brentq on SciPy's radial function, handed a bracket of 2 %."""

    points = 500

    def setup(self):
        self.problems = [
            (
                special.mathieu_modsem1 if family[0] == "o" else special.mathieu_modcem1,
                int("TE" in family),
                n,
                u0,
                ec.root(family, n, p, u0),
            )
            for family, n, p in MODES
            for u0 in np.linspace(0.6, 1.6, self.points // len(MODES))
        ]

    def time_roots(self):
        def residual(q, function, derivative, n, u0):
            return function(n, q, u0)[derivative]

        for *problem, q in self.problems:
            optimize.brentq(residual, 0.98 * q, 1.02 * q, tuple(problem), xtol=1e-300, rtol=1e-14)


class GridSize:
    """Time should grow no faster than the grid."""

    params = (["direct", "auto"], [1, 10, 100, 10**3, 10**4, 10**5, 10**7])
    param_names = ("method", "size")

    def setup(self, method, size):
        self.u0 = random_u0(size)

    def time_roots(self, method, size):
        ec.root("eTE", 1, 1, self.u0, method=method)


class HardModes:
    """64 cold starts, past the atlas's ranks. Their cost should rise smoothly, with no cliff."""

    params = ([1, 20, 200, 2000], [2e-4, 1e-3, 1e-2, 0.1, 0.9])
    param_names = ("n", "aspect")

    def setup(self, n, aspect):
        self.root = "oTM", n, 9, aspect * np.linspace(1, 1.1, 64)

    def time_cutoff(self, n, aspect):
        ec.cutoff(*self.root)

    def time_wall_integrals(self, n, aspect):
        ec.wall_integrals(*self.root)

    def track_newton_steps(self, n, aspect):
        return ec.solve(*self.root).iterations.mean()

    track_newton_steps.unit = "steps a root"


def track_newton_steps_on_a_grid():
    return ec.solve("eTE", 1, 1, np.tanh(random_u0(10_000)), method="direct").iterations.mean()


track_newton_steps_on_a_grid.unit = "steps a root"
