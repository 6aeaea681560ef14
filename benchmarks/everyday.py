"""The calls that users make most, in a warm process and as the first thing that a new one asks.

A case takes a random generator. It returns a call and how many results that computes, and must not
solve anything itself, since that would warm the atlas.
"""

import itertools
from functools import partial

import numpy as np

import ellipcav as ec

from . import PROJECT

MODES = [("eTE", 1, 1), ("oTE", 1, 1), ("eTM", 0, 1), ("eTE", 2, 1), ("oTM", 3, 2)]
LABELS = [
    "eTE111",
    "eTE112",
    "oTE111",
    "eTM010",
    "eTM011",
    "eTE211",
    "oTE112",
    "eTE113",
    "eTM012",
    "oTE211",
    "eTE212",
]
A, LENGTH = 10.5e-3, 28e-3


def each_of(function, calls, results, **options):
    def call():
        for arguments in calls:
            function(*arguments, **options)

    return call, results * len(calls)


def scalar(rng):
    """One root a call."""
    return each_of(
        ec.root, [(*m, u0) for m in MODES for u0 in rng.uniform(0.3, 1.6, 400).tolist()], 1
    )


def over_u0(calls, size, rng, order=np.asarray, **options):
    grids = [order(rng.uniform(0.3, 1.6, size)) for _ in range(calls)]
    return each_of(ec.root, [(*mode, u0) for mode in MODES for u0 in grids], size, **options)


def unrelated(orders, ranks, size, rng, **options):
    calls = [
        (
            family,
            rng.integers(*orders, size),
            rng.integers(*ranks, size),
            rng.uniform(0.3, 0.95, size),
        )
        for family in ("eTE", "oTE", "eTM", "oTM")
    ]
    return each_of(ec.cutoff, calls, size, **options)


def tall(rng):
    """A sweep of a high mode, and another one each time."""
    aspect, orders = rng.uniform(0.3, 0.95, 200_000), itertools.cycle(range(40, 80))
    return lambda: ec.cutoff("eTM", next(orders), 12, aspect), aspect.size


def new_cavities(ask, results, rng, shape=(300,)):
    """A new cavity at each call, as in an optimiser."""
    widths = rng.uniform(3e-3, 10e-3, shape)
    calls = [(b if b.ndim else float(b),) for b in widths]
    return each_of(lambda b: ask(ec.Cavity(A, b, LENGTH)), calls, results * widths[0].size)


def rough(rng):
    cavity = ec.Cavity(A, 6.5e-3, LENGTH, wall=ec.Wall("copper", roughness=0.4e-6))
    calls = rng.uniform(3e-3, 10e-3, (300, 1)).tolist()
    return each_of(lambda b: cavity.replace(b=b).quality_factor("eTE111"), calls, 1)


def cutoffs(count, f_min, _):
    return partial(ec.Waveguide(1.0, 0.6).spectrum, f_min=f_min, count=count), count


def sample_fields(rng):
    sample = ec.Sample((1e-3, 2e-3, 1e-3))
    return new_cavities(lambda c: c.sample_fields("eTE112", sample), 1, rng, (20,))


CASES = {
    "scalar": scalar,
    "objective": partial(new_cavities, lambda c: c.frequency("eTE111"), 1),
    "rough": rough,
    "few": partial(new_cavities, lambda c: c.frequency("eTE111"), 1, shape=(300, 8)),
    "modes": partial(new_cavities, lambda c: c.frequency(LABELS), 11),
    "listing": partial(new_cavities, lambda c: c.spectrum(count=11).quality_factor, 11),
    "gap": partial(new_cavities, lambda c: ec.nearest_mode(c, "eTE112"), 1),
    "complex frequency": partial(new_cavities, lambda c: c.complex_frequency("eTE111"), 1),
    "fields at a point": partial(new_cavities, lambda c: c.fields("eTE112", 1e-3, 1e-3, 5e-3), 1),
    "sample fields": sample_fields,
    "curve": partial(over_u0, 40, 500),
    "sweep": partial(over_u0, 1, 1_000_000),
    "quality": partial(new_cavities, lambda c: c.quality_factor("eTE112"), 1, shape=(1, 10**6)),
    "mixed": partial(unrelated, (1, 11), (1, 6), 5000),
    "tall": tall,
    "direct": partial(over_u0, 1, 100_000, order=np.sort, method="direct"),
    "one thread": partial(over_u0, 1, 400_000, order=np.sort, method="direct"),
    "two threads": partial(over_u0, 1, 400_000, order=np.sort, method="direct", workers=2),
    "scattered": partial(unrelated, (1, 11), (1, 6), 5000, method="direct"),
    "high": partial(unrelated, (40, 200), (10, 50), 500),
    "spectrum": partial(cutoffs, 10_000, 0.0),
    "band": partial(cutoffs, 1000, 87.1e9),  # from about the millionth on
}


def prepare(case):
    return CASES[case](np.random.default_rng(0))


class Everyday:
    params = (list(CASES),)
    param_names = ("case",)

    def setup(self, case):
        try:
            self.call, self.points = prepare(case)
            self.call()
        except AttributeError as error:
            raise NotImplementedError(error) from error  # as in needs()

    def time_warm(self, case):
        self.call()

    def timeraw_cold(self, case):
        return "call()", (
            f"import sys; sys.path.append({str(PROJECT)!r})\n"
            f"from benchmarks.everyday import prepare; call, _ = prepare({case!r})"
        )
