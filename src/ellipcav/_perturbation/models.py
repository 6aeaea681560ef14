"""The choice of a model for a sample. It depends on the sizes and the mode alone, and is kept."""

import math
from functools import lru_cache

from .._calls.calls import make_body
from .._input.domain import is_tm
from .._input.labels import Mode, mode_indices
from .._samples.extremes import wavenumbers
from .._samples.regions import Region, region_of
from .._samples.sample import Sample
from .._section.roots import wall_integrals
from . import loading
from .ellipsoid_model import ellipsoid_model
from .model import Model
from .prism_model import prism_model
from .waves import Empty

# A model takes under two megabytes.
_KEPT = 16


@lru_cache(maxsize=_KEPT)
def model_of(
    sizes: tuple[float, float, float],
    mode: Mode,
    sample: Sample,
    is_magnetic: bool,
    refinement: int = 0,
) -> Model:
    """`refinement` raises the degree of a prism's elements, to show how far they have converged."""
    body = make_body(*sizes)
    region, (kc, kz) = region_of(body, sample), wavenumbers(body, mode)
    if region.half.min() < 1e-12 * body.major:
        raise ValueError(f"size = {sample.size} must be at least 1e-12 of the cavity's width")
    k = math.hypot(kc, kz)
    scaled = make_body(k * body.a, k * body.b, k * body.length)
    empty = Empty(scaled, mode_indices(mode), kc / k)
    region = Region(region.shape, k * region.centre, k * region.half)
    if region.fills_section(scaled):
        return _sheet(empty, mode, region, k)
    if region.shape == "ellipsoid":
        return ellipsoid_model(empty, region, k)
    return prism_model(empty, region, k, is_magnetic, refinement)


def _sheet(empty: Empty, mode: Mode, region: Region, k: float) -> Model:
    body, thickness = empty.body, 2 * region.half[2]
    below = region.centre[2] - region.half[2]
    walls = wall_integrals(mode.family, mode.n, mode.p, body.aspect)
    kernel = loading.Sheet(
        is_tm(empty.own.family),
        empty.kc,
        math.pi * empty.own.m / body.length,
        (below, thickness, body.length - below - thickness),
        walls.value / body.major,
        (walls.tangential + walls.normal) / body.major**3,
    )
    return Model("sheet", kernel, k, thickness)
