"""The Mathieu functions and the fields, each beside SciPy."""

import math
from functools import partial

import numpy as np
from scipy import integrate, special

import ellipcav as ec
from ellipcav import mathieu as m

from . import needs

# SciPy has no Ce or Se, which differ from the first kind by a constant factor.
TWINS = {
    "characteristic_a": (
        lambda n, q, _: m.characteristic_a(n, q),
        lambda n, q, _: special.mathieu_a(n, q),
    ),
    "characteristic_b": (
        lambda n, q, _: m.characteristic_b(n, q),
        lambda n, q, _: special.mathieu_b(n, q),
    ),
    "ce": (m.ce, lambda n, q, v: special.mathieu_cem(n, q, np.degrees(v))),
    "se": (m.se, lambda n, q, v: special.mathieu_sem(n, q, np.degrees(v))),
    "mc": (m.mc, special.mathieu_modcem1),
    "ms": (m.ms, special.mathieu_modsem1),
    "mc, kind=2": (partial(m.mc, kind=2), special.mathieu_modcem2),
    "ms, kind=2": (partial(m.ms, kind=2), special.mathieu_modsem2),
    "modified_ce": (m.modified_ce, special.mathieu_modcem1),
    "modified_se": (m.modified_se, special.mathieu_modsem1),
    "ce_coefficients": (
        lambda n, q, _: m.ce_coefficients(n, q),
        lambda n, q, _: [special.mathieu_even_coef(n, each) for each in q],
    ),
    "se_coefficients": (
        lambda n, q, _: m.se_coefficients(n, q),
        lambda n, q, _: [special.mathieu_odd_coef(n, each) for each in q],
    ),
}
LIBRARIES = ["ellipcav", "scipy"]


class Mathieu:
    """Order 3 at 10,000 points, with q from 0.1 to 50 or all at q = 10."""

    params = (list(TWINS), ["each its own q", "one q"], LIBRARIES)
    param_names = ("function", "points", "library")

    def setup(self, function, points, library):
        rng = np.random.default_rng(0)
        q = np.full(10_000, 10.0) if points == "one q" else rng.uniform(0.1, 50, 10_000)
        self.call = partial(
            TWINS[function][LIBRARIES.index(library)], 3, q, rng.uniform(0, 2, q.size)
        )

    def time_function(self, function, points, library):
        self.call()


class Fields:
    """All six components at a million points, against SciPy's two factors of psi alone."""

    params = (LIBRARIES,)
    param_names = ("library",)
    timeout = 300

    def setup(self, library):
        self.cavity = cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        u, v, z = np.random.default_rng(0).random((3, 1_000_000)) * [
            [cavity.u0],
            [2 * np.pi],
            [28e-3],
        ]
        self.elliptic, self.cartesian = (u, np.degrees(v)), (*cavity.to_cartesian(u, v), z)

    def time_fields(self, library):
        if library == "ellipcav":
            self.cavity.fields("eTE111", *self.cartesian)
        else:
            q = ec.root("eTE", 1, 1, self.cavity.u0)
            special.mathieu_modcem1(1, q, self.elliptic[0])
            special.mathieu_cem(1, q, self.elliptic[1])


class SmallArrays:
    """Order 3 at 8 points."""

    params = (["characteristic_a", "ce", "mc"], LIBRARIES)
    param_names = ("function", "library")

    def setup(self, function, library):
        q, argument = np.random.default_rng(0).uniform([[0.1], [0.1]], [[50], [1.5]], (2, 8))
        self.call = partial(TWINS[function][LIBRARIES.index(library)], 3, q, argument)

    def time_function(self, function, library):
        self.call()


class StabilityChart:
    """The exponent on a grid of 1000 × 1000, with a from -20 to 30 and q up to 20."""

    points = 1_000_000

    def setup(self):
        needs("mathieu.exponent")

    def time_exponent(self):
        m.exponent(np.linspace(-20, 30, 1000)[:, None], np.linspace(0, 20, 1000))


class OtherRoots:
    """10,000 unrelated cases, with orders up to 10, ranks up to 5 and q from 0.1 to 50."""

    params = (["characteristic", "mc_zero", "ce_zeros"],)
    param_names = ("function",)
    points = 10_000

    def setup(self, function):
        needs(f"mathieu.{function}")
        rng = np.random.default_rng(0)
        nu, q = rng.uniform([[0], [0.1]], [[10], [50]], (2, self.points))
        self.arguments = {
            "characteristic": (nu, q),
            "mc_zero": (np.ceil(nu), q, rng.integers(1, 6, self.points)),
            "ce_zeros": (np.ceil(nu), q),
        }[function]

    def time_function(self, function):
        getattr(m, function)(*self.arguments)


class Solutions:
    """1,000 points over ten periods. The solver's tolerance is what reaches about 1e-12."""

    params = ([(0.1, 0.3), (3.0, 2.0), (1000.0, 300.0)], LIBRARIES)
    param_names = ("a and q", "library")
    points = np.linspace(0, 10 * np.pi, 1000)

    def setup(self, a_and_q, library):
        needs("mathieu.solution")

    def time_solution(self, a_and_q, library):
        a, q = a_and_q
        if library == "ellipcav":
            return m.solution(a, q, self.points)

        def slopes(v, w):
            return w[1], (2 * q * math.cos(2 * v) - a) * w[0]

        span = self.points[[0, -1]]
        return integrate.solve_ivp(
            slopes, span, (1, 0), "DOP853", self.points, rtol=1e-13, atol=1e-13
        )


class Floquet:
    def setup(self):
        needs("mathieu.me")

    def time_me(self):
        m.me(2.3, 10.0, Solutions.points)
