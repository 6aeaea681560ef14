"""What several test modules share."""

import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import ellipcav as ec

PROJECT = Path(__file__).resolve().parent.parent
FAMILIES = ("eTE", "oTE", "eTM", "oTM")
PAPER_OPTIONS = "--a 10.5mm --b 6.5mm --length 28mm"

UNDER_ASAN = "libasan" in os.environ.get("LD_PRELOAD", "")
needs_posix = pytest.mark.skipif(os.name != "posix", reason="it uses a facility of Unix")


def close(expected, rel):
    return pytest.approx(tuple(expected) if isinstance(expected, tuple) else expected, rel, 0)


def heard(call, *arguments, **options):
    """The result, and the text of each warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        return call(*arguments, **options), [str(each.message) for each in caught]


def run_python(*arguments, cwd=None, **environment):
    """Run a new interpreter, which must succeed, and return what it printed."""
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        cwd=cwd,
        env=os.environ | {"MPLBACKEND": "agg"} | environment,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def whole_numbers(rng, low, high, size):
    """From low to high, each decade about as likely as the next."""
    return low - 1 + np.exp(rng.uniform(0, np.log(high - low + 2), size)).astype(int)


def random_roots(rng, family, size, n_max=2000, p_max=1000, thinnest=1e-4):
    """n, p and aspect over the domain, with thin and nearly circular shapes well represented."""
    n, p = whole_numbers(rng, family[0] == "o", n_max, size), whole_numbers(rng, 1, p_max, size)
    kinds = thinnest ** rng.random(size), rng.random(size), 1 - 1e-13 ** rng.random(size)
    least = np.maximum(thinnest, (p + 1) * np.pi / 1.97e5)  # keeps q below its limit
    return n, p, np.maximum(np.choose(rng.integers(3, size=size), kinds), least)


def unlabelled_peaks(rng):
    """True sizes, the labels of 15 noisy peaks, those peaks with two false ones, and a nominal."""
    sizes = 1e-2 * np.array([1, rng.uniform(0.5, 0.9), rng.uniform(1.2, 3)])
    spectrum = ec.Cavity(*sizes).spectrum(count=20)
    kept = rng.choice(20, 15, replace=False)
    true = spectrum.frequency[kept] * (1 + 2e-4 * rng.normal(size=15))
    nominal = ec.Cavity(*sizes * (1 + rng.uniform(-0.028, 0.028, 3)))
    peaks = [*true, *rng.uniform(true.min(), true.max(), 2)]
    return sizes, [spectrum.labels[index] for index in kept], peaks, nominal


def gauss(low, high, count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return low + (high - low) * (nodes + 1) / 2, weights * (high - low) / 2


def ellipse_rule(a, b, radial=40, angular=160):
    """x, y and weights that integrate smooth functions over an ellipse."""
    r, weight = gauss(0, 1, radial)
    angle = np.arange(angular)[:, None] * 2 * np.pi / angular
    weights = np.broadcast_to(a * b * r * weight * 2 * np.pi / angular, (angular, radial))
    return (a * r * np.cos(angle)).ravel(), (b * r * np.sin(angle)).ravel(), weights.ravel()
