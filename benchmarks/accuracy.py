"""The worst errors against the high-precision tables, and against an identity."""

import numpy as np

from ellipcav import mathieu
from tests import reference
from tests.reference import floquet, other_roots
from tests.support import whole_numbers

from . import needs


class Roots:
    params = (["kc_a", "characteristic", "slope", "walls"], ["scalar", "direct", "interpolate"])
    param_names = ("quantity", "method")
    unit = "relative error"

    def track_worst_error(self, quantity, method):
        rows = reference.table("modes.csv")
        return max(reference.mode_errors(row, method).get(quantity, 0.0) for row in rows)


class Functions:
    params = (["characteristic", "angular", "first_kind", "second_kind", "modified"], ["", "_q"])
    param_names = ("function", "derivative")
    unit = "relative error"

    def track_worst_error(self, function, derivative):
        return max(
            reference.function_errors(row, scalar).get(function + derivative, 0.0)
            for row in reference.table("functions.csv")
            for scalar in (False, True)
        )


class Wronskian:
    """Mc and Ms of both kinds, out to the corners of the domain, where no table reaches."""

    params = ([(-300, -6), (-6, 4), (4, 7), (7, 10)],)
    param_names = ("log10 q",)
    unit = "relative error"

    def track_worst_error(self, decades):
        rng, worst = np.random.default_rng(0), 0.0
        for odd, function in enumerate((mathieu.mc, mathieu.ms)):
            n, q = whole_numbers(rng, odd, 2000, 500), 10 ** rng.uniform(*decades, 500)
            u = np.minimum(np.arcsinh(3 * (n + 30) / np.sqrt(q)) * rng.random(500) ** 2, 350)
            j, dj, y, dy = (function(n, q, u, kind=k, du=du) for k in (1, 2) for du in (0, 1))
            finite = np.maximum(abs(y), abs(dy)) < 1e300
            wronskian = j[finite] * dy[finite] - dj[finite] * y[finite]
            worst = max(worst, np.abs(wronskian * np.pi / 2 - 1).max())
        return worst


def _characteristic(rng):
    cases = (other_roots.random_orders(rng, 1000, beside) for beside in (False, True))
    return [other_roots.characteristic_errors(*case)[0] for case in cases]


def _slope(rng):
    return other_roots.characteristic_errors(*other_roots.random_orders(rng, 1000, False))[1]


def _inverse(rng):
    cases = (other_roots.random_orders(rng, 500, beside) for beside in (False, True))
    return [other_roots.inverse_errors(*case) for case in cases]


def _monodromy(rng):
    cases = rng.uniform([-20, -20], [40, 20], (12, 2)).tolist()
    return [other_roots.monodromy_error(a, q) for a, q in cases]


def _tabulated_zeros(_):
    return [error for u, error, peak in other_roots.tabulated_zero_errors() if u > 0.1 or not peak]


def _radial_zeros(rng):
    cases = zip(*whole_numbers(rng, 1, 40, (2, 40)).tolist(), rng.uniform(-4, 3, 40), strict=True)
    return [
        other_roots.radial_zero_error(i % 2, n, 10**decade, p, i // 2 % 2)
        for i, (n, p, decade) in enumerate(cases)
    ]


def _angular_zeros(rng):
    orders = whole_numbers(rng, 1, 2000, 300)
    return [
        other_roots.angular_zero_error(odd, n, q, zeros(n, q))
        for n, q in zip(orders, other_roots.random_q(rng, orders), strict=True)
        for odd, zeros in enumerate((mathieu.ce_zeros, mathieu.se_zeros))
    ]


def _floquet(rng):
    v, sizes = np.linspace(-7, 7, 29), rng.choice([-1, 1], 400) * 10 ** rng.uniform(-2, 3, 400)
    cases = zip(rng.uniform(-12, 12, 400), sizes, strict=True)
    return [np.abs(mathieu.me(nu, q, v) - floquet.floquet(nu, q, v)) for nu, q in cases]


_MEASURES = {
    "me": _floquet,
    "characteristic": _characteristic,
    "its slope": _slope,
    "exponent as its inverse": _inverse,
    "exponent by monodromy": _monodromy,
    "tabulated radial zeros": _tabulated_zeros,
    "radial zeros": _radial_zeros,
    "angular zeros": _angular_zeros,
}


class OtherRoots:
    """The real orders, exponents and zeros, in the measures of docs/accuracy.md."""

    params = (list(_MEASURES),)
    param_names = ("quantity",)
    unit = "error"
    timeout = 300

    def setup(self, quantity):
        needs("mathieu.me" if quantity == "me" else "mathieu.exponent")

    def track_worst_error(self, quantity):
        return float(np.max(_MEASURES[quantity](np.random.default_rng(0))))


class Solutions:
    """Eight seeded pairs with |a| and |q| up to the limit, against mpmath's ODE solver."""

    params = ([10, 1000], [10, 1000, 1_000_000])
    param_names = ("limit", "periods")
    unit = "relative error"
    timeout = 1800

    def setup(self, limit, periods):
        needs("mathieu.solution")

    def track_worst_error(self, limit, periods):
        rng, errors = np.random.default_rng(0), []
        while len(errors) < 8:
            a, q = limit * rng.uniform(-1, 1, 2)
            points = np.pi * periods * np.sort(rng.uniform(0, 1, 20))
            if np.pi * periods * mathieu.exponent(a, q).imag < 300:
                errors.append(floquet.solution_error(mathieu.solution, a, q, points, 22))
        return max(errors)
