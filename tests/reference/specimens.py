"""Samples that were solved by finite elements, and the package's errors against them."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

import ellipcav as ec

from ..support import heard

# What specimens.csv leaves out.
_DEFAULTS = {"a": 10.5, "b": 6.5, "length": 28, "filling_eps_r": 1, "filling_mu_r": 1}
_DEFAULTS |= {"shift_tolerance": 0.02, "loss_tolerance": 0.04, "may_warn": "0"}
_MAY_WARN = {"lossy flat ellipsoid", "lossy long ellipsoid"}


class Specimen(NamedTuple):
    case: str
    cavity: ec.Cavity
    mode: str
    sample: ec.Sample
    material: dict
    change: tuple
    tolerances: tuple
    may_warn: bool

    @property
    def kind(self):
        if self.sample.shape in ("sheet", "ellipsoid"):
            return self.sample.shape
        if abs(self.material["conductivity"]) >= 1e6:
            return "thin skin"
        if self.material["mu_r"] != 1:
            return "magnetic"
        if self.sample.size[2] == self.cavity.length:
            return "rod"
        return "semiconductor" if self.material["conductivity"] else "dielectric"

    def errors(self):
        """Of the shift over the whole change, and of the loss; and the warnings."""
        found, said = heard(self.cavity.perturbation, self.mode, self.sample, **self.material)
        shift, loss = self.change
        of_shift = abs(found[0] - shift) / np.hypot(shift, np.nan_to_num(loss) / 2)
        return (of_shift, np.nan_to_num(abs(found[1] / loss - 1))), said


def _specimen(row):
    def metres(names):
        return [float(row[name]) / 1e3 for name in names.split()]

    filling = complex(row["filling_eps_r"])
    cavity = ec.Cavity(
        *metres("a b length"),
        wall=float(row["wall"].replace("perfect", "inf")),
        eps_r=filling.real,
        mu_r=float(row["filling_mu_r"]),
        loss_tangent=abs(filling.imag) / filling.real,
    )
    return Specimen(
        row["case"],
        cavity,
        row["mode"],
        ec.Sample(metres("size_x size_y size_z"), metres("x y z"), row["shape"]),
        {name: complex(row[name]) for name in ("eps_r", "mu_r", "conductivity")},
        (float(row["relative_shift"]), float(row["inverse_q_change"] or "nan")),
        (float(row["shift_tolerance"]), float(row["loss_tolerance"])),
        row["may_warn"] == "1" or row["case"] in _MAY_WARN,
    )


def specimens():
    for name in ("shapes.csv", "specimens.csv"):
        with Path(__file__).with_name(name).open() as lines:
            for row in csv.DictReader(line for line in lines if line[0] != "#"):
                yield _specimen(_DEFAULTS | row)
