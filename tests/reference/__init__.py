"""The high-precision tables, and the package's worst errors against them."""

import csv
from pathlib import Path

import numpy as np

import ellipcav as ec

WALLS = ("value", "tangential", "normal")


def table(name):
    with Path(__file__).with_name(name).open() as file:
        rows = list(csv.DictReader(file))
    return [
        {key: text if key == "family" else float(text) for key, text in row.items() if text}
        for row in rows
    ]


def padded(value, others):
    """An array with `value` last, so that it reaches the vector kernels among other points."""
    return np.append(others, value)


def mode_errors(row, method):
    """Errors of one root, each relative to its natural size. `method` may also be "scalar"."""
    aspect, x = row["aspect"], row["kc_a"]
    shapes, options = aspect, {}
    if method != "scalar":
        # Enough points for pieces, on both sides, so that the row's own lies inside a panel.
        thinnest = max(0.83 * aspect, 1e-4, aspect * min(1.001 * x / 2e5, 1))
        nearby = np.linspace(
            thinnest, min(1.31 * aspect, 1), 4000 if x < 300 else 150 if row["n"] < 1000 else 7
        )
        shapes, options = padded(aspect, nearby), {"method": method}
    root = row["family"], int(row["n"]), int(row["p"]), shapes
    solution = ec.solve(*root, **options)
    errors = {
        "kc_a": abs(np.ravel(ec.cutoff(*root, **options))[-1] / x - 1),
        "characteristic": abs(np.ravel(solution.characteristic)[-1] - row["characteristic"]) / x**2,
        "slope": abs(np.ravel(solution.slope)[-1] - row["slope"]) * aspect / x,
    }
    if "wall_value" in row:
        weights, exact = np.array([x * x, 1, 1]), [row[f"wall_{name}"] for name in WALLS]
        found = np.reshape(ec.wall_integrals(*root, **options), (3, -1))[:, -1]
        errors["walls"] = np.max(weights * np.abs(found - exact)) / (weights @ exact)
    return errors


def function_errors(row, scalar):
    """Errors of each function and its q derivative, relative to the local amplitude.

    That is the length of the value and the derivative in the argument together, so it is a true
    relative error in the evanescent zone. ce and se are measured against 1.
    """
    m, odd, n, q, t = ec.mathieu, int(row["odd"]), int(row["n"]), row["q"], row["t"]
    a = row["characteristic"]
    qs = q if scalar else padded(q, q * np.linspace(0.5, 0.9, 6))
    radial = (m.mc, m.ms)[odd]
    functions = {
        "angular": ((m.ce, m.se)[odd], "dv", {}),
        "first_kind": (radial, "du", {"kind": 1}),
        "second_kind": (radial, "du", {"kind": 2}),
        "modified": ((m.modified_ce, m.modified_se)[odd], "du", {}),
    }
    characteristic = (m.characteristic_a, m.characteristic_b)[odd]
    errors = {
        "characteristic": abs(np.ravel(characteristic(n, qs))[-1] - a) / (abs(a) + 2 * q + 1),
        "characteristic_q": abs(
            np.ravel(characteristic(n, qs, dq=1))[-1] - row["characteristic_q"]
        ),
    }
    for name, (function, derivative, options) in functions.items():
        potential = abs(a) + 2 * q if name == "angular" else abs(2 * q * np.cosh(2 * t) - a)
        scale = np.array([1, np.sqrt(potential + 1)])
        for dq, suffix in enumerate(("", "_q")):
            exact = np.array([row[name + suffix], row[f"{name}_t{suffix}"]])
            found = np.array(
                [
                    np.ravel(function(n, qs, t, dq=dq, **{derivative: order}, **options))[-1]
                    for order in (0, 1)
                ]
            )
            size = 1 if name == "angular" else np.max(np.abs(exact) / scale)
            if 1e-290 < size < 1e290:
                errors[name + suffix] = np.max(np.abs(found - exact) / scale) / size
            elif size == 0 or np.isinf(exact).all():
                errors[name + suffix] = 0 if np.array_equal(found, exact) else np.inf
    return errors
