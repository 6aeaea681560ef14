"""Numbers that carry more than a value: units, masks, labels, or a way to change."""

from collections import deque

import astropy.units
import dask.array
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.table import MaskedColumn
from astropy.utils.masked import Masked
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import ellipcav as ec

from .support import run_python

PINT = pint.UnitRegistry()
CAVITY, GUIDE = ec.Cavity(10.5e-3, 6.5e-3, 28e-3), ec.Waveguide(10.5e-3, 6.5e-3)
MEASURED = {"eTE111": 10.010, "eTE112": 13.640, "oTE111": 14.180, "eTM010": 14.598}
SIZES = {"mm": 1e-3, "GHz": 1e9, "deg": np.pi / 180, "MS/m": 1e6, "percent": 0.01}
LIBRARIES = {
    "astropy": lambda value, unit: value * astropy.units.Unit(unit.replace("percent", "%")),
    "pint": PINT.Quantity,
}


def new_axes():
    return Figure().add_subplot()


# Each takes a function that puts a unit on a number.
CALLS = [
    lambda u: ec.Cavity(u(10.5, "mm"), [u(6.5, "mm"), 0.007], u(28, "mm")).frequency("eTE111"),
    lambda u: CAVITY.replace(wall=u(30, "MS/m"), loss_tangent=u(0.01, "percent")).losses("eTE111"),
    lambda u: ec.Cavity.from_u0(u(10.5, "mm"), u(70, "percent"), u(28, "mm")).b,
    lambda u: CAVITY.spectrum(f_min=u(11, "GHz"), f_max=u(15, "GHz")).frequency,
    lambda u: CAVITY.fields("eTE111", u(1, "mm"), u(2, "mm"), u(np.array([3, 4]), "mm")),
    lambda u: CAVITY.elliptic_fields("eTE111", 0.3, u(20, "deg"), u(3, "mm")),
    lambda u: CAVITY.to_elliptic(u(1, "mm"), u(2, "mm")),
    lambda u: ec.Sample(u(np.ones(3), "mm"), (0, 0, u(14, "mm"))).centre,
    lambda u: GUIDE.replace(b=u(5, "mm")).attenuation("eTE11", u(12, "GHz")),
    lambda u: ec.cutoff("eTE", 1, 1, u(50, "percent")),
    lambda u: ec.mathieu.ce(2, 5.0, u(90, "deg")),
    lambda u: ec.design({"eTE111": u(9.5, "GHz")}, a=u(10.5, "mm"), aspect=u(60, "percent")).length,
    lambda u: (
        ec.fit(
            {mode: u(f, "GHz") for mode, f in MEASURED.items()},
            CAVITY,
            uncertainty=u(0.1, "percent"),
        ).covariance
    ),
    lambda u: ec.candidate_modes([u(10, "GHz")], CAVITY, tolerance=u(1, "percent"))[0][0].offset,
    lambda u: ec.plot.axial_cut(CAVITY, "eTE111", offset=u(1, "mm"), ax=new_axes()).get_xlim(),
    lambda u: ec.plot.mode_chart(CAVITY, band=(0, u(12, "GHz")), ax=new_axes()).get_ylim(),
]


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("call", CALLS)
def test_a_quantity_is_converted_and_one_of_the_wrong_dimension_is_refused(call, library):
    found = call(LIBRARIES[library])
    assert not hasattr(found, "unit")
    assert not hasattr(found, "units")
    assert_allclose(found, call(lambda value, unit: value * SIZES[unit]), rtol=1e-9)
    with pytest.raises(ValueError, match=r"has the unit '(kg|kilogram)', but must be"):
        call(lambda value, _: LIBRARIES[library](value, "kg"))


@pytest.mark.parametrize("quantity", LIBRARIES.values())
def test_an_angle_is_no_pure_number(quantity):
    with pytest.raises(ValueError, match="angular frequency"):
        GUIDE.attenuation("eTE11", quantity(7e10, "rad/s"))
    with pytest.raises(ValueError, match="must be a pure number"):
        ec.root("eTE", 1, 1, quantity(40, "deg"))


def test_a_fit_takes_its_uncertainty_as_a_frequency():
    measured = {mode: f * 1e9 for mode, f in MEASURED.items()}
    relative = {mode: 5e6 / f for mode, f in measured.items()}
    found, expected = (
        ec.fit(measured, CAVITY, uncertainty=given) for given in (5 * PINT.MHz, relative)
    )
    assert_allclose(found.covariance, expected.covariance, rtol=1e-9)


def test_importing_loads_no_library_of_units():
    script = "import sys, ellipcav as ec; ec.cutoff('eTE', 1, 1, range(1, 2)); print(*sys.modules)"
    assert not {"astropy", "pint", "xarray", "pandas"} & set(run_python("-c", script).split())


MASKED = np.ma.array([5e-3, 6e-3], mask=[0, 1])


@pytest.mark.parametrize(
    "widths",
    [
        [MASKED],
        (5e-3, np.ma.masked),
        deque([MASKED]),
        PINT.Quantity(MASKED * 1e3, "mm"),
        Masked([5, 6] * astropy.units.mm, mask=[0, 1]),
        Masked(MASKED.data, mask=[0, 1]),
        MaskedColumn([5, 6], mask=[0, 1], unit="mm"),
        dask.array.from_array(MASKED),
        xr.DataArray(PINT.Quantity([5, np.nan], "mm")),
        pd.Series([5e-3, None], dtype="Float64"),
    ],
    ids=lambda widths: type(widths).__name__,
)
def test_a_masked_entry_gives_nan_however_it_is_wrapped(widths):
    assert_allclose(CAVITY.replace(b=widths).b.ravel(), [5e-3, np.nan], rtol=1e-15)


def test_a_unit_that_is_only_a_label_is_not_passed_over():
    with pytest.warns(ec.ResultWarning, match="b is labelled with the unit 'mm'"):
        CAVITY.replace(b=xr.DataArray([6.5], attrs={"units": "mm"}))
    assert CAVITY.replace(b=xr.DataArray([6.5e-3], attrs={"units": "m"})).b == 6.5e-3


FIRST, SECOND = (xr.DataArray([5e-3, 6e-3], dims=name) for name in ("one", "two"))


@pytest.mark.parametrize(
    "call",
    [
        lambda p, q: ec.Cavity(p, q, 0.028).frequency("eTE111"),
        lambda p, q: CAVITY.replace(b=p).replace(length=q).frequency("eTE111"),
        lambda p, q: ec.Cavity.from_u0(0.01, p, 0.028).replace(length=q).frequency("eTE111"),
        lambda p, q: CAVITY.fields("eTE111", p, 0, q)[0][..., 1],
        lambda p, q: CAVITY.elliptic_fields("eTE111", p, 0, q)[0][..., 1],
        lambda p, q: CAVITY.replace(b=p).surface_resistance("eTE111", q * 1e6),
        lambda p, q: GUIDE.replace(b=p).attenuation("eTE11", q * 2e12),
        lambda p, q: ec.cutoff("eTE", (p * 1e3).round(), 1, q),
        lambda p, q: ec.eigenfunction("eTE", 1, 1, 0.5, p, q)[0],
        lambda p, q: ec.mathieu.ce(2, p, q),
    ],
)
def test_arrays_on_different_dimensions_are_not_paired_by_position(call):
    with pytest.raises(ValueError, match=r"xarray\.broadcast"):
        call(FIRST, SECOND)
    assert_allclose(
        call(*xr.broadcast(FIRST, SECOND)), call(FIRST.values[:, None], SECOND.values), rtol=1e-14
    )
    assert call(FIRST, FIRST).shape == (2,)


def test_nor_are_arrays_in_another_order():
    grid, labelled = FIRST * SECOND, FIRST.assign_coords(one=[1, 2])
    for pair in (
        (grid, grid.T),
        (labelled, labelled[::-1]),
        (labelled.to_series(), labelled.to_series()[::-1]),
    ):
        with pytest.raises(ValueError, match="paired by position"):
            ec.Cavity(*pair, 1.0)


def test_a_material_is_read_afresh_for_each_cavity():
    class Setting:
        value = 1.0

        def __array__(self, dtype=None, copy=None):
            return np.array(self.value)

    setting = Setting()
    first = CAVITY.replace(eps_r=setting)
    setting.value = 4.0
    assert (first.eps_r, CAVITY.replace(eps_r=setting).eps_r) == (1, 4)


def test_a_read_only_array_is_copied_too():
    widths = np.array([5e-3, 6e-3])
    view = widths[:]
    widths.flags.writeable = False
    sweep = CAVITY.replace(b=widths)
    view[0] = 1e-10
    assert sweep.b[0] == 5e-3
    with pytest.raises(ValueError, match="WRITEABLE"):
        sweep.b.flags.writeable = True
