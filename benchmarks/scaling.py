"""The picture of time against the size of the array, beside SciPy."""

from functools import partial
from pathlib import Path

import numpy as np
from scipy import special

import ellipcav as ec

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "images" / "scaling.png"


def draw(median_times, scipy_roots, roots_in_call):
    from matplotlib.figure import Figure

    sizes = np.unique(np.geomspace(1, 10**7, 43).round().astype(int))
    u0 = np.random.default_rng(0).uniform(0.3, 1.6, sizes[-1])
    q = 30 * u0[: 10**6]

    def times(function, values):
        some = sizes[sizes <= values.size]
        calls = ((partial(function, values[:size]), 1 + 20_000 // (size + 100)) for size in some)
        return some, [median_times(call, number=number)[0] for call, number in calls]

    figure = Figure(figsize=(9, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    each = median_times(scipy_roots)[0] / roots_in_call
    left.plot(sizes, each * sizes, "k--", label="SciPy's brentq, scaled from 500")
    for method in ("direct", "auto"):
        solve = partial(ec.root, "eTE", 1, 1, method=method)
        left.plot(*times(solve, u0), label=f'method="{method}"')
    right.plot(*times(partial(special.mathieu_a, 3), q), "k--", label="SciPy's mathieu_a")
    right.plot(*times(partial(ec.mathieu.characteristic_a, 3), q), label="characteristic_a")
    for ax, title in ((left, "Roots of eTE11, warm"), (right, "Characteristic values of order 3")):
        ax.set(xscale="log", yscale="log", xlabel="points in the call", title=title)
        ax.grid(alpha=0.25)
        ax.legend()
    left.set_ylabel("seconds")
    figure.savefig(PICTURE, dpi=100)
