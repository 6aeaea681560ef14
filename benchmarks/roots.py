"""Every way of asking for roots, beside SciPy's root finder."""

import numpy as np
from scipy import optimize, special

import ellipcav as ec

MODES = [("eTE", 1, 1), ("oTE", 1, 1), ("eTM", 0, 1), ("eTE", 2, 1), ("oTM", 3, 2)]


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


class Direct:
    """Newton's method at each point of a sorted grid of u0."""

    points = 100_000 * len(MODES)
    workers = 1

    def setup(self):
        self.u0 = np.sort(random_u0(self.points // len(MODES)))

    def time_roots(self):
        for mode in MODES:
            ec.root(*mode, self.u0, method="direct", workers=self.workers)


class DirectOneThread(Direct):
    points = 400_000 * len(MODES)


class DirectTwoThreads(DirectOneThread):
    workers = 2


class Sweep:
    """Unsorted u0 by the default method, which interpolates."""

    points = 1_000_000 * len(MODES)

    def setup(self):
        self.u0 = random_u0(self.points // len(MODES))

    def time_roots(self):
        for mode in MODES:
            ec.root(*mode, self.u0)


class Scattered:
    """Unrelated roots, with n <= 10 and p <= 5."""

    points = 20_000

    def setup(self):
        rng, size = np.random.default_rng(0), self.points // 4
        self.calls = [
            (
                family,
                rng.integers(1, 11, size),
                rng.integers(1, 6, size),
                rng.uniform(0.3, 0.95, size),
            )
            for family in ("eTE", "oTE", "eTM", "oTM")
        ]

    def time_roots(self):
        for call in self.calls:
            ec.cutoff(*call, method="direct")


class Scalar:
    """One root a call."""

    points = 400 * len(MODES)

    def setup(self):
        self.calls = [(*mode, u0) for mode in MODES for u0 in random_u0(400).tolist()]

    def time_roots(self):
        for call in self.calls:
            ec.root(*call)


class GridSize:
    """Time should grow no faster than the grid."""

    params = (["direct", "auto"], [1, 10, 100, 10**3, 10**4, 10**5, 10**7])
    param_names = ("method", "size")

    def setup(self, method, size):
        self.u0 = random_u0(size)

    def time_roots(self, method, size):
        ec.root("eTE", 1, 1, self.u0, method=method)


class HardModes:
    """64 cold starts. A thin ellipse or a high order should cost more smoothly, with no cliff."""

    params = ([1, 20, 200, 2000], [1e-4, 1e-3, 1e-2, 0.1, 0.9])
    param_names = ("n", "aspect")

    def setup(self, n, aspect):
        self.root = "oTM", n, 3, aspect * np.linspace(1, 1.1, 64)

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
